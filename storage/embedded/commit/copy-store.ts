import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SETTINGS_SECTIONS } from '../../store.js';
import { BRANCH_WIDTH, CHILD, encodePage, NO_PAGE } from '../btree/page.js';
import { NewTerms } from '../dictionary/new-terms.js';
import { UsedTerms } from '../dictionary/used-terms.js';
import { openEnvironment } from '../lmdb/environment.js';
import type { Version } from '../read/version.js';
import { appendingPut, stateEntries, Tables } from '../tables.js';

/** What one LMDB transaction of the copy holds in memory. */
const TERMS_AT_ONCE = 1_000_000;
const PAGES_AT_ONCE = 50_000;

/** Writes a version into a new, empty folder, with only the pages that its trees reach and the terms that they use. */
export async function copyStore(version: Version, folder: string, budget: Budget): Promise<void> {
  const tables = new Tables(folder, openEnvironment(folder, false));
  try {
    await copyTerms(version, tables, budget);
    await copyPages(version, tables, budget);
    tables.root.transactionSync(() => {
      for (const section of SETTINGS_SECTIONS)
        tables.meta.putSync(section, JSON.stringify([...version.settings(section)]));
      for (const [key, json] of stateEntries({ ...version.state, firstBucketedTerm: 1 }))
        tables.meta.putSync(key, json);
    });
  } finally {
    await tables.root.close();
  }
}

async function copyTerms(version: Version, tables: Tables, budget: Budget): Promise<void> {
  const { state } = version;
  const used = await UsedTerms.find(version, budget);
  for (let first = 1; first < state.nextTerm; first += TERMS_AT_ONCE) {
    const terms = new NewTerms({ namespace: state.namespace, nextTerm: first });
    await budget.inChunks(Math.min(TERMS_AT_ONCE, state.nextTerm - first), (start, end) => {
      for (let serial = first + start; serial < first + end; serial++)
        terms.add(used.has(serial) ? version.termAt(serial) : undefined);
    });
    tables.root.transactionSync(() => terms.prepare(tables)(appendingPut));
  }
}

/** In the order of their numbers, in which LMDB packs them best. */
async function copyPages(version: Version, tables: Tables, budget: Budget): Promise<void> {
  const { roots, log } = version.state;
  const reached = new ColumnBuilder();
  reached.append([roots, log.roots, log.former].flatMap(Object.values).filter((root) => root !== NO_PAGE));
  for (let next = 0; next < reached.size; next++) {
    if (budget.shouldPause()) await budget.pause();
    const { isLeaf, cells } = version.page(reached.column()[next]);
    for (let offset = CHILD; !isLeaf && offset < cells.length; offset += BRANCH_WIDTH) reached.push(cells[offset]);
  }
  const numbers = reached.column().sort();
  for (let start = 0; start < numbers.length; start += PAGES_AT_ONCE) {
    await budget.pause();
    tables.root.transactionSync(() => {
      for (const number of numbers.subarray(start, start + PAGES_AT_ONCE))
        appendingPut(tables.pages, number, encodePage(version.page(number)), true);
    });
  }
}
