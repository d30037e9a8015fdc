/** So many values are written or read back in about a millisecond. */
const VALUES_PER_RUN = 4096;
const VALUES_IN_ONE_GO = 4 * VALUES_PER_RUN;
const CHARACTERS_PER_VALUE = 64;

export type Key = string | number;

/** Neighbouring members of an array or an object. */
export interface Run {
  readonly keys: Key[];
  readonly members: unknown[];
  /** The run is one array or object, which has to be taken apart in its turn. */
  readonly needsSplitting: boolean;
}

/** Whether a tree of arrays and plain objects is too large to be serialized in one go. */
export function isLarge(tree: object): boolean {
  return weightOf(tree, VALUES_IN_ONE_GO) > VALUES_IN_ONE_GO;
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

/** In values. It stops counting once it is past `most`. */
function weightOf(value: unknown, most: number): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== 'object' || value === null) return 1;
  // Bytes cannot be serialized along with other values.
  if (value instanceof Uint8Array) return Number.POSITIVE_INFINITY;
  let weight = 1;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && weight <= most; index++)
      weight += weightOf(value[index], most - weight);
  } else {
    for (const key in value)
      if (weight <= most) weight += weightOf((value as Record<string, unknown>)[key], most - weight);
  }
  return weight;
}
