import { createHash, timingSafeEqual } from 'node:crypto';
import { badInput } from '../../core/runtime/errors.js';

export type Permission = 'read' | 'write';

/** Tells what one of the service's own tokens may do. Any other token gives nothing. */
export function serviceTokens(
  writeTokens: readonly string[],
  readTokens: readonly string[],
): (token: string) => Permission | undefined {
  if (![...writeTokens, ...readTokens].every((token) => /^[!-~]+$/.test(token))) {
    throw badInput('A token is one or more printable ASCII characters, with no spaces.');
  }
  const writers = writeTokens.map(digest);
  const readers = readTokens.map(digest);

  return (token) => {
    const offered = digest(token);
    const [reads, writes] = [isAmong(offered, readers), isAmong(offered, writers)];
    return reads ? 'read' : writes ? 'write' : undefined;
  };
}

/** Digests have one length, so comparing them gives away neither a token's length nor how much of it was right. */
function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

function isAmong(offered: Buffer, digests: readonly Buffer[]): boolean {
  return digests.filter((known) => timingSafeEqual(known, offered)).length > 0;
}
