import { badInput } from '../../core/runtime/errors.js';
import type { NewStatement, Slot, StatementColumns } from '../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { addCounts, type Counts, NO_COUNTS } from '../../storage/log/commit-log.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import { describeTerm } from '../plan/describe.js';
import { StatementSet } from './cascade.js';
import type { Editor } from './editor.js';

/** A graph is cleared in batches of this many statements, so that its size does not count against the memory limit. */
const CLEAR_BATCH_SIZE = 500_000;

/** Gives the statements that it deleted. `StatementSet.cascade` says which others a cascade takes with them. */
export async function deleteById(editor: Editor, ids: Column, cascade: boolean): Promise<StatementColumns> {
  const unwanted = new StatementSet(editor.transaction, editor.budget);
  await unwanted.addMatches({ id: ids });
  const unknown = ids.find((id) => !unwanted.has(id));
  if (unknown !== undefined) {
    const term = describeTerm(editor.transaction.terms.termOf(unknown));
    throw badInput(`${term} is no statement's id, so nothing was deleted. An id is the ?e of ?s [?e ?p] ?o.`);
  }
  const statements = unwanted.columns();
  unwanted.release();
  if (cascade) return editor.removeWithDependents(statements);
  await editor.remove(statements);
  return statements;
}

/** Every statement of the given triples. A triple without a graph is looked for in `graphs`. */
export async function findMatching(
  editor: Editor,
  triples: readonly NewStatement[],
  graphs: GraphScope,
): Promise<StatementSet> {
  const { terms } = editor.transaction;
  const unwanted = new StatementSet(editor.transaction, editor.budget);
  for (const hasId of [false, true]) {
    for (const hasGraph of [false, true]) {
      const sameShape = triples.filter(
        ({ id, graph }) => (id !== undefined) === hasId && (graph !== undefined) === hasGraph,
      );
      const given: Partial<Record<Slot, Column>> = {};
      const slots = ['subject', 'predicate', 'object', hasId && 'id', hasGraph && 'graph'] as const;
      for (const slot of slots.filter((each) => each !== false)) {
        given[slot] = new Float64Array(sameShape.length);
        for (const [row, { [slot]: term }] of sameShape.entries()) {
          if (row % 1024 === 1023 && editor.budget.shouldPause()) await editor.budget.pause();
          given[slot][row] = term ? terms.idOf(term) : DEFAULT_GRAPH;
        }
      }
      await unwanted.addMatches(given, hasGraph ? ALL_GRAPHS : graphs);
    }
  }
  return unwanted;
}

export async function clear(editor: Editor, graphs: GraphScope): Promise<Counts> {
  for (let counts = NO_COUNTS; ; ) {
    const unwanted = new StatementSet(editor.transaction, editor.budget);
    await unwanted.addMatches({}, graphs, CLEAR_BATCH_SIZE);
    const isLast = unwanted.size < CLEAR_BATCH_SIZE;
    counts = addCounts(counts, await removeAll(editor, unwanted));
    if (isLast) return counts;
  }
}

export async function removeAll(editor: Editor, unwanted: StatementSet): Promise<Counts> {
  const counts = await editor.remove(unwanted.columns());
  unwanted.release();
  return counts;
}
