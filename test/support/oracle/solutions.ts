import { type Atom, Discarded, isVariable, type Solution } from './model.js';

const MAX_ROWS = 5_000;

/** The one solution that gives each atom its value, or none. An absent slot takes any value. */
export function unify(...pairs: (readonly [slot: Atom | undefined, value: Atom])[]): Solution[] {
  const solution: Record<Atom, Atom> = {};
  for (const [slot, value] of pairs) {
    if (slot === undefined) continue;
    if (isVariable(slot)) solution[slot] ??= value;
    if ((isVariable(slot) ? solution[slot] : slot) !== value) return [];
  }
  return [solution];
}

export function areCompatible(left: Solution, right: Solution): boolean {
  return Object.keys(left).every((name) => !(name in right) || left[name] === right[name]);
}

export function join(...bags: (readonly Solution[])[]): Solution[] {
  return bags.reduce<Solution[]>(
    (joined, bag) =>
      bounded(
        joined.flatMap((left) =>
          bag.filter((right) => areCompatible(left, right)).map((right) => ({ ...left, ...right })),
        ),
      ),
    [{}],
  );
}

/** The rows of one bag must list their parts in one order. */
export function distinct<T>(rows: readonly T[]): T[] {
  return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
}

export function bounded<T>(rows: T[]): T[] {
  if (rows.length > MAX_ROWS) throw new Discarded();
  return rows;
}
