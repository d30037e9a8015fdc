import type { Term } from '../../core/terms/term.js';
import { plainValue, toJsonTerm } from '../../formats/results/json-terms.js';
import type { Result as EngineResult } from '../../kgsql/api.js';
import type { Term as PublicTerm, Result } from './types.js';

/** `Found` is the caller's word for which kinds of term the command can give. */
export function publicResult<Found>(result: EngineResult): Result<Found> {
  const found = (term: Term): Found => toJsonTerm(term) as Found;
  const resource = (term: Term): PublicTerm => toJsonTerm(term) as PublicTerm;
  const { variables, rows, inserted, updated, deleted, commit } = result;
  return {
    variables,
    rows: rows.map((row) => Object.fromEntries(row.map((term, column) => [variables[column], plainValue(term)]))),
    terms: rows.map((row) =>
      Object.fromEntries(row.flatMap((term, column) => (term ? [[variables[column], found(term)]] : []))),
    ),
    boolean: result.boolean ?? null,
    statements: result.statements.map(({ id, subject, predicate, object, graph }) => ({
      id: resource(id),
      subject: found(subject),
      predicate: resource(predicate),
      object: found(object),
      graph: graph === null ? null : resource(graph),
    })),
    inserted,
    updated,
    deleted,
    warnings: result.warnings,
    commit: commit
      ? {
          number: commit.number,
          time: new Date(commit.time).toISOString(),
          author: commit.author ?? null,
          message: commit.message ?? null,
        }
      : null,
  };
}
