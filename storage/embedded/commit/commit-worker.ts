// The other end of a `CommitThread`. It says so when the commit is on disk, and throws if that fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ABORT } from 'lmdb';
import type { State } from '../read/view.js';
import { STATE_KEY, Tables } from '../tables.js';
import { CommitEntries, type Ending, type Put } from './commit-entries.js';
import type { CommitMessage, CommitSetting } from './commit-thread.js';
import { insideGate, leaveGate } from './exit-gate.js';

const MIN_PATIENCE_MS = 250;

const { folder, before } = workerData as CommitSetting;
const port = parentPort as MessagePort;
const entries = new CommitEntries(before);
const put: Put = (table, key, value, append) => table.putSync(key, value, { append });

let begin: (isWanted: boolean) => void;
let end: (ending: Ending | undefined) => void;
const begun = new Promise<boolean>((resolve) => {
  begin = resolve;
});
/** Without an ending, the write has failed. */
const ended = new Promise<Ending | undefined>((resolve) => {
  end = resolve;
});

port.on('message', (message: CommitMessage) => {
  if (message.kind === 'terms') entries.addTerms(message.terms);
  else if (message.kind === 'pages') entries.addPages(message.pages);
  else begin(message.kind !== 'stop');
  if (message.kind === 'end') end(message.ending);
  if (message.kind === 'stop') end(undefined);
});

/**
 * Writes the dictionary, which need not wait for the pages, and then the rest. Nobody can open the store meanwhile, not
 * even the thread that this one waits for, so it gives up if the rest is long in coming. So it does if more terms come.
 */
async function tryToCommit(tables: Tables): Promise<boolean> {
  const outcome = await tables.root.transactionSync(async () => {
    const { namespace, nextTerm, nextPage } = JSON.parse(tables.meta.get(STATE_KEY) as string) as State;
    const isNext = namespace === before.namespace && nextTerm === before.nextTerm && nextPage === before.nextPage;
    if (!isNext) return ABORT;
    const [start, terms] = [performance.now(), entries.termCount];
    entries.writeDictionary(tables, entries.placeTerms(tables), put);
    const patience = MIN_PATIENCE_MS + 3 * (performance.now() - start);
    const ending = await Promise.race([ended, sleep(patience, undefined, { ref: false })]);
    if (!ending || entries.termCount > terms) return ABORT;
    return entries.writeRest(tables, ending, put);
  });
  return outcome !== ABORT;
}

async function commit(): Promise<void> {
  const tables = new Tables(folder);
  try {
    const isWritten = (await tryToCommit(tables)) || ((await ended) !== undefined && (await tryToCommit(tables)));
    port.postMessage(isWritten);
  } finally {
    await tables.root.close();
  }
}

leaveGate();
if (await begun) await insideGate(commit);
port.close();
