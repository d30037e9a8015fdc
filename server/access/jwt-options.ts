import { badInput } from '../../core/runtime/errors.js';

export interface JwtOptions {
  /** The address of a JSON Web Key Set. */
  readonly jwks?: string | undefined;
  /** A secret for HS256. */
  readonly jwtSecret?: string | undefined;
  readonly jwtIssuer?: string | undefined;
  readonly jwtAudience?: string | undefined;
  readonly jwtRolesClaim?: string | undefined;
}

/** `nameOf` gives the name by which the reader knows an option. */
export function checkJwtOptions(
  options: JwtOptions & { readonly rules?: unknown },
  nameOf: (option: string) => string,
): void {
  const { jwks, jwtSecret, jwtIssuer, jwtAudience, jwtRolesClaim, rules } = options;
  const given = Object.entries({ jwks, jwtSecret, jwtIssuer, jwtAudience, jwtRolesClaim }).filter(
    ([, value]) => value !== undefined,
  );
  if (given.length === 0) return;
  const [empty] = given.find(([, value]) => value === '') ?? [];
  if (empty) throw badInput(`${nameOf(empty)} is empty.`);
  const first = nameOf(given[0][0]);
  if (rules === undefined) throw badInput(`${first} needs ${nameOf('rules')}, which say what users may do.`);
  const keys = `${nameOf('jwks')} or ${nameOf('jwtSecret')}`;
  if (jwks === undefined && jwtSecret === undefined) throw badInput(`${first} needs ${keys}.`);
  if (jwks === undefined) return;
  if (jwtSecret !== undefined) throw badInput(`Give ${keys}, not both.`);
  if (!URL.canParse(jwks) || !/^https?:$/.test(new URL(jwks).protocol))
    throw badInput(`${first} is an https: or http: address.`);
  if (jwtIssuer === undefined || jwtAudience === undefined) {
    throw badInput(
      `${first} needs ${nameOf('jwtIssuer')} and ${nameOf('jwtAudience')}, as a provider signs the tokens of other applications with the same keys.`,
    );
  }
}
