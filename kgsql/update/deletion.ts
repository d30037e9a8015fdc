import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { badInput } from '../../core/runtime/errors.js';
import type { NewStatement, Slot } from '../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import type { Counts } from '../api.js';
import { describeTerm } from '../plan/describe.js';
import { addCounts, type Editor, NO_COUNTS } from './editor.js';
import { findStatements, pickStatements, StatementBuilder } from './statement-builder.js';

/** A graph is cleared in pieces of this many statements, so that its size does not count against the memory limit. */
const CLEARED_AT_ONCE = 500_000;

/** Statements to be removed, each once. */
class Removal {
  readonly ids: RowTable;
  readonly #statements: StatementBuilder;

  constructor(private readonly editor: Editor) {
    this.ids = new RowTable(1, editor.budget);
    this.#statements = new StatementBuilder(editor.budget);
  }

  /** Adds the statements that match, until there are `most` or more. */
  async add(given: Partial<Record<Slot, Column>>, graphs = ALL_GRAPHS, most = Number.POSITIVE_INFINITY): Promise<void> {
    for await (const { statements } of findStatements(this.editor.transaction, given, graphs)) {
      this.#statements.append(pickStatements(statements, this.ids.addNew([statements.id], statements.id.length)));
      if (this.ids.size >= most) return;
    }
  }

  async carryOut(): Promise<Counts> {
    const counts = await this.editor.remove(this.#statements.columns());
    this.ids.release();
    this.#statements.release();
    return counts;
  }
}

/** With `cascade`, also each statement about a removed one, and so on. */
export async function deleteById(editor: Editor, ids: Column, cascade: boolean): Promise<Counts> {
  const removal = new Removal(editor);
  await removal.add({ id: ids });
  const stranger = ids.find((id) => removal.ids.findId(id) === NOT_FOUND);
  if (stranger !== undefined) {
    const term = describeTerm(editor.transaction.terms.termOf(stranger));
    throw badInput(`${term} is no statement's id, so nothing was deleted. An id is the ?e of ?s [?e ?p] ?o.`);
  }
  for (let followed = 0; cascade && followed < removal.ids.size; ) {
    const frontier = removal.ids.column(0, followed);
    followed = removal.ids.size;
    await removal.add({ subject: frontier });
    await removal.add({ object: frontier });
  }
  return removal.carryOut();
}

/** Removes every statement of the drafts' triples. A draft without a graph is sought in `graphs`. */
export async function deleteMatching(
  editor: Editor,
  drafts: readonly NewStatement[],
  graphs: GraphScope,
): Promise<Counts> {
  const { terms } = editor.transaction;
  const removal = new Removal(editor);
  for (const hasId of [false, true]) {
    for (const hasGraph of [false, true]) {
      const alike = drafts.filter(
        ({ id, graph }) => (id !== undefined) === hasId && (graph !== undefined) === hasGraph,
      );
      const given: Partial<Record<Slot, Column>> = {};
      const slots = ['subject', 'predicate', 'object', hasId && 'id', hasGraph && 'graph'] as const;
      for (const slot of slots.filter((each) => each !== false)) {
        given[slot] = new Float64Array(alike.length);
        for (const [row, { [slot]: term }] of alike.entries()) {
          if (row % 1024 === 1023 && editor.budget.shouldPause()) await editor.budget.pause();
          given[slot][row] = term ? terms.idOf(term) : DEFAULT_GRAPH;
        }
      }
      await removal.add(given, hasGraph ? ALL_GRAPHS : graphs);
    }
  }
  return removal.carryOut();
}

export async function clear(editor: Editor, graphs: GraphScope): Promise<Counts> {
  for (let counts = NO_COUNTS; ; ) {
    const removal = new Removal(editor);
    await removal.add({}, graphs, CLEARED_AT_ONCE);
    const isLast = removal.ids.size < CLEARED_AT_ONCE;
    counts = addCounts(counts, await removal.carryOut());
    if (isLast) return counts;
  }
}
