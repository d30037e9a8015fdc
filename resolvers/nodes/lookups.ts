import { append, unique } from '../../core/runtime/collections.js';
import { type Selector, SLOTS, type Slot, type Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../core/terms/term-id.js';
import type { Reader } from '../../kgsql/api.js';
import { ALL_GRAPHS } from '../../storage/source.js';
import { byId } from './graph-node.js';

// Each look-up answers for many terms in one call to the store.

const BYTES_PER_MATCH = 64;

interface Lookup {
  readonly slot: 'subject' | 'object' | 'id';
  /** If absent, any predicate matches. */
  readonly predicates?: readonly Term[] | undefined;
  readonly wanted: readonly Slot[];
}

type MatchCallback = (keyIndex: number, columns: Readonly<Record<Slot, Column>>, row: number) => void;

/** Calls `onMatch` for each statement that has one of the keys in the given slot. */
export async function forEachMatch(
  { snapshot, budget }: Pick<Reader, 'snapshot' | 'budget'>,
  keys: readonly TermId[],
  { slot, predicates, wanted }: Lookup,
  onMatch: MatchCallback,
): Promise<void> {
  const predicateIds = predicates && unique(predicates).map((predicate) => snapshot.terms.idOf(predicate));
  const size = keys.length * (predicateIds?.length ?? 1);
  if (size === 0) return;
  const probeBytes = 2 * size * Float64Array.BYTES_PER_ELEMENT;
  budget.reserve(probeBytes);
  const keyColumn = new Float64Array(size);
  for (let start = 0; start < size; start += keys.length) keyColumn.set(keys, start);
  const predicate = predicateIds && predicateColumn(predicateIds, keys.length);
  const given = predicate === undefined ? { [slot]: keyColumn } : { [slot]: keyColumn, predicate };
  for await (const matches of snapshot.match({ size, given, wanted, graphs: ALL_GRAPHS, distinct: false })) {
    budget.reserve(matches.size * BYTES_PER_MATCH);
    const columns = matches.columns as Record<Slot, Column>;
    for (let row = 0; row < matches.size; row++) onMatch(matches.rows[row] % keys.length, columns, row);
  }
  budget.release(probeBytes);
}

function predicateColumn(predicates: readonly TermId[], rowsEach: number): TermId | Column {
  if (predicates.length === 1) return predicates[0];
  const column = new Float64Array(predicates.length * rowsEach);
  for (const [index, predicate] of predicates.entries())
    column.fill(predicate, index * rowsEach, (index + 1) * rowsEach);
  return column;
}

/** The terms at the other end of each term's statements, with repeats and in no order. */
export async function linkedTerms(
  reader: Reader,
  from: readonly Term[],
  predicates: readonly Term[],
  slot: 'subject' | 'object' = 'subject',
): Promise<Map<Term, Term[]>> {
  const { terms } = reader.snapshot;
  const keys = unique(from);
  const other = slot === 'subject' ? 'object' : 'subject';
  const linked = new Map<Term, Term[]>();
  const ids = keys.map((key) => terms.idOf(key));
  await forEachMatch(reader, ids, { slot, predicates, wanted: [other] }, (index, columns, row) => {
    append(linked, keys[index], terms.termOf(columns[other][row]));
  });
  return linked;
}

/** All the statements that have one of the terms in a slot, and the predicate if one is given. */
export async function statementsWith(
  reader: Reader,
  slot: Lookup['slot'],
  from: readonly Term[],
  predicate?: Term,
): Promise<Statement[]> {
  const { terms } = reader.snapshot;
  const keys = unique(from);
  const statements: Statement[] = [];
  const ids = keys.map((key) => terms.idOf(key));
  const wanted = SLOTS.filter((other) => other !== slot && !(predicate && other === 'predicate'));
  await forEachMatch(reader, ids, { slot, predicates: predicate && [predicate], wanted }, (index, columns, row) => {
    const read = (part: Slot): Term => (part === slot ? keys[index] : terms.termOf(columns[part][row]));
    statements.push({
      subject: read('subject'),
      predicate: predicate ?? read('predicate'),
      object: read('object'),
      id: read('id'),
      graph: columns.graph[row] === DEFAULT_GRAPH ? null : read('graph'),
    });
  });
  return statements;
}

export async function statementsById(reader: Reader, ids: readonly Term[]): Promise<Map<Term, Statement>> {
  return byId(await statementsWith(reader, 'id', ids));
}

/** One statement for each selector that has any. */
export async function firstStatements(
  reader: Reader,
  selectors: readonly Selector[],
): Promise<(Statement | undefined)[]> {
  if (selectors.length === 0) return [];
  const pages = await reader.snapshot.pageStatements(selectors.map((selector) => ({ selector, limit: 1 })));
  return pages.map((page) => page[0]?.statement);
}

/** Those of the terms for which some statement matches one of their selectors. */
export async function termsMatching(
  reader: Reader,
  terms: readonly Term[],
  selectorsOf: (term: Term) => Selector[],
): Promise<Set<Term>> {
  const probes = terms.flatMap((term) => selectorsOf(term).map((selector) => ({ term, selector })));
  const found = await firstStatements(
    reader,
    probes.map(({ selector }) => selector),
  );
  return new Set(probes.filter((_, index) => found[index]).map(({ term }) => term));
}
