import type { Budget } from '../../core/runtime/budget.js';
import { type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import { TransientTerms } from '../../core/terms/transient-terms.js';
import type { CommandOptions, Entailment, Result, RowBatch } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import { collect, collectBatches, EMPTY_RESULT } from '../../kgsql/query/collect.js';
import { byId } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import type { Scope } from '../request/scope.js';
import { parametersOf } from './parameters.js';

type CommandArguments = { readonly query: string; readonly explain: boolean } & Optional<{
  params: unknown;
  dialect: Dialect;
  entailment: Entailment;
}>;

/** A result whose rows stay ids until a field asks for them in some form, which it does while the snapshot is open. */
export interface CommandResult extends Omit<Result, 'rows'> {
  readonly table?: { readonly batches: readonly RowBatch[]; readonly terms: TermTable };
}

export async function runQuery(args: CommandArguments, scope: Scope): Promise<CommandResult> {
  const options = await commandOptions(args, scope.ids);
  const answer = await (await scope.reader()).stream(args.query, options);
  if (answer.kind === 'rows') {
    const batches = await collectBatches(answer.batches, scope.budget);
    const table = scope.transaction
      ? await detached(batches, answer.terms, scope.budget)
      : { batches, terms: answer.terms };
    return { ...EMPTY_RESULT, kind: 'rows', variables: answer.variables, table, plan: answer.plan() };
  }
  const result = await collect(answer, scope.budget);
  if (result.kind === 'statements') scope.unstored = byId(result.statements);
  return result;
}

export async function runCommand(args: CommandArguments, scope: Scope): Promise<CommandResult> {
  const { engine, options } = scope.operation;
  const { isUpdate } = await engine.outline(args.query, { ...options, dialect: args.dialect ?? undefined });
  if (!isUpdate) return runQuery(args, scope);
  return scope.write(async (writer, ids) => writer.execute(args.query, await commandOptions(args, () => ids)));
}

/** The same rows in ids of their own, as those of a transaction mean nothing once it has ended. */
async function detached(
  batches: readonly RowBatch[],
  from: TermTable,
  budget: Budget,
): Promise<CommandResult['table']> {
  const terms = new TransientTerms(budget);
  const copies: RowBatch[] = [];
  for (const { size, columns } of batches) {
    if (budget.shouldPause()) await budget.pause();
    copies.push({
      size,
      columns: columns.map((ids) => ids.map((id) => (id === UNBOUND ? id : terms.idOf(from.termOf(id))))),
    });
  }
  return { batches: copies, terms };
}

async function commandOptions(
  { params, dialect, entailment, explain }: CommandArguments,
  readIds: () => Ids | Promise<Ids>,
): Promise<CommandOptions> {
  return {
    parameters: await parametersOf(params, readIds),
    dialect: dialect ?? undefined,
    entailment: entailment ?? undefined,
    explain,
  };
}
