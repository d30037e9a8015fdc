import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRulesFile } from '../../server/cli/rules-file.js';
import { temporaryFolder } from '../support/stores.js';

function read(content: string | Buffer) {
  const path = join(temporaryFolder(), 'rules.json');
  writeFileSync(path, content);
  return readRulesFile(path);
}

const withRule = (members: string) => `[{ "allow": "read", "role": "anyone" },\n{ ${members} }]`;

test.each([
  ['', 'The rules are a list of objects'],
  ['{ "rules": [] }', 'The rules are a list of objects'],
  ['[\n{ "allow": "read", }\n]', /rules.json, line 2: /],
  ['["read"]', /In rule 1 of .*rules.json: A rule is an object/],
  [withRule('"allow": "read", "role": "user", "where": "?a ?b ?c", "where": "{}"'), /line 2: "where" is given twice/],
  [withRule('"allow": "read", "role": "user", "were": "?entity :owner ?user"'), /In rule 2 .*Did you mean "where"\?/],
  [withRule('"allow": "read", "deny": "write", "role": "user"'), 'either "allow" or "deny"'],
  [withRule('"role": "user"'), 'either "allow" or "deny"'],
  [withRule('"deny": [], "role": "user"'), '"deny" is "read", "write", or a list of both.'],
  [withRule('"allow": "read"'), '"role" is a name'],
  [withRule('"allow": "read", "role": "user", "where": " "'), '"where" is a pattern'],
  [withRule('"allow": "read", "role": "user", "where": null'), '"where" is a pattern'],
  [withRule('"allow": "read", "role": "user", "where": "# ?entity :owner ?user"'), '"where" is a pattern'],
  [
    withRule('"allow": "read", "role": "user", "where": "?entity :owner"'),
    /In rule 2 .*Syntax error at line 1, column 15/,
  ],
  [withRule('"allow": "read", "role": "user", "where": "?a ?b ?c } LIMIT 0"'), /In rule 2 .*line 1, column 10/],
  [withRule('"allow": "read", "role": "user", "where": "SERVICE <urn:x> { ?a ?b ?c }"'), 'A rule cannot use SERVICE.'],
  [
    withRule('"allow": "read", "role": "user", "where": "?entitiy :owner ?user"'),
    '?entitiy would match anything. Did you mean ?entity?',
  ],
  [
    withRule('"allow": "read", "role": "user", "where": "?u :login ?user MINUS { ?entity :secret true }"'),
    'MINUS does not see ?entity',
  ],
  [
    withRule('"allow": "read", "role": "user", "where": "{ SELECT ?g { ?g :to ?user ; :of ?entity } }"'),
    'A subquery sees ?entity only if',
  ],
  [
    withRule('"allow": "read", "role": "user", "where": "{ SELECT (COUNT(*) AS ?n) { ?entity :p ?o } }"'),
    'A subquery sees ?entity only if',
  ],
  [withRule('"allow": "read", "role": "user", "where": "BIND(1 AS ?user)"'), /In rule 2 .*\?user is a parameter/],
])('a rules file is refused with its place and cause: %s', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.each(['utf8', 'utf16le'] as const)('a rules file may be %s with a byte order mark', async (encoding) => {
  const text =
    '\ufeff[\r\n{ "deny": ["read", "write"], "role": ["rédacteur"], "where": "?entity :a ?entity2, ?users" }\r\n]';
  expect(await read(Buffer.from(text, encoding))).toMatchObject([
    { effect: 'deny', actions: ['read', 'write'], roles: ['rédacteur'] },
  ]);
});
