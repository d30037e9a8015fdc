import type { DatabaseError } from 'pg';
import { KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { truncate } from '../../../kgsql/syntax/location.js';

const READ_ONLY_TRANSACTION = '25006';
const QUERY_CANCELED = '57014';
const PROTOCOL_VIOLATION = '08P01';
/** The classes for a server that is short of resources or broken. Any other error is the query's own. */
const SERVER_FAULT = /^(53|58|XX)/;
/** To a cursor, a write is just a syntax error, so these tell it from a query with a mistake. */
const WRITE =
  /^\s*(INSERT|UPDATE|DELETE|MERGE|TRUNCATE|CREATE|ALTER|DROP|GRANT|REVOKE|COPY|CALL|DO|SET|LOCK|BEGIN|COMMIT)\b/i;
const COMMENT = /--.*|\/\*[^*]*\*\//g;

/** The driver's message names the host and the user at most, and never the password. */
export function unavailable(error: unknown, name: string): KgsqlError {
  // A host with several addresses fails with an error for each.
  const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return new KgsqlError('STORE_UNAVAILABLE', `The database "${name}" is not available: ${reason}.`, { database: name });
}

/** For a query that the server has refused. */
export function errorOfQuery(error: unknown, name: string, query: string): KgsqlError {
  const { code = '', message, hint, routine } = error as DatabaseError;
  if (SERVER_FAULT.test(code)) return unavailable(error, name);
  const details = { database: name, sqlState: code };
  const subject = `The query "${truncate(query)}" of the database "${name}"`;
  const isWrite =
    code === READ_ONLY_TRANSACTION ||
    (routine === 'transformDeclareCursorStmt' && code === '0A000') ||
    WRITE.test(query.replace(COMMENT, ' '));
  if (isWrite) return new KgsqlError('READ_ONLY', `${subject} would write, and sql only reads.`, details);
  const reason =
    code === PROTOCOL_VIOLATION
      ? message.replace(
          /^bind message supplies (\d+) parameters?, but prepared statement "" requires/,
          'sql gives it $1 values, but it takes',
        )
      : message;
  const full = `${subject} failed: ${reason}.${hint ? ` ${hint}` : ''}`;
  return new KgsqlError(code === QUERY_CANCELED ? 'TIMEOUT' : 'BAD_INPUT', full, details);
}
