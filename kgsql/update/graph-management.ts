import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { inBatches, StatementBuilder } from '../../core/columns/statement-columns.js';
import { badInput } from '../../core/runtime/errors.js';
import type { StatementColumns } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermId, UNBOUND } from '../../core/terms/term-id.js';
import { findStatements } from '../../storage/find-statements.js';
import { addCounts, type Counts, NO_COUNTS } from '../../storage/log/commit-log.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import type { Clear, Create, Transfer } from '../algebra/command.js';
import { clear } from './deletion.js';
import type { Editor } from './editor.js';

export function clearGraphs(editor: Editor, { target }: Clear): Promise<Counts> {
  if (target === 'all') return clear(editor, ALL_GRAPHS);
  return clear(editor, target === 'named' ? { kind: 'named' } : scopeOf(target.graph, editor));
}

/** The stores do not record empty graphs, so CREATE only has to refuse a graph that exists. */
export async function createGraph(editor: Editor, { graph, silent }: Create): Promise<Counts> {
  if (silent || (await isEmpty(graph, editor))) return NO_COUNTS;
  throw badInput(`The graph <${graph}> exists already. CREATE SILENT lets that pass.`);
}

/** Moved statements keep their ids. Copies get new ones, and the copied annotations follow them. */
export async function transfer(editor: Editor, { kind, from, to, silent }: Transfer): Promise<Counts> {
  if (from === to) return NO_COUNTS;
  if (from !== null && (await isEmpty(from, editor))) {
    // The standard allows this failure, without which a misspelt source would wipe the target.
    if (silent || kind === 'add' || (await isEmpty(to, editor))) return NO_COUNTS;
    throw badInput(`There is no graph <${from}> to ${kind}, so its target was left as it is. CLEAR empties a graph.`);
  }
  const cleared = kind === 'add' ? NO_COUNTS : await clear(editor, scopeOf(to, editor));
  const found = new StatementBuilder(editor.budget);
  for await (const { statements } of findStatements(editor.transaction, {}, scopeOf(from, editor)))
    found.append(statements);
  const originals = found.columns();
  const graph = new Float64Array(found.size).fill(to === null ? DEFAULT_GRAPH : editor.transaction.intern(to));
  const counts = await (kind === 'move'
    ? editor.replace(originals, { ...originals, graph })
    : insertCopies({ ...originals, graph }, editor));
  found.release();
  return addCounts(cleared, counts);
}

/** A copy that other copies refer to gets a new id. The rest go in as plain triples, unless the target has them. */
async function insertCopies(statements: StatementColumns, editor: Editor): Promise<Counts> {
  const { transaction, budget } = editor;
  const ids = new RowTable(1, budget).expect(statements.id.length);
  for await (const { id } of inBatches(statements, budget)) ids.addAll([id], id.length);
  const newIds = new Float64Array(ids.size);
  const redirect = (column: Column): Column =>
    column.map((term): TermId => {
      const statement = ids.findId(term);
      if (statement === NOT_FOUND) return term;
      if (newIds[statement] === UNBOUND) newIds[statement] = transaction.mint();
      return newIds[statement];
    });
  const copies = new StatementBuilder(budget);
  for await (const part of inBatches(statements, budget)) {
    copies.append({ ...part, subject: redirect(part.subject), object: redirect(part.object) });
  }
  copies.columns().id.set(newIds);
  ids.release();
  return (await editor.insertColumns(copies, { isBulk: true })).counts;
}

async function isEmpty(graph: Term | null, editor: Editor): Promise<boolean> {
  for await (const _ of findStatements(editor.transaction, {}, scopeOf(graph, editor))) return false;
  return true;
}

function scopeOf(graph: Term | null, { transaction }: Editor): GraphScope {
  return { kind: 'listed', graphs: [graph === null ? DEFAULT_GRAPH : transaction.terms.idOf(graph)] };
}
