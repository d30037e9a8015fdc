import { Neo4jError } from 'neo4j-driver';
import { KgsqlError } from '../../../core/runtime/errors.js';

const LOST_CONNECTION = /^(ServiceUnavailable|SessionExpired|ProtocolError|N\/A)$/;
const READ_ONLY = /ReadOnly/;

/** What Neo4j's status codes mean to a user; the first that matches applies. Any other is a bug in kgsql. */
const EXPLANATIONS: readonly (readonly [RegExp, KgsqlError['code'], string])[] = [
  [LOST_CONNECTION, 'STORE_UNAVAILABLE', 'cannot be reached, or the connection to it was cut'],
  [/Security\.Forbidden/, 'FORBIDDEN', 'does not allow its user to do this'],
  [/Security\.CredentialsExpired/, 'STORE_UNAVAILABLE', 'wants its password changed before it is used'],
  [/Security\./, 'STORE_UNAVAILABLE', 'refused the user name or password. Check NEO4J_USERNAME and NEO4J_PASSWORD'],
  [/DatabaseNotFound/, 'STORE_UNAVAILABLE', 'has no database of that name. Check NEO4J_DATABASE'],
  [READ_ONLY, 'READ_ONLY', 'holds a read-only database'],
  [/Memory/, 'LIMIT_EXCEEDED', 'ran out of memory for this request. Ask for less at once, or give it a larger heap'],
  [/Terminated|LockClientStopped|TimedOut/, 'STORE_UNAVAILABLE', 'ended the transaction'],
  [/TransientError|DatabaseError|Cluster\./, 'STORE_UNAVAILABLE', 'could not serve the request'],
];

/** The driver's error in the user's terms. Neo4j's own message stays in `cause`, as it may quote credentials or data. */
export function explainFailure(error: unknown, address: string): unknown {
  if (!(error instanceof Neo4jError)) return error;
  const explanation = EXPLANATIONS.find(([codes]) => codes.test(error.code));
  if (!explanation) return error;
  const [, code, reason] = explanation;
  return new KgsqlError(code, `Neo4j at ${address} ${reason} (${error.code}).`, {}, { cause: error });
}

export function isDriverError(error: unknown): boolean {
  return statusOf(error) !== '';
}

export function isLostConnection(error: unknown): boolean {
  return LOST_CONNECTION.test(statusOf(error));
}

/** Whether the server answered with a refusal, so that it certainly did not do what it was asked. */
export function isRefusal(error: unknown): boolean {
  return /^Neo\.(Client|Transient)Error\.(?!.*Unknown)/.test(statusOf(error));
}

export function isReadOnlyDatabase(error: unknown): boolean {
  return READ_ONLY.test(statusOf(error));
}

/** The status code of a driver's error, whether or not it has been explained. Empty for any other error. */
function statusOf(error: unknown): string {
  const cause = error instanceof KgsqlError ? error.cause : error;
  return cause instanceof Neo4jError ? cause.code : '';
}

export function unknownOutcome(address: string, cause: unknown): KgsqlError {
  const message =
    `Neo4j at ${address} did not confirm the commit, so its outcome is unknown: either all of the changes are ` +
    'stored or none is. Look before you send them again.';
  return new KgsqlError('STORE_UNAVAILABLE', message, { outcome: 'unknown' }, { cause });
}
