import { parentPort } from 'node:worker_threads';
import { type ErrorCode, type ErrorDetails, KgsqlError } from '../../core/runtime/errors.js';
import { JOBS, type JobName } from './jobs.js';
import { toPieces } from './pieces.js';

export interface JobRequest {
  readonly name: JobName;
  readonly args: readonly unknown[];
}

export type JobReply =
  | { readonly pieces: readonly Uint8Array[] }
  | { readonly userError: readonly [ErrorCode, string, ErrorDetails] }
  | { readonly fault: unknown };

function runJob({ name, args }: JobRequest): JobReply {
  try {
    return { pieces: toPieces(Reflect.apply(JOBS[name], undefined, args)) };
  } catch (error) {
    return error instanceof KgsqlError ? { userError: [error.code, error.message, error.details] } : { fault: error };
  }
}

parentPort?.on('message', (request: JobRequest) => {
  const reply = runJob(request);
  parentPort?.postMessage(reply, 'pieces' in reply ? reply.pieces.map(({ buffer }) => buffer as ArrayBuffer) : []);
});
