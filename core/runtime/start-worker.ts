import { Worker, type WorkerOptions } from 'node:worker_threads';

/**
 * Starts a thread on a module, which is named as an import would name it. The thread gets none of the host program's
 * flags, and so no loader: where the sources run unbuilt, it needs one of its own.
 */
export function startWorker(module: URL, options: WorkerOptions = {}): Worker {
  const entry = import.meta.url.endsWith('.ts') ? new URL('../../scripts/source-thread.js', import.meta.url) : module;
  return new Worker(entry, { ...options, execArgv: [], argv: [module.href] });
}
