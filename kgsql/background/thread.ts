import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import { MACHINE_MEMORY, scaledToMemory } from '../../core/runtime/memory.js';
import { shortOfMemory } from '../../core/runtime/memory-pool.js';
import { startWorker } from '../../core/runtime/start-worker.js';
import type { JOBS, JobName } from './jobs.js';
import { fromPieces } from './pieces.js';
import type { JobReply, JobRequest } from './worker.js';

/** Each job may take all the memory of a request, so a small machine runs few at once. */
const MAX_THREADS = Math.max(1, Math.min(4, Math.floor(MACHINE_MEMORY / 2 ** 31)));
/** V8 lets garbage pile up to near a heap's limit, so the limits are set to fit the machine. */
const THREAD_HEAP = {
  maxOldGenerationSizeMb: Math.floor(MACHINE_MEMORY / 4 / MAX_THREADS / 2 ** 20),
  maxYoungGenerationSizeMb: scaledToMemory(48),
};
/** An idle thread is ended after this long, since only that frees its memory. */
const MAX_IDLE_MS = 10_000;

type Job<Name extends JobName> = (typeof JOBS)[Name];

const idle: { readonly worker: Worker; readonly timer: NodeJS.Timeout }[] = [];
/** The jobs in order of arrival, each as the function that starts it. The first `MAX_THREADS` have started. */
const queue: (() => void)[] = [];

/** Does work that cannot pause on another thread, which is ended if the request times out or is cancelled. */
export async function inBackground<Name extends JobName>(
  name: Name,
  args: Parameters<Job<Name>>,
  budget: Budget,
): Promise<ReturnType<Job<Name>>> {
  budget.check();
  const reply = await whenThreadIsFree(() => runOnWorker({ name, args }, budget), budget);
  if ('userError' in reply) throw new KgsqlError(...reply.userError);
  if ('fault' in reply) throw reply.fault;
  return (await fromPieces(reply.pieces, budget)) as ReturnType<Job<Name>>;
}

export function endIdleThreads(): void {
  for (const { worker, timer } of idle.splice(0)) {
    clearTimeout(timer);
    void worker.terminate();
  }
}

async function whenThreadIsFree<T>(work: () => Promise<T>, budget: Budget): Promise<T> {
  let start = (): void => {};
  const turn = new Promise<void>((resolve) => {
    start = resolve;
  });
  if (queue.push(start) <= MAX_THREADS) start();
  try {
    await budget.race(turn);
    return await work();
  } finally {
    queue.splice(queue.indexOf(start), 1);
    queue[MAX_THREADS - 1]?.();
  }
}

async function runOnWorker(request: JobRequest, budget: Budget): Promise<JobReply> {
  const worker = takeWorker();
  try {
    worker.postMessage(request);
    const [reply] = await budget.race(once(worker, 'message'));
    keepIdle(worker);
    return reply;
  } catch (error) {
    void worker.terminate();
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isOutOfMemory ? shortOfMemory() : error;
  }
}

/** Prefers the most recently used worker, whose caches may serve the same request again. */
function takeWorker(): Worker {
  const entry = idle.pop();
  clearTimeout(entry?.timer);
  return entry?.worker ?? newWorker();
}

function keepIdle(worker: Worker): void {
  const timer = setTimeout(() => void idle.shift()?.worker.terminate(), MAX_IDLE_MS).unref();
  idle.push({ worker, timer });
}

function newWorker(): Worker {
  const worker = startWorker(new URL('worker.js', import.meta.url), { resourceLimits: THREAD_HEAP });
  // While a job runs, the timer of its request keeps the process alive.
  worker.unref();
  return worker;
}
