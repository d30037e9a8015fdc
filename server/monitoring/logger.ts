import cluster from 'node:cluster';
import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from 'pino';

/** Lines are written in batches, off the path of a request, and dropped if nobody reads them. */
const BATCHED = { sync: false, minLength: 8192, periodicFlush: 100, maxLength: 16 * 2 ** 20 };

/** Logs to standard output: JSON lines, or on a terminal plain sentences and by default only warnings and errors. */
export function createLogger(level: string | undefined, isTerminal: boolean, log = logDestination(isTerminal)): Logger {
  return pino(
    {
      level: level ?? (isTerminal ? 'warn' : 'info'),
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    log,
  );
}

export function logDestination(isTerminal: boolean): DestinationStream {
  if (isTerminal) return terminal;
  const log = destination(BATCHED);
  // A worker exits at once when its supervisor dies. Pino would then try for ever to write its last lines to it.
  process.prependOnceListener('exit', () => {
    if (cluster.worker && !process.connected && !cluster.worker.exitedAfterDisconnect) log.destroy();
  });
  return log;
}

const terminal: DestinationStream = {
  write(line: string): void {
    const { time, msg, method, path, status, milliseconds, code, command, err, requestId } = JSON.parse(line);
    const request = method && `${method} ${path} ${status} in ${milliseconds} ms`;
    const summary = [new Date(time).toLocaleTimeString(), msg, request, code, requestId && `(${requestId})`];
    const text = [summary.filter(Boolean).join('  '), command, err?.stack].filter(Boolean).join('\n');
    process.stdout.write(`${text.replace(/[^\P{Cc}\n\t]/gu, '').replaceAll('\n', '\n    ')}\n`);
  },
};
