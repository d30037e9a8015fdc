// An exit ends all threads at once, and lmdb-js deadlocks or aborts if one is ended while it loads or in a transaction.
// So a thread does those things inside a gate, at which an exiting process first waits for it to come out.
import { type Worker, type WorkerOptions, workerData } from 'node:worker_threads';
import { startWorker } from '../../../core/runtime/start-worker.js';

const INSIDE = 0;
const OUTSIDE = 1;
const SHUT = 2;
/** A thread may have gone straight into its next transaction. */
const RETRY_MS = 10;

/** For each gate, what tells its thread to give its transaction up. */
const watched = new Map<Int32Array, () => void>();

export function sharedInteger(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** The thread starts inside its gate, and must call `leaveGate` once it has loaded. */
export function startGatedWorker(module: URL, options: WorkerOptions, giveUp: () => void): Worker {
  const gate = sharedInteger();
  const worker = startWorker(module, { ...options, workerData: { ...options.workerData, gate } });
  if (watched.size === 0) process.on('exit', shutGates);
  watched.set(gate, giveUp);
  return worker.once('exit', () => {
    watched.delete(gate);
    if (watched.size === 0) process.off('exit', shutGates);
  });
}

export function leaveGate(): void {
  Atomics.store(workerData.gate, 0, OUTSIDE);
  Atomics.notify(workerData.gate, 0);
}

/** Does the work, unless the process is exiting. */
export async function insideGate(work: () => unknown): Promise<void> {
  if (Atomics.compareExchange(workerData.gate, 0, OUTSIDE, INSIDE) !== OUTSIDE) return;
  try {
    await work();
  } finally {
    leaveGate();
  }
}

function shutGates(): void {
  for (const [gate, giveUp] of watched) {
    while (Atomics.compareExchange(gate, 0, OUTSIDE, SHUT) === INSIDE) {
      giveUp();
      Atomics.wait(gate, 0, INSIDE, RETRY_MS);
    }
  }
}
