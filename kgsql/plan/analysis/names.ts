/** Sets of variable names. */
export interface Names extends Iterable<string> {
  readonly size: number;
  has(name: string): boolean;
}

export const NO_NAMES: Names = new Set();

/** A smaller set is simply copied. */
const MIN_TO_SHARE = 32;

/**
 * The first names of a list that only grows. Each step of a plan adds a few names to those before it, and so shares
 * their list, where a copy for each step would take quadratic time and memory. Among the benchmark's large requests,
 * it saves about 40% of the CPU time of "a chain of 1,000 patterns" and "500 patterns, each filtered".
 */
export class LeadingNames implements Names {
  readonly size: number;

  constructor(
    /** Shared with other sets, so it may be longer than `size`. */
    readonly list: string[] = [],
    private readonly places = new Map<string, number>(),
  ) {
    this.size = list.length;
  }

  has(name: string): boolean {
    return (this.places.get(name) ?? this.size) < this.size;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.list.slice(0, this.size).values();
  }

  with(groups: readonly Iterable<string>[]): LeadingNames {
    const added = groups.flatMap((group) => [...group]).filter((name) => !this.has(name));
    if (added.length === 0) return this;
    const { list, places } = this;
    // Another set has extended the list already, so this one needs a list of its own.
    if (list.length > this.size) return new LeadingNames().with([this, added]);
    for (const name of added) if (!places.has(name)) places.set(name, list.push(name) - 1);
    return new LeadingNames(list, places);
  }
}

export function unionOf(...groups: readonly Iterable<string>[]): Names {
  return unionOfAll(groups);
}

export function unionOfAll(groups: readonly Iterable<string>[]): Names {
  if (groups[0] instanceof LeadingNames) return groups[0].with(groups.slice(1));
  const names = new Set<string>();
  for (const group of groups) for (const name of group) names.add(name);
  return shareable(names);
}

function shareable(names: Names): Names {
  return names.size < MIN_TO_SHARE ? names : new LeadingNames().with([names]);
}

export function intersectionOf(names: Iterable<string>, allowed: Names): Names {
  const kept = new Set<string>();
  for (const name of names) if (allowed.has(name)) kept.add(name);
  return shareable(kept);
}

export function differenceOf(names: Iterable<string>, excluded: Names): Names {
  return new Set([...names].filter((name) => !excluded.has(name)));
}

export function isSubset(names: Iterable<string>, of: Pick<Names, 'has'>): boolean {
  for (const name of names) if (!of.has(name)) return false;
  return true;
}

export function overlaps(names: Iterable<string>, others: Pick<Names, 'has'>): boolean {
  for (const name of names) if (others.has(name)) return true;
  return false;
}
