import { rowsWhere } from '../../../core/columns/columns.js';
import { inBatches, pickStatements } from '../../../core/columns/statement-columns.js';
import type { NewStatement } from '../../../core/terms/statement.js';
import { addCounts, type Counts } from '../../../storage/log/commit-log.js';
import { type GraphScope, isInScope } from '../../../storage/source.js';
import type { Dialect } from '../../dialect.js';
import { columnsOfCells, readDescriptions, TRIPLE_SLOTS } from '../../views/reifiers/descriptions.js';
import { idsThatMatter, rowsWithReifier } from '../../views/reifiers/needed-ids.js';
import { isPlainGraph } from '../../views/reifiers/plain-graph.js';
import { StatementSet } from '../cascade.js';
import { findMatching, removeAll } from '../deletion.js';
import type { Editor } from '../editor.js';
import { insertTriples } from './insert.js';
import {
  batchesOf,
  columnsFor,
  isReifies,
  QUAD_SLOTS,
  type Reification,
  reificationOf,
  reifiesOf,
} from './reification.js';

/**
 * Removing a reifier leaves its triple. In SPARQL, removing a triple leaves the reifiers that are named or referred to,
 * which then describe it.
 */
export async function deleteTriples(
  editor: Editor,
  triples: readonly NewStatement[],
  graphs: GraphScope,
  dialect: Dialect,
): Promise<Counts> {
  const { transaction, budget } = editor;
  const unwanted = await findMatching(editor, triples, graphs);
  if ((dialect === 'kgsql' && !triples.some(isReifies)) || (await isPlainGraph(transaction)))
    return removeAll(editor, unwanted);

  const dropped = triples.filter(isReifies).map(reificationOf);
  const { statements: unreified, parts } = await findReified(editor, dropped, graphs);
  const reified = unreified.columns();
  const staying = rowsWhere(unreified.size, (row) => !unwanted.has(reified.id[row]));
  const stillStated = await editor.decodeResult(pickStatements(reified, staying));
  const described: Reification[] = [];
  for await (const statements of dialect === 'sparql' ? inBatches(unwanted.columns(), budget) : []) {
    const matters = await idsThatMatter(transaction, statements.id);
    const kept = rowsWhere(matters.length, (row) => matters[row] === 1 && !unreified.has(statements.id[row]));
    described.push(...(await editor.decodeResult(pickStatements(statements, kept))));
  }
  for (const more of [unreified, parts]) {
    unwanted.add(more.columns());
    more.release();
  }
  const removed = await removeAll(editor, unwanted);
  if (stillStated.length + described.length === 0) return removed;
  const kept = [...stillStated.map(({ id: _, ...triple }) => triple), ...described.map(reifiesOf)];
  return addCounts(removed, await insertTriples(editor, kept, 'kgsql'));
}

/** The statements and the parts that hold these reifications. One without a graph is looked for in `graphs`. */
async function findReified(
  editor: Editor,
  reifications: readonly Reification[],
  graphs: GraphScope,
): Promise<Record<'statements' | 'parts', StatementSet>> {
  const { transaction, budget } = editor;
  const [statements, parts] = [new StatementSet(transaction, budget), new StatementSet(transaction, budget)];
  const candidates = await findMatching(editor, reifications, graphs);
  for await (const batch of inBatches(candidates.columns(), budget))
    statements.add(pickStatements(batch, await rowsWithReifier(transaction, batch)));
  candidates.release();

  for await (const batch of batchesOf(reifications, editor)) {
    const columns = columnsFor(batch, transaction.terms, [...QUAD_SLOTS, 'id']);
    const descriptions = await readDescriptions(transaction, columns.id);
    for (const [row, { graph }] of batch.entries()) {
      const found = descriptions.get(columns.id[row]);
      if (!found || TRIPLE_SLOTS.some((slot) => found[slot] !== columns[slot][row])) continue;
      if (graph === undefined ? isInScope(found.graph, graphs) : found.graph === columns.graph[row])
        parts.add(columnsOfCells(found.parts));
    }
  }
  return { statements, parts };
}
