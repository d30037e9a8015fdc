import { type ExecutionResult, type FormattedExecutionResult, GraphQLError, type GraphQLFormattedError } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { ServiceRequest } from '../http/exchange.js';
import { INTERNAL_ERROR, maskedMessage } from '../http/failure.js';

/** What Yoga puts in the `http` extension of an error that should decide the status of the response. */
interface HttpExtension {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  /** The GraphQL over HTTP specification asks for this status only with `application/graphql-response+json`. */
  readonly spec?: boolean;
}

/** A result as its client may see it. Its errors are recorded for the request, and internal ones are masked. */
export function formatResult(result: ExecutionResult, request: ServiceRequest): FormattedExecutionResult {
  const { errors, ...rest } = result;
  if (!errors) return rest;
  const logged = new Set<unknown>();
  const formatted = errors.map((error): GraphQLFormattedError => {
    const { extensions: { http: _http, ...extensions } = {}, ...shown } = error.toJSON();
    const cause = causeOf(error);
    if (cause instanceof KgsqlError) {
      return { ...shown, message: cause.message, extensions: { code: cause.code, ...cause.details } };
    }
    if (cause instanceof GraphQLError || extensions.code === 'GRAPHQL_VALIDATION_FAILED') {
      return Object.keys(extensions).length > 0 ? { ...shown, extensions } : shown;
    }
    if (!logged.has(cause)) request.report(cause);
    logged.add(cause);
    return { ...shown, message: maskedMessage(request.id), extensions: { code: INTERNAL_ERROR } };
  });
  const code = formatted.find(({ extensions }) => extensions?.code)?.extensions?.code;
  if (typeof code === 'string') request.errorCode ??= code;
  return { errors: formatted, ...rest };
}

/** The result of an operation that could not start or go on. Such a result has no `data`, not even null. */
export function failedResult(error: unknown): ExecutionResult {
  if (error instanceof GraphQLError) return { errors: [error] };
  const originalError = error instanceof Error ? error : new Error(String(error));
  return { errors: [new GraphQLError(originalError.message, { originalError })] };
}

/** With `isLenient`, a request that is well-formed gets 200 even if its document is not valid. */
export function responseHeadOf(
  { errors = [] }: ExecutionResult,
  isLenient: boolean,
): { status: number; headers: Record<string, string> } {
  const head = { status: 200, headers: {} };
  for (const { extensions } of errors) {
    const { status = 200, headers, spec } = (extensions.http ?? {}) as HttpExtension;
    Object.assign(head.headers, headers);
    // Yoga adds `originalError` when the body is not JSON at all.
    if (!(isLenient && spec && !extensions.originalError)) head.status = Math.max(head.status, status);
  }
  return head;
}

function causeOf(error: Error): Error {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}
