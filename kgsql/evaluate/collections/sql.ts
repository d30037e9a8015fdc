import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { type Term, textOf } from '../../../core/terms/term.js';
import type { Expression, Unnest } from '../../algebra/algebra.js';
import type { Databases } from '../../databases.js';
import { truncate } from '../../syntax/location.js';
import type { Environment } from '../environment.js';
import type { Trace } from '../explain.js';
import type { Collection, CollectionPart, Tuple } from './collection.js';

interface SqlCall {
  readonly database: string;
  readonly query: string;
  /** How many columns UNNEST names. */
  readonly width: number;
}

/** A caller who may not use the database is refused at once, whether or not any row would reach it. */
export function sqlCollection(
  { args, variables }: Unnest,
  environment: Environment,
  trace: Trace | undefined,
): Collection {
  const { databases } = environment.context;
  const textIn = (argument: Expression): string => textOf((environment.bindings.bind(argument) as { term: Term }).term);
  const call = { database: textIn(args[0]), query: textIn(args[1]), width: variables.length };
  if (!databases) {
    const message =
      'sql is only for a caller who may write and is under no access rules, and for the databases that --sql names.';
    throw new KgsqlError('FORBIDDEN', message);
  }
  if (!databases.names.includes(call.database)) {
    const known = `--sql has named ${databases.names.join(', ')}.`;
    throw badInput(`There is no database "${truncate(call.database)}". ${known}`);
  }
  return (calls) => {
    trace?.(call.query);
    return rowsOf(call, calls, databases);
  };
}

async function* rowsOf(
  { database, query, width }: SqlCall,
  calls: readonly Tuple[],
  databases: Databases,
): AsyncIterable<CollectionPart> {
  for (const [call, args] of calls.entries()) {
    for await (const { columns, rows } of databases.select(database, query, args.slice(2))) {
      if (columns < width) {
        throw badInput(`UNNEST names ${width} columns, but the query "${truncate(query)}" has ${columns}.`);
      }
      yield { call, rows };
    }
  }
}
