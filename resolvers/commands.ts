import { plainValue, toJsonTerm } from '../formats/results/json-terms.js';
import type { CommandOptions, Entailment, Result, Row } from '../kgsql/api.js';
import type { Dialect } from '../kgsql/dialect.js';
import { badInput } from '../storage/errors.js';
import type { Term } from '../storage/term.js';
import type { Optional } from './batch.js';
import { byId } from './graph-node.js';
import type { Ids } from './ids.js';
import { parametersOf } from './parameters.js';
import type { Scope } from './scope.js';

type CommandArguments = { readonly query: string; readonly explain: boolean } & Optional<{
  params: unknown;
  dialect: Dialect;
  entailment: Entailment;
}>;

/** Rows have a limit of their own. This only keeps aliases from copying a huge result many times. */
const ROWS_PER_FIELD_OF_COST = 4;
const ROWS_PER_CHECK = 512;

export async function runQuery(args: CommandArguments, scope: Scope): Promise<Result> {
  const options = await commandOptions(args, scope.ids);
  const result = await (await scope.reader()).query(args.query, options);
  if (result.kind === 'statements') scope.unstored = byId(result.statements);
  return result;
}

export async function runCommand(args: CommandArguments, scope: Scope): Promise<Result> {
  const { engine, options } = scope.operation;
  const { isUpdate } = await engine.outline(args.query, { ...options, dialect: args.dialect ?? undefined });
  if (!isUpdate) return runQuery(args, scope);
  return scope.write(async (writer, ids) => writer.execute(args.query, await commandOptions(args, () => ids)));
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

export function plainRowsOf(results: readonly Result[], _args: object, scope: Scope): Promise<object[][]> {
  return Promise.all(results.map((result) => rowObjects(result, plainValue, scope)));
}

export function termRowsOf(results: readonly Result[], _args: object, scope: Scope): Promise<object[][]> {
  return Promise.all(results.map((result) => rowObjects(result, (term) => term && toJsonTerm(term), scope)));
}

async function rowObjects(
  { variables, rows }: Result,
  toJson: (term: Term | undefined) => unknown,
  { operation, budget }: Scope,
): Promise<object[]> {
  operation.charge(Math.floor(rows.length / ROWS_PER_FIELD_OF_COST));
  // Copying this gives each row its own properties, even for a variable named `__proto__`.
  const blank: Record<string, unknown> = Object.fromEntries(variables.map((name) => [name, null]));
  const toObject = (row: Row): object => {
    const object = { ...blank };
    for (let column = 0; column < variables.length; column++) {
      const value = toJson(row[column]);
      if (value === undefined) delete object[variables[column]];
      else object[variables[column]] = value;
    }
    return object;
  };
  const objects: object[] = [];
  for (const row of rows) {
    if (objects.push(toObject(row)) % ROWS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
  }
  return objects;
}

export function columnOf({ variables, rows }: Result, { variable }: { variable: string }): (Term | undefined)[] {
  const column = variables.indexOf(variable.replace(/^[?$]/, ''));
  if (column >= 0) return rows.map((row) => row[column]);
  const choices = variables.length > 0 ? `Its variables are ${variables.join(', ')}.` : 'It selects none.';
  throw badInput(`The result has no variable ${JSON.stringify(variable)}. ${choices}`, { argument: 'variable' });
}
