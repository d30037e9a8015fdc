/** This many values are serialized or deserialized in about a millisecond. */
const VALUES_PER_RUN = 4096;
const MAX_UNSPLIT_VALUES = 4 * VALUES_PER_RUN;
const CHARACTERS_PER_VALUE = 64;

export type Key = string | number;

/** Consecutive members of an array or an object. */
export interface Run {
  readonly keys: Key[];
  readonly members: unknown[];
  /** The run is a single large array or object, which must itself be split into runs. */
  readonly needsSplitting: boolean;
}

/** Whether a tree of arrays and plain objects is too large to be serialized in one go. */
export function isLarge(tree: object): boolean {
  return weightOf(tree, MAX_UNSPLIT_VALUES) > MAX_UNSPLIT_VALUES;
}

export function* runsOf(container: object): Generator<Run> {
  let run: Run = { keys: [], members: [], needsSplitting: false };
  let runWeight = 0;
  for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
    const member: unknown = Reflect.get(container, key);
    const weight = weightOf(member, VALUES_PER_RUN);
    if (runWeight > 0 && runWeight + weight > VALUES_PER_RUN) {
      yield run;
      run = { keys: [], members: [], needsSplitting: false };
      runWeight = 0;
    }
    if (weight > VALUES_PER_RUN && typeof member === 'object') {
      yield { keys: [key], members: [member], needsSplitting: true };
    } else {
      run.keys.push(key);
      run.members.push(member);
      runWeight += weight;
    }
  }
  if (runWeight > 0) yield run;
}

/** The number of values in a tree, where a long string counts as several. Counting stops once it passes `limit`. */
function weightOf(value: unknown, limit: number): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== 'object' || value === null) return 1;
  // Bytes cannot be serialized along with other values.
  if (value instanceof Uint8Array) return Number.POSITIVE_INFINITY;
  let weight = 1;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && weight <= limit; index++)
      weight += weightOf(value[index], limit - weight);
  } else {
    for (const key in value)
      if (weight <= limit) weight += weightOf((value as Record<string, unknown>)[key], limit - weight);
  }
  return weight;
}
