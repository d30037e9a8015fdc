export type ErrorCode =
  | 'SYNTAX_ERROR'
  | 'UNDEFINED_FILTER'
  | 'BAD_INPUT'
  | 'CONFLICT'
  | 'READ_ONLY'
  | 'INVALID'
  | 'LIMIT_EXCEEDED'
  | 'TIMEOUT'
  | 'CANCELLED'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'STORE_UNAVAILABLE';

type DetailRecord = Readonly<Record<string, string | null>>;

export type ErrorDetails = Readonly<Record<string, string | number | readonly string[] | readonly DetailRecord[]>>;

/** A failure whose message is meant for the user. Any other error is a fault of ours, to be logged and masked. */
export class KgsqlError extends Error {
  override readonly name = 'KgsqlError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Facts for programs, such as `line` and `column`. They become GraphQL's `extensions`. */
    readonly details: ErrorDetails = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function badInput(message: string, details?: ErrorDetails): KgsqlError {
  return new KgsqlError('BAD_INPUT', message, details);
}

export function hasCode(error: unknown, code: ErrorCode): error is KgsqlError {
  return error instanceof KgsqlError && error.code === code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
