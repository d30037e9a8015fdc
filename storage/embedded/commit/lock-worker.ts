// The worker of a `LockThread`. It posts a message once it holds the lock, and once it has closed the lock's file.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ABORT, open, type RootDatabase } from 'lmdb';
import { insideGate, leaveGate } from './exit-gate.js';
import type { LockRequest } from './lock-thread.js';

const { isReleased } = workerData as { readonly isReleased: Int32Array };
const port = parentPort as MessagePort;
let environment: RootDatabase | undefined;
let lastRequest = Promise.resolve();

function hold(path: string): void {
  environment ??= open({ path, noSubdir: true, noSync: true, overlappingSync: false });
  environment.transactionSync(() => {
    port.postMessage('held');
    Atomics.wait(isReleased, 0, 0);
    Atomics.store(isReleased, 0, 0);
    return ABORT;
  });
}

async function close(): Promise<void> {
  await environment?.close();
  environment = undefined;
  port.postMessage('closed');
}

port.on('message', (request: LockRequest) => {
  lastRequest = lastRequest.then(() => insideGate(() => (request === 'close' ? close() : hold(request.path))));
});
leaveGate();
