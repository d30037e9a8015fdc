import { Budget } from '../budget.js';
import { sortRows } from '../column-sort.js';
import { rowRange } from '../columns.js';
import { KgsqlError, messageOf } from '../errors.js';
import { DEFAULT_LIMITS } from '../limits.js';
import { datatypeOf, isLiteral, type Term } from '../term.js';
import { makeId, tagFor } from '../term-id.js';
import { type Database, STATE_KEY } from './database.js';
import type { Changes } from './draft.js';
import { encodePage } from './page.js';
import { Postings } from './postings.js';
import { StoredView } from './stored-view.js';
import { hashTerm } from './term-hash.js';

/** What the dictionary's tables need for some new terms. */
interface TermEntries {
  readonly ids: Float64Array;
  /** Each term's free place in `termIds`. */
  readonly hashes: Float64Array;
  /** The terms' indexes in the order of their hashes, in which LMDB packs them best. */
  readonly byHash: Uint32Array;
  readonly datatypes: ReadonlySet<Term>;
  readonly postings: Postings;
}

/** Writes changes as one durable LMDB transaction, on LMDB's own thread. The caller holds the writer lock. */
export async function commit(database: Database, changes: Changes): Promise<void> {
  const { from, to, pages, terms, retired } = changes;
  const state = JSON.stringify(to.state);
  if (state === JSON.stringify(from.state) && to.settings === from.settings) return;

  const entries = await prepareTerms(database, terms, from.state.nextTerm);
  const superseded = new Set(retired);
  const livePages = pages
    .map((page, index) => ({ page, number: from.state.nextPage + index }))
    .filter(({ number }) => !superseded.has(number));

  await durably(database, () => {
    for (const { page, number } of livePages)
      database.pages.put(number, Buffer.isBuffer(page) ? page : encodePage(page));
    for (const [index, term] of terms.entries()) database.terms.put(from.state.nextTerm + index, term);
    for (const index of entries.byHash) database.termIds.put(entries.hashes[index], entries.ids[index]);
    for (const datatype of entries.datatypes) database.datatypes.put(hashTerm(datatype, to.state.namespace), true);
    for (const [key, value] of entries.postings.entries()) database.words.put(key, value);
    for (const [section, values] of to.settings) database.meta.put(section, JSON.stringify([...values]));
    database.meta.put(STATE_KEY, state);
    for (const number of retired) if (number < from.state.nextPage) database.pages.remove(number);
  });

  for (const number of retired) database.pageCache.delete(number);
  for (const { page, number } of livePages) if (!Buffer.isBuffer(page)) database.pageCache.set(number, page);
}

async function prepareTerms(database: Database, terms: readonly Term[], firstSerial: number): Promise<TermEntries> {
  // Work that was accepted is finished, however long that takes.
  const budget = new Budget({ ...DEFAULT_LIMITS, timeout: Number.POSITIVE_INFINITY });
  const ids = new Float64Array(terms.length);
  const hashes = new Float64Array(terms.length);
  const datatypes = new Set<Term>();
  const postings = new Postings();
  const stored = new StoredView(database);
  try {
    for (const [index, term] of terms.entries()) {
      if (index % 256 === 255 && budget.shouldPause()) await budget.pause();
      ids[index] = makeId(firstSerial + index, tagFor(term));
      hashes[index] = hashTerm(term, stored.state.namespace);
      if (isLiteral(term)) datatypes.add(datatypeOf(term));
      postings.add(term, ids[index]);
    }
    const byHash = sortRows(rowRange(0, terms.length), hashes);
    let lastTaken = -1;
    for (const [position, index] of byHash.entries()) {
      if (position % 256 === 255 && budget.shouldPause()) await budget.pause();
      lastTaken = Math.max(hashes[index], lastTaken + 1);
      while (stored.termIdAt(lastTaken) !== undefined) lastTaken++;
      hashes[index] = lastTaken;
    }
    return { ids, hashes, byHash, datatypes, postings };
  } finally {
    stored.close();
  }
}

async function durably(database: Database, write: () => void): Promise<void> {
  try {
    await database.root.batch(write);
  } catch (error) {
    // LMDB gives the reason through a second promise.
    const { commitError } = error as { commitError?: Promise<never> };
    const cause: unknown = commitError ? await commitError.catch((reason: unknown) => reason) : error;
    const message = `Nothing was written, as the store in ${database.folder} failed: ${messageOf(cause)}. Is the disk full?`;
    throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause });
  }
}
