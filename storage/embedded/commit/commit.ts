import { KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { encoded, type Page } from '../btree/page.js';
import type { Database } from '../database.js';
import { type Put, stateEntries } from '../tables.js';
import { CommitEntries, type CommitTail } from './commit-entries.js';
import type { CommitThread } from './commit-thread.js';
import type { Changes } from './pending-state.js';

/** Writes changes as one durable LMDB transaction, in the worker if they are large. The caller holds the writer lock. */
export async function commit(database: Database, changes: Changes, thread: CommitThread): Promise<void> {
  const { from, to, pages, retired } = changes;
  if (JSON.stringify(to.state) === JSON.stringify(from.state) && to.settings === from.settings) return;

  const live: (Page | Buffer | undefined)[] = [...pages];
  for (const number of retired) if (number >= from.state.nextPage) live[number - from.state.nextPage] = undefined;
  const settings = [...to.settings].map(([section, values]) => [section, JSON.stringify([...values])] as const);
  const tail: CommitTail = {
    meta: [...settings, ...stateEntries(to.state)],
    retired: retired.filter((number) => number < from.state.nextPage),
  };

  try {
    await thread.addRemainingTerms(changes.terms);
    if (thread.shouldWrite(live.filter(Boolean).length + tail.retired.length)) await thread.write(live, tail);
    else await writeInBatch(database, changes, live, tail);
  } catch (error) {
    throw await failure(database, error);
  }

  for (const number of tail.retired) database.pageCache.delete(number);
  for (const [index, page] of live.entries())
    if (page && !Buffer.isBuffer(page)) database.pageCache.set(from.state.nextPage + index, page);
}

/** For a small commit: builds the entries on this thread, and lmdb-js's own thread writes them. */
async function writeInBatch(
  database: Database,
  { from, terms }: Changes,
  pages: readonly (Page | Buffer | undefined)[],
  tail: CommitTail,
): Promise<void> {
  const entries = new CommitEntries(from.state);
  for (let index = 0; index < terms.count; index++) entries.terms.add(terms.at(index));
  entries.addPages(pages.map((page) => page && encoded(page)));
  database.root.resetReadTxn();
  const writeTerms = entries.terms.prepare(database);
  const put: Put = (table, key, value) => void table.put(key, value);
  await database.root.batch(() => {
    writeTerms(put);
    entries.writePagesAndMeta(database, tail, put);
  });
}

async function failure(database: Database, error: unknown): Promise<KgsqlError> {
  // LMDB gives the reason through a second promise.
  const { commitError } = error as { commitError?: Promise<never> };
  const cause: unknown = commitError ? await commitError.catch((reason: unknown) => reason) : error;
  const message = `Nothing was written, as the store in ${database.folder} failed: ${messageOf(cause)}. Is the disk full?`;
  return new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause });
}
