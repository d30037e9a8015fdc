import { Worker, type WorkerOptions } from 'node:worker_threads';

/**
 * Starts a worker on a module, given by its `.js` URL. The worker inherits none of the host program's Node flags, so
 * when running from the TypeScript sources it starts in a script that registers a loader first.
 */
export function startWorker(module: URL, options: WorkerOptions = {}): Worker {
  const entry = import.meta.url.endsWith('.ts') ? new URL('../../scripts/source-thread.js', import.meta.url) : module;
  return new Worker(entry, { ...options, execArgv: [], argv: [module.href] });
}
