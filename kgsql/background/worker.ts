import { parentPort } from 'node:worker_threads';
import { type ErrorCode, type ErrorDetails, KgsqlError } from '../../core/runtime/errors.js';
import { JOBS, type JobName } from './jobs.js';
import { toPieces } from './pieces.js';

export interface Order {
  readonly name: JobName;
  readonly args: readonly unknown[];
}

export type Reply =
  | { readonly pieces: readonly Uint8Array[] }
  | { readonly refusal: readonly [ErrorCode, string, ErrorDetails] }
  | { readonly fault: unknown };

function carryOut({ name, args }: Order): Reply {
  try {
    return { pieces: toPieces(Reflect.apply(JOBS[name], undefined, args)) };
  } catch (error) {
    return error instanceof KgsqlError ? { refusal: [error.code, error.message, error.details] } : { fault: error };
  }
}

parentPort?.on('message', (order: Order) => {
  const reply = carryOut(order);
  parentPort?.postMessage(reply, 'pieces' in reply ? reply.pieces.map(({ buffer }) => buffer as ArrayBuffer) : []);
});
