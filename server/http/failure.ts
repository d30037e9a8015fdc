import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { type ErrorCode, KgsqlError } from '../../core/runtime/errors.js';
import type { Exchange } from './exchange.js';
import { send } from './respond.js';

export const INTERNAL_ERROR = 'INTERNAL_SERVER_ERROR';

/** The status that proxies log for a client that left before its response. */
export const CLIENT_CLOSED = 499;

const STATUS_BY_CODE: Readonly<Record<ErrorCode, number>> = {
  SYNTAX_ERROR: 400,
  UNDEFINED_FILTER: 400,
  BAD_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  READ_ONLY: 403,
  CONFLICT: 409,
  LIMIT_EXCEEDED: 422,
  INVALID: 422,
  CANCELLED: 503,
  STORE_UNAVAILABLE: 503,
  TIMEOUT: 504,
};

const STATUS_BY_LIMIT: Readonly<Record<string, number>> = {
  maxBodySize: 413,
  maxCommandSize: 413,
  maxDecompressedSize: 413,
  maxRequests: 503,
};

/** Bad input for which HTTP has a more telling status than 400. */
export class HttpError extends KgsqlError {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: OutgoingHttpHeaders = {},
  ) {
    super('BAD_INPUT', message);
  }
}

export function methodNotAllowed(method: string | undefined, allowed: string): HttpError {
  return new HttpError(405, `This address answers ${allowed}, not ${method}.`, { allow: allowed });
}

/** All that a client is told about an internal error. */
export function maskedMessage(requestId: string): string {
  return `An internal error occurred. The service's log has it under request ${requestId}.`;
}

/** Sends the error as GraphQL JSON or as plain text. `undefined` stands for an internal error, which is masked. */
export function sendFailure({ response, id }: Exchange, error: KgsqlError | undefined, asGraphql: boolean): void {
  const { code, message, details } = error ?? { code: INTERNAL_ERROR, message: maskedMessage(id), details: {} };
  if (response.headersSent) {
    abortResponse(response, `${code}: ${message}`);
    return;
  }
  const status = error ? statusOf(error) : 500;
  const headers = {
    ...(error instanceof HttpError && error.headers),
    ...(status === 401 && { 'www-authenticate': 'Bearer' }),
    ...(status === 503 && { 'retry-after': '1' }),
  };
  const body = asGraphql
    ? JSON.stringify({ errors: [{ message, extensions: { code, ...details } }] })
    : `${code}: ${message}\n`;
  send(response, status, asGraphql ? 'application/json' : 'text/plain', body, headers);
}

export function statusOf(error: KgsqlError): number {
  if (error instanceof HttpError) return error.status;
  return STATUS_BY_LIMIT[String(error.details.limit)] ?? STATUS_BY_CODE[error.code];
}

/**
 * Ends a response that has begun, so that no client takes it as complete: the connection closes before the last chunk.
 * A proxy may hide that, so the text also ends in an unclosed quote, which is malformed in every format served.
 */
function abortResponse(response: ServerResponse, reason: string): void {
  if (response.writableEnded) return;
  const line = reason.replace(/["\s]+/g, ' ');
  response.write(`\n"The answer broke off. ${line}\n`, () => response.destroy());
}
