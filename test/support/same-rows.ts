import { DataFactory, type Quad } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect } from 'vitest';

const { blankNode, literal, namedNode, quad } = DataFactory;

/** A cell that starts with `_:` is a blank node, and an empty one is unbound. */
type Cells = readonly (string | null | undefined)[];

/** Asserts that two bags of rows are equal, after some one-to-one renaming of their blank nodes. */
export function expectSameRows(actual: readonly Cells[], expected: readonly Cells[], message?: string): void {
  expect(actual.map(withoutLabels).sort(), message).toEqual(expected.map(withoutLabels).sort());
  if (!isomorphic(asGraph(actual), asGraph(expected))) {
    expect.fail(`${message ?? ''}\nThe blank nodes differ:\n${actual.join('\n')}\nexpected:\n${expected.join('\n')}`);
  }
}

/** A row as one line, in which all blank nodes look alike. */
export function withoutLabels(row: Cells): string {
  return row.map((cell) => (isBlank(cell) ? '_:' : (cell ?? ''))).join(' | ');
}

function isBlank(cell: Cells[number]): cell is string {
  return cell?.startsWith('_:') ?? false;
}

/** Each different row with blank nodes becomes a node that has its count, its other cells and those blank nodes. */
function asGraph(rows: readonly Cells[]): Quad[] {
  const counts = new Map<string, number>();
  for (const row of rows.filter((cells) => cells.some(isBlank))) {
    const key = JSON.stringify(row);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return [...counts].flatMap(([key, count], index) => {
    const row: Cells = JSON.parse(key);
    const node = blankNode(`row${index}`);
    return [
      quad(node, namedNode('urn:row'), literal(`${count} ${withoutLabels(row)}`)),
      ...row.flatMap((cell, column) =>
        isBlank(cell) ? [quad(node, namedNode(`urn:${column}`), blankNode(cell))] : [],
      ),
    ];
  });
}
