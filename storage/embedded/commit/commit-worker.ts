// The worker of a `CommitThread`. It posts whether the commit is on disk, and throws if writing fails.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { reopenEnvironment } from '../lmdb/environment.js';
import { appendingPut, parseState, stateRecord, Tables } from '../tables.js';
import { CommitEntries, type CommitTail } from './commit-entries.js';
import type { CommitMessage, CommitWorkerData } from './commit-thread.js';
import { insideGate, leaveGate } from './exit-gate.js';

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

function followsLatestCommit(tables: Tables): boolean {
  const { namespace, nextTerm, nextPage } = parseState(stateRecord((key) => tables.meta.get(key)) as string);
  return namespace === before.namespace && nextTerm === before.nextTerm && nextPage === before.nextPage;
}

/** Works out the dictionary's entries while the main thread still builds the pages, and again if more terms came. */
async function commit(): Promise<void> {
  const tables = new Tables(folder, reopenEnvironment(folder));
  try {
    const { terms } = entries;
    const early = followsLatestCommit(tables) ? { count: terms.count, write: terms.prepare(tables) } : undefined;
    tables.root.resetReadTxn();
    const tail = await ended;
    if (!tail) return;
    const isWritten = tables.root.transactionSync(() => {
      if (!followsLatestCommit(tables)) return false;
      const writeTerms = early?.count === terms.count ? early.write : terms.prepare(tables);
      writeTerms(appendingPut);
      entries.writePagesAndMeta(tables, tail, appendingPut);
      return true;
    });
    port.postMessage(isWritten);
  } finally {
    await tables.root.close();
  }
}

leaveGate();
if (await begun) await insideGate(commit);
port.close();
