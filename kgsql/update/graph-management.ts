import { badInput } from '../../storage/errors.js';
import { NOT_FOUND, RowTable } from '../../storage/row-table.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import type { StatementColumns } from '../../storage/statement.js';
import type { Term } from '../../storage/term.js';
import { type Column, DEFAULT_GRAPH, type TermId, UNBOUND } from '../../storage/term-id.js';
import type { Clear, Create, Transfer } from '../algebra/command.js';
import type { Counts } from '../api.js';
import { clear } from './deletion.js';
import { addCounts, type Editor, NO_COUNTS } from './editor.js';
import { findStatements, StatementBuilder } from './statement-builder.js';

export function clearGraphs(editor: Editor, { target }: Clear): Promise<Counts> {
  if (target === 'all') return clear(editor, ALL_GRAPHS);
  return clear(editor, target === 'named' ? { kind: 'named' } : scopeOf(target.graph, editor));
}

/** No empty graph is recorded, so all that is left to do is to object to one that exists. */
export async function createGraph(editor: Editor, { graph, silent }: Create): Promise<Counts> {
  for await (const _ of silent ? [] : findStatements(editor.transaction, {}, scopeOf(graph, editor))) {
    throw badInput(`The graph <${graph}> exists already. CREATE SILENT lets that pass.`);
  }
  return NO_COUNTS;
}

/** Moved statements keep their ids. Copies get new ones, and the copied annotations follow them. */
export async function transfer(editor: Editor, { kind, from, to }: Transfer): Promise<Counts> {
  if (from === to) return NO_COUNTS;
  const cleared = kind === 'add' ? NO_COUNTS : await clear(editor, scopeOf(to, editor));
  const found = new StatementBuilder(editor.budget);
  for await (const { statements } of findStatements(editor.transaction, {}, scopeOf(from, editor)))
    found.append(statements);
  const originals = found.columns();
  const graph = new Float64Array(found.size).fill(to === null ? DEFAULT_GRAPH : editor.transaction.intern(to));
  if (kind === 'move') return addCounts(cleared, await editor.replace(originals, { ...originals, graph }));

  const copies = new StatementBuilder(editor.budget);
  copies.append({ ...renumbered(originals, editor), graph });
  return addCounts(cleared, (await editor.insertColumns(copies)).counts);
}

/** A statement that the others refer to gets a new id, and the rest become plain triples. */
function renumbered(statements: StatementColumns, { transaction, budget }: Editor): StatementColumns {
  const ids = new RowTable(1, budget);
  ids.addAll([statements.id], statements.id.length);
  const newIds = new Float64Array(ids.size);
  const redirect = (column: Column): Column =>
    column.map((term, row): TermId => {
      const statement = ids.find([column], row);
      if (statement === NOT_FOUND) return term;
      if (newIds[statement] === UNBOUND) newIds[statement] = transaction.mint();
      return newIds[statement];
    });
  return { ...statements, subject: redirect(statements.subject), object: redirect(statements.object), id: newIds };
}

function scopeOf(graph: Term | null, { transaction }: Editor): GraphScope {
  return { kind: 'listed', graphs: [graph === null ? DEFAULT_GRAPH : transaction.terms.idOf(graph)] };
}
