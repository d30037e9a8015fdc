import { createHash, timingSafeEqual } from 'node:crypto';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';

export type Permission = 'read' | 'write';

/** Tells what the sender of an Authorization header may do, or throws `UNAUTHENTICATED`. */
export type Authenticator = (authorization: string | undefined) => Permission;

/** With no tokens at all, anybody may do anything. */
export function tokenGuard(writeTokens: readonly string[], readTokens: readonly string[]): Authenticator {
  if (writeTokens.length + readTokens.length === 0) return () => 'write';
  if (![...writeTokens, ...readTokens].every((token) => /^[!-~]+$/.test(token))) {
    throw badInput('A token is one or more printable ASCII characters, with no spaces.');
  }
  const writers = writeTokens.map(digest);
  const readers = readTokens.map(digest);

  return (authorization) => {
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined) {
      throw new KgsqlError('UNAUTHENTICATED', 'This service needs a token, sent as "Authorization: Bearer TOKEN".');
    }
    const offered = digest(token);
    const [reads, writes] = [isAmong(offered, readers), isAmong(offered, writers)];
    if (!reads && !writes) throw new KgsqlError('UNAUTHENTICATED', 'The token is not valid.');
    return reads ? 'read' : 'write';
  };
}

/** Digests have one length, so comparing them gives away neither a token's length nor how much of it was right. */
function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

function isAmong(offered: Buffer, digests: readonly Buffer[]): boolean {
  return digests.filter((known) => timingSafeEqual(known, offered)).length > 0;
}
