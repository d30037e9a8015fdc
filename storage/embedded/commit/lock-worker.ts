// The other end of a `LockThread`. It says so when it holds the lock, and when it has closed the lock's file.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ABORT, open, type RootDatabase } from 'lmdb';
import { insideGate, leaveGate } from './exit-gate.js';
import type { LockOrder } from './lock-thread.js';

const { isOver } = workerData as { readonly isOver: Int32Array };
const port = parentPort as MessagePort;
let environment: RootDatabase | undefined;
let lastOrder = Promise.resolve();

function hold(path: string): void {
  environment ??= open({ path, noSubdir: true, noSync: true, overlappingSync: false });
  environment.transactionSync(() => {
    port.postMessage('held');
    Atomics.wait(isOver, 0, 0);
    Atomics.store(isOver, 0, 0);
    return ABORT;
  });
}

async function close(): Promise<void> {
  await environment?.close();
  environment = undefined;
  port.postMessage('closed');
}

port.on('message', (order: LockOrder) => {
  lastOrder = lastOrder.then(() => insideGate(() => (order === 'close' ? close() : hold(order.path))));
});
leaveGate();
