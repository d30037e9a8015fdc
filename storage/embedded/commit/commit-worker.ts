// The worker of a `CommitThread`. It posts whether the commit is on disk, and throws if writing fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ABORT } from 'lmdb';
import { reopenEnvironment } from '../lmdb/environment.js';
import { appendingPut, parseState, stateRecord, Tables } from '../tables.js';
import { CommitEntries, type CommitTail } from './commit-entries.js';
import type { CommitMessage, CommitWorkerData } from './commit-thread.js';
import { insideGate, leaveGate } from './exit-gate.js';

const MIN_WAIT_MS = 250;

const { folder, before } = workerData as CommitWorkerData;
const port = parentPort as MessagePort;
const entries = new CommitEntries(before);

let begin: (isWanted: boolean) => void;
let end: (tail: CommitTail | undefined) => void;
const begun = new Promise<boolean>((resolve) => {
  begin = resolve;
});
/** Resolves to `undefined` if the write has failed. */
const ended = new Promise<CommitTail | undefined>((resolve) => {
  end = resolve;
});

port.on('message', (message: CommitMessage) => {
  if (message.kind === 'terms') for (const term of message.terms) entries.terms.add(term);
  else if (message.kind === 'pages') entries.addPages(message.pages);
  else begin(message.kind !== 'stop');
  if (message.kind === 'end') end(message.tail);
  if (message.kind === 'stop') end(undefined);
});

/**
 * Writes the dictionary while the main thread still builds the pages, then waits for those and writes them too.
 * It aborts, for the caller to retry, if terms arrived after the dictionary was written. It also aborts if the pages take
 * too long: opening the store for writing blocks during this transaction, so the main thread may be waiting for this one.
 */
async function tryToCommit(tables: Tables): Promise<boolean> {
  const outcome = await tables.root.transactionSync(async () => {
    const { namespace, nextTerm, nextPage } = parseState(stateRecord((key) => tables.meta.get(key)) as string);
    const followsLatestCommit =
      namespace === before.namespace && nextTerm === before.nextTerm && nextPage === before.nextPage;
    if (!followsLatestCommit) return ABORT;
    const [start, terms] = [performance.now(), entries.terms.count];
    entries.terms.prepare(tables)(appendingPut);
    const maxWaitMs = MIN_WAIT_MS + 3 * (performance.now() - start);
    const tail = await Promise.race([ended, sleep(maxWaitMs, undefined, { ref: false })]);
    if (!tail || entries.terms.count > terms) return ABORT;
    return entries.writePagesAndMeta(tables, tail, appendingPut);
  });
  return outcome !== ABORT;
}

async function commit(): Promise<void> {
  const tables = new Tables(folder, reopenEnvironment(folder));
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
