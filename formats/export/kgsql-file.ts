import type { Statement } from '../../core/terms/statement.js';

/** The lossless format of docs/import-export.md: JSON Lines between a header and a count. */
export async function* writeKgsqlFile(
  batches: AsyncIterable<readonly Statement[]>,
  prefixes: ReadonlyMap<string, string>,
): AsyncIterable<string> {
  yield lineOf({ format: 'kgsql', version: 1 });
  for (const [prefix, namespace] of prefixes) yield lineOf({ prefix, namespace });
  let statements = 0;
  for await (const batch of batches) {
    statements += batch.length;
    yield batch.map(statementLine).join('');
  }
  yield lineOf({ statements });
}

export function statementLine({ subject, predicate, object, id, graph }: Statement): string {
  return lineOf(graph === null ? [subject, predicate, object, id] : [subject, predicate, object, id, graph]);
}

export function lineOf(value: object): string {
  return `${JSON.stringify(value)}\n`;
}
