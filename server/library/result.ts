import { plainValue, toJsonTerm } from '../../formats/results/json-terms.js';
import type { Result as EngineResult } from '../../kgsql/api.js';
import type { Result } from './types.js';

export function publicResult(result: EngineResult): Result {
  const { variables, rows, inserted, updated, deleted, commit } = result;
  return {
    variables,
    rows: rows.map((row) => Object.fromEntries(row.map((term, column) => [variables[column], plainValue(term)]))),
    terms: rows.map((row) =>
      Object.fromEntries(row.flatMap((term, column) => (term ? [[variables[column], toJsonTerm(term)]] : []))),
    ),
    boolean: result.boolean ?? null,
    statements: result.statements.map(({ id, subject, predicate, object, graph }) => ({
      id: toJsonTerm(id),
      subject: toJsonTerm(subject),
      predicate: toJsonTerm(predicate),
      object: toJsonTerm(object),
      graph: graph === null ? null : toJsonTerm(graph),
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
