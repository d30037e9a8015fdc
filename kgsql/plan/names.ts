/** Sets of variable names. */
export type Names = ReadonlySet<string>;

export const NO_NAMES: Names = new Set();

export function unite(...groups: readonly Iterable<string>[]): Names {
  return uniteAll(groups);
}

export function uniteAll(groups: readonly Iterable<string>[]): Names {
  const names = new Set<string>();
  for (const group of groups) for (const name of group) names.add(name);
  return names;
}

export function within(names: Iterable<string>, allowed: Names): Names {
  return new Set([...names].filter((name) => allowed.has(name)));
}

export function outside(names: Iterable<string>, excluded: Names): Names {
  return new Set([...names].filter((name) => !excluded.has(name)));
}

export function isSubset(names: Iterable<string>, of: Names): boolean {
  for (const name of names) if (!of.has(name)) return false;
  return true;
}

export function overlaps(names: Iterable<string>, others: Names): boolean {
  for (const name of names) if (others.has(name)) return true;
  return false;
}
