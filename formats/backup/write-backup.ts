import type { Reader } from '../../kgsql/api.js';
import { pastOf } from '../../kgsql/views/history/past.js';
import type { Commit } from '../../storage/log/commit-log.js';
import { lineOf, statementLine } from '../export/kgsql-file.js';

const COMMITS_AT_ONCE = 1000;

/** Version 2 of the lossless format (docs/history.md): the oldest state that is kept, then each commit since. */
export async function* writeBackup(reader: Reader): AsyncIterable<string> {
  const { snapshot, budget } = reader;
  const history = await reader.history();
  const { oldest, latest } = history.bounds;
  yield lineOf({ format: 'kgsql', version: 2, history: true });
  for (const [prefix, namespace] of await reader.prefixes()) yield lineOf({ prefix, namespace });
  for (const [source, record] of await snapshot.settings('sources')) yield lineOf({ source, record });

  let changes = 0;
  const [base] = await history.commits([oldest]);
  yield lineOf({ base: oldest, time: base && timeOf(base) });
  for await (const statements of (await pastOf(snapshot, oldest, budget)).scan()) {
    changes += statements.length;
    yield statements.map(statementLine).join('');
  }
  for (let first = oldest + 1; first <= latest; first += COMMITS_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(COMMITS_AT_ONCE, latest + 1 - first) }, (_, step) => first + step);
    for (const commit of (await history.commits(numbers)) as Commit[]) {
      yield lineOf({ commit: commit.number, time: timeOf(commit), author: commit.author, message: commit.message });
      for await (const batch of history.allChanges(commit)) {
        changes += batch.length;
        const lines = batch.map(({ kind, statement }) =>
          kind === 'deleted' ? lineOf({ deleted: statement.id }) : statementLine(statement),
        );
        yield lines.join('');
      }
    }
  }
  yield lineOf({ changes, latest });
}

function timeOf({ time }: Commit): string {
  return new Date(time).toISOString();
}
