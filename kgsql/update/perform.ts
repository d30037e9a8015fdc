import { ColumnBuilder } from '../../core/columns/column-builder.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { NewStatement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { UNBOUND } from '../../core/terms/term-id.js';
import { addCounts, type Counts, NO_COUNTS } from '../../storage/log/commit-log.js';
import type { Dataset, DeleteById, Load, Modify, Operation } from '../algebra/command.js';
import type { Outcome, PlanNode } from '../api.js';
import type { Context } from '../evaluate/context.js';
import { defaultScope, planQuery } from '../evaluate/execution.js';
import { namesOf } from '../plan/analysis/variables.js';
import { isRemoteFailure } from '../remote.js';
import { deleteById } from './deletion.js';
import type { Editor } from './editor.js';
import { clearGraphs, createGraph, transfer } from './graph-management.js';
import { deleteTriples } from './reifiers/delete.js';
import { insertTriples } from './reifiers/insert.js';
import {
  type FilledStatement,
  Instantiator,
  makesNewNodes,
  variablesOfTemplate,
  withoutImpliedTypes,
} from './template.js';

const BYTES_PER_STATEMENT = 160;

export interface OperationResult extends Outcome {
  readonly plan?: PlanNode | undefined;
}

export interface PerformOptions {
  readonly dataset?: Dataset | undefined;
  readonly explain?: boolean | undefined;
}

/** The context's source is the editor's transaction, or a wrapper around it. */
export async function perform(
  operation: Operation,
  editor: Editor,
  context: Context,
  options: PerformOptions,
): Promise<OperationResult> {
  const counted = (counts: Counts): OperationResult => ({ ...counts, statements: [] });
  switch (operation.kind) {
    case 'modify':
      return modify(operation, editor, context, options);
    case 'deleteById':
      return deleteSelected(operation, editor, context, options);
    case 'load':
      return load(operation, editor, context);
    case 'clear':
      return counted(await clearGraphs(editor, operation));
    case 'create':
      return counted(await createGraph(editor, operation));
    case 'add':
    case 'copy':
    case 'move':
      return counted(await transfer(editor, operation));
  }
}

async function modify(
  operation: Modify,
  editor: Editor,
  context: Context,
  options: PerformOptions,
): Promise<OperationResult> {
  const { transaction, budget } = editor;
  const variables = variablesOfTemplate(operation.delete, operation.insert);
  const dataset = options.dataset ?? operation.dataset;
  const plan = await planQuery(operation.where, variables, context, {
    defaultGraphs: dataset?.defaultGraphs ?? (operation.with && [operation.with]),
    namedGraphs: dataset?.namedGraphs,
    ignoresRepeats: !makesNewNodes(operation.insert),
    explain: options.explain,
  });

  const common = { variables, graph: operation.with };
  const mint = (): Term => transaction.terms.termOf(transaction.mint());
  const sides = [
    new Instantiator(operation.delete, common, context),
    new Instantiator(operation.insert, { ...common, mint }, context),
  ];
  const statements: FilledStatement[][] = [[], []];
  for await (const batch of plan.run()) {
    for (const [side, instantiator] of sides.entries()) {
      for await (const filled of instantiator.fill(batch)) {
        budget.reserve(filled.length * BYTES_PER_STATEMENT);
        for (const statement of filled) statements[side].push(statement);
      }
    }
  }

  const [unwanted, wanted] = statements;
  const deleted =
    unwanted.length === 0
      ? NO_COUNTS
      : await deleteTriples(editor, unwanted, defaultScope(context, undefined), context.dialect);
  const inserted = await insertTriples(editor, await withoutImpliedTypes(wanted, transaction), context.dialect);
  budget.release((unwanted.length + wanted.length) * BYTES_PER_STATEMENT);
  return { ...inserted, ...addCounts(deleted, inserted), plan: plan.explain() };
}

async function deleteSelected(
  operation: DeleteById,
  editor: Editor,
  context: Context,
  options: PerformOptions,
): Promise<OperationResult> {
  const planOptions = { ...options.dataset, ignoresRepeats: true, explain: options.explain };
  const plan = await planQuery(operation.where, [...namesOf(operation.ids)], context, planOptions);
  const constants = operation.ids.flatMap((id) => (id.kind === 'constant' ? [context.source.terms.idOf(id.term)] : []));
  const ids = new ColumnBuilder(editor.budget);
  for await (const { columns } of plan.run()) {
    ids.append(constants);
    for (const column of columns) ids.append(column.filter((id) => id !== UNBOUND));
  }
  const deleted = await deleteById(editor, ids.column(), operation.cascade);
  ids.release();
  return { ...NO_COUNTS, deleted: deleted.id.length, statements: [], plan: plan.explain() };
}

async function load(
  { source, into, silent }: Load,
  editor: Editor,
  { remote, budget }: Context,
): Promise<OperationResult> {
  const statements: NewStatement[] = [];
  try {
    if (!remote)
      throw new KgsqlError(
        'FORBIDDEN',
        `LOAD may not reach <${source}>. --allow-remote lists the addresses that it may.`,
      );
    for await (const part of remote.load(source, budget)) {
      budget.reserve(part.length * BYTES_PER_STATEMENT);
      for (const statement of part) statements.push({ ...statement, graph: into ?? statement.graph });
    }
  } catch (error) {
    if (!silent || !isRemoteFailure(error)) throw error;
    budget.release(statements.splice(0).length * BYTES_PER_STATEMENT);
  }
  const outcome = await editor.insert(statements);
  budget.release(statements.length * BYTES_PER_STATEMENT);
  return outcome;
}
