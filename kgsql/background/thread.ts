import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Budget } from '../../storage/budget.js';
import { KgsqlError } from '../../storage/errors.js';
import { limitExceeded, MACHINE_MEMORY } from '../../storage/limits.js';
import type { JOBS, JobName } from './jobs.js';
import { fromPieces } from './pieces.js';
import type { Order, Reply } from './worker.js';

/** Each job may take all the memory of a request, so a small machine runs few at once. */
const MOST_THREADS = Math.max(1, Math.min(4, Math.floor(MACHINE_MEMORY / 2 ** 31)));
/** Ending a thread is what gives its memory back. */
const LONGEST_IDLE_MS = 10_000;

type Job<Name extends JobName> = (typeof JOBS)[Name];

const idle: { readonly worker: Worker; readonly timer: NodeJS.Timeout }[] = [];
/** The jobs in order of arrival, each as the function that starts it. The first `MOST_THREADS` have started. */
const queue: (() => void)[] = [];

/** Does work that cannot pause on another thread, which is ended if the request times out or is cancelled. */
export async function inBackground<Name extends JobName>(
  name: Name,
  args: Parameters<Job<Name>>,
  budget: Budget,
): Promise<ReturnType<Job<Name>>> {
  budget.check();
  const reply = await inTurn(() => ask({ name, args }, budget), budget);
  if ('refusal' in reply) throw new KgsqlError(...reply.refusal);
  if ('fault' in reply) throw reply.fault;
  return (await fromPieces(reply.pieces, budget)) as ReturnType<Job<Name>>;
}

async function inTurn<T>(work: () => Promise<T>, budget: Budget): Promise<T> {
  let start = (): void => {};
  const turn = new Promise<void>((resolve) => {
    start = resolve;
  });
  if (queue.push(start) <= MOST_THREADS) start();
  try {
    await budget.race(turn);
    return await work();
  } finally {
    queue.splice(queue.indexOf(start), 1);
    queue[MOST_THREADS - 1]?.();
  }
}

async function ask(order: Order, budget: Budget): Promise<Reply> {
  const worker = takeWorker();
  try {
    worker.postMessage(order);
    const [reply] = await budget.race(once(worker, 'message'));
    rest(worker);
    return reply;
  } catch (error) {
    void worker.terminate();
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isOutOfMemory ? limitExceeded('maxMemory', budget.limits.maxMemory) : error;
  }
}

/** The one that worked last, as it may remember something that its request needs again. */
function takeWorker(): Worker {
  const resting = idle.pop();
  clearTimeout(resting?.timer);
  return resting?.worker ?? startWorker();
}

function rest(worker: Worker): void {
  const timer = setTimeout(() => void idle.shift()?.worker.terminate(), LONGEST_IDLE_MS).unref();
  idle.push({ worker, timer });
}

/** A thread does not inherit the loader that runs the sources unbuilt, nor should it the flags of the host program. */
function startWorker(): Worker {
  const isSource = import.meta.url.endsWith('.ts');
  const entry = new URL(isSource ? '../../scripts/source-worker.js' : './worker.js', import.meta.url);
  const worker = new Worker(entry, { execArgv: [] });
  // While a job runs, the timer of its request keeps the process alive.
  worker.unref();
  return worker;
}
