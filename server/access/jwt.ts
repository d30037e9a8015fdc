import { errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { isRecord } from '../../core/runtime/collections.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { JwtOptions } from './jwt-options.js';
import { KeySet } from './key-set.js';

const PUBLIC_KEY_ALGORITHMS = ['RS', 'PS', 'ES']
  .flatMap((family) => [256, 384, 512].map((bits) => family + bits))
  .concat('EdDSA', 'Ed25519');
/** RFC 7518 asks for a secret as long as the hash. */
const MIN_SECRET_BYTES = 32;
/** Checking a signature takes about as long as a look-up, so a token that has passed is trusted for a little while. */
const TRUSTED_MS = 10_000;
const MAX_TRUSTED_CHARACTERS = 2 ** 23;

export interface User {
  readonly name: string;
  readonly roles: readonly string[];
  /** In milliseconds since 1970. */
  readonly expiresAt: number;
}

/** Gives the user of a JSON Web Token, or throws `UNAUTHENTICATED`. */
export type JwtVerifier = (token: string) => Promise<User>;

/** Nothing if the options name no key. */
export function jwtVerifier(options: JwtOptions, logger: Logger): JwtVerifier | undefined {
  const { jwks, jwtSecret, jwtIssuer: issuer, jwtAudience: audience, jwtRolesClaim = 'roles' } = options;
  if (jwks === undefined && jwtSecret === undefined) return undefined;
  const trusted = new LRUCache<string, { user: User; until: number }>({
    maxSize: MAX_TRUSTED_CHARACTERS,
    sizeCalculation: (_, token) => token.length,
  });
  const keyFor =
    jwks === undefined
      ? secretKey(jwtSecret as string, logger)
      : new KeySet(new URL(jwks), {
          onLoad: () => trusted.clear(),
          onFailure: (reason) => logger.warn({ reason }, 'the key set of --jwks cannot be read'),
        }).keyFor;
  const demands = {
    algorithms: jwks === undefined ? ['HS256'] : PUBLIC_KEY_ALGORITHMS,
    requiredClaims: ['exp', 'sub'],
    ...(issuer !== undefined && { issuer }),
    ...(audience !== undefined && { audience }),
  };

  return async (token) => {
    const known = trusted.get(token);
    if (known && Date.now() < known.until) return known.user;
    const { payload } = await jwtVerify(token, keyFor, demands).catch((error: unknown) => {
      throw error instanceof KgsqlError ? error : refusalOf(error);
    });
    const user = userOf(payload, jwtRolesClaim);
    if (Date.now() >= user.expiresAt) throw tokenExpired();
    trusted.set(token, { user, until: Math.min(user.expiresAt, Date.now() + TRUSTED_MS) });
    return user;
  };
}

export function tokenExpired(): KgsqlError {
  return new KgsqlError('UNAUTHENTICATED', 'The token has expired.');
}

function secretKey(secret: string, logger: Logger): JWTVerifyGetKey {
  const bytes = Buffer.from(secret);
  if (bytes.length < MIN_SECRET_BYTES)
    logger.warn(`a JWT secret of under ${MIN_SECRET_BYTES} bytes can be guessed from any token`);
  const key = crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['verify']);
  return () => key;
}

function userOf(payload: JWTPayload, rolesClaim: string): User {
  const { sub, exp } = payload;
  if (typeof sub !== 'string' || sub === '' || !sub.isWellFormed())
    throw invalid('its "sub" must be the name of a user');
  // A claim's name may be a URL with dots in it, or a path to a nested claim such as `realm_access.roles`.
  const nested = rolesClaim
    .split('.')
    .reduce<unknown>((part, name) => (isRecord(part) && Object.hasOwn(part, name) ? part[name] : undefined), payload);
  const claim = (Object.hasOwn(payload, rolesClaim) ? payload[rolesClaim] : nested) ?? [];
  const roles: unknown[] = Array.isArray(claim) ? claim : [claim];
  if (!roles.every((role) => typeof role === 'string')) throw invalid(`its "${rolesClaim}" must be a list of names`);
  return { name: sub, roles, expiresAt: (exp as number) * 1000 };
}

function refusalOf(error: unknown): KgsqlError {
  if (error instanceof errors.JWTExpired) return tokenExpired();
  if (error instanceof errors.JWTClaimValidationFailed) {
    return invalid(error.reason === 'missing' ? `it has no "${error.claim}"` : `its "${error.claim}" is not accepted`);
  }
  if (error instanceof errors.JOSEAlgNotAllowed) return invalid('its algorithm is not accepted');
  if (error instanceof errors.JWKSNoMatchingKey) return invalid('the key set does not have its key');
  if (error instanceof errors.JWKSMultipleMatchingKeys) return invalid('it has no "kid" to choose a key by');
  if (error instanceof errors.JWSSignatureVerificationFailed) return invalid('its signature is wrong');
  return new KgsqlError('UNAUTHENTICATED', 'The token is not valid.');
}

function invalid(cause: string): KgsqlError {
  return new KgsqlError('UNAUTHENTICATED', `The token is not valid: ${cause}.`);
}
