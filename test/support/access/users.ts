import { SignJWT } from 'jose';
import { readRules } from '../../../kgsql/access/rules/read-rules.js';
import type { Caller } from '../../../kgsql/access/rules/rule.js';
import type { Asker } from './model.js';

export const SECRET = 'a secret that is long enough for HS256';

export const OWNER_RULES = [
  { allow: 'read', role: 'anyone', where: '?entity a :Part' },
  { allow: ['read', 'write'], role: 'user', where: '?entity :owner ?user' },
  { deny: 'read', role: 'anyone', where: 'FILTER(?predicate = :informant)' },
];

export const rulesOf = (list: unknown) => readRules(list, 'the test');

export const rulesFor = ({ rules }: Asker) =>
  rulesOf(rules.map(({ effect, action, role, where }) => ({ [effect]: action, role, where })));

export const as = (
  user: string | undefined,
  rules: unknown = OWNER_RULES,
  more?: Partial<Caller>,
): { caller: Caller } => ({
  caller: { rules: rulesOf(rules), user, ...more },
});

export function tokenFor(sub: string, claims: object = {}): Promise<string> {
  return new SignJWT({ sub, exp: Math.floor(Date.now() / 1000) + 3600, ...claims })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(Buffer.from(SECRET));
}

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
