import { expect } from 'vitest';
import type { Term } from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';

/** A cell that starts with `_:` is a blank node, and an empty one is unbound. */
type Cells = readonly (string | null | undefined)[];

/** Blank nodes of one colour cannot be told apart so far. */
type Colours = ReadonlyMap<string, number>;

/** Asserts that two bags of rows are equal, after some one-to-one renaming of their blank nodes. */
export function expectSameRows(actualRows: readonly Cells[], expectedRows: readonly Cells[], message?: string): void {
  const [actual, expected] = [actualRows, expectedRows].map((rows) => rows.map(spread));
  expect(actual.map(withoutLabels).sort(), message).toEqual(expected.map(withoutLabels).sort());
  const [left, right] = [actual, expected].map((rows, side) =>
    rows.filter((row) => row.some(isBlank)).map((row) => row.map((cell) => (isBlank(cell) ? `${cell} ${side}` : cell))),
  );
  const labels = [...left, ...right].flat().filter(isBlank);
  if (!areIsomorphic(left, right, new Map(labels.map((label) => [label, 0])))) {
    expect.fail(`${message ?? ''}\nThe blank nodes differ:\n${actual.join('\n')}\nexpected:\n${expected.join('\n')}`);
  }
}

/** A row as one line, in which all blank nodes look alike. */
export function withoutLabels(row: Cells): string {
  return lineOf(spread(row), () => '');
}

/** A triple term is spread over several cells, so that the blank nodes in it are matched too. */
function spread(row: Cells): Cells {
  return row.flatMap((cell) => (cell?.startsWith('<<( ') ? ['<<(', ...spread(partsOf(cell as Term)), ')>>'] : [cell]));
}

/**
 * Colours the blank nodes by their rows, and where that leaves a choice, tries each. The package rdf-isomorphic is not
 * used, as it takes a cycle of two blank nodes for two loops.
 */
function areIsomorphic(left: readonly Cells[], right: readonly Cells[], start: Colours): boolean {
  const colours = refined([...left, ...right], start);
  const picture = (rows: readonly Cells[]): string =>
    rows
      .map((row) => lineOf(row, (label) => colours.get(label)))
      .sort()
      .join('\n');
  if (picture(left) !== picture(right)) return false;

  const [ours, theirs] = [left, right].map((rows) => [...new Set(rows.flat().filter(isBlank))]);
  const alike = (label: string, side: string[]): string[] =>
    side.filter((other) => colours.get(other) === colours.get(label));
  const open = ours.find((label) => alike(label, ours).length + alike(label, theirs).length > 2);
  if (open === undefined) return true;
  return alike(open, theirs).some((partner) =>
    areIsomorphic(left, right, new Map([...colours, [open, -1], [partner, -1]])),
  );
}

function refined(rows: readonly Cells[], colours: Colours): Colours {
  const uses = new Map([...colours].map(([label, colour]) => [label, [String(colour)]]));
  for (const row of rows) {
    for (const label of row.filter(isBlank))
      uses.get(label)!.push(lineOf(row, (other) => (other === label ? 'self' : colours.get(other))));
  }
  const palette = new Map<string, number>();
  const next = new Map<string, number>();
  for (const [label, lines] of uses) {
    const signature = lines.sort().join('\n');
    if (!palette.has(signature)) palette.set(signature, palette.size);
    next.set(label, palette.get(signature)!);
  }
  return palette.size === new Set(colours.values()).size ? next : refined(rows, next);
}

function lineOf(row: Cells, nameOf: (label: string) => unknown): string {
  return row.map((cell) => (isBlank(cell) ? `_:${nameOf(cell)}` : (cell ?? ''))).join(' | ');
}

function isBlank(cell: Cells[number]): cell is string {
  return cell?.startsWith('_:') ?? false;
}
