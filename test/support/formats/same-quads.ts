import type { Quad, Term } from '@rdfjs/types';
import { Parser, termToId } from 'n3';
import { expectSameRows } from '../same-rows.js';

/** Asserts that two N-Quads documents hold the same set of quads, after some renaming of their blank nodes. */
export function expectSameQuads(actual: string, expected: string): void {
  expectSameRows(rowsOf(actual), rowsOf(expected));
}

function rowsOf(document: string): string[][] {
  const rows = new Parser().parse(document).map(cellsOf);
  return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
}

/** A triple term is spread over several cells, so that the blank nodes in it are matched too. */
function cellsOf(term: Term | Quad): string[] {
  if (term.termType !== 'Quad') return [termToId(term as Parameters<typeof termToId>[0])];
  return ['(', ...[term.subject, term.predicate, term.object, term.graph].flatMap(cellsOf), ')'];
}
