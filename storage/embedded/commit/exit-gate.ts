// `process.exit` kills all workers at once, and lmdb-js deadlocks or aborts if a worker is killed while it loads the
// library or holds a transaction. So a worker does those things in a critical section, its "gate": on exit the main
// thread asks each worker to abort, waits until it has left its gate, and shuts the gate so that it cannot enter again.
import { type Worker, type WorkerOptions, workerData } from 'node:worker_threads';
import { startWorker } from '../../../core/runtime/start-worker.js';

const INSIDE = 0;
const OUTSIDE = 1;
const SHUT = 2;
/** How often the abort is repeated, since a worker may go straight into its next transaction. */
const RETRY_MS = 10;

/** For each gate, a function that tells its worker to abort its transaction. */
const watched = new Map<Int32Array, () => void>();

export function sharedInteger(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** The thread starts inside its gate, and must call `leaveGate` once it has loaded. */
export function startGatedWorker(module: URL, options: WorkerOptions, abort: () => void): Worker {
  const gate = sharedInteger();
  const worker = startWorker(module, { ...options, workerData: { ...options.workerData, gate } });
  if (watched.size === 0) process.on('exit', shutGates);
  watched.set(gate, abort);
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
  for (const [gate, abort] of watched) {
    while (Atomics.compareExchange(gate, 0, OUTSIDE, SHUT) === INSIDE) {
      abort();
      Atomics.wait(gate, 0, INSIDE, RETRY_MS);
    }
  }
}
