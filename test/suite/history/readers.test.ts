import { graphql } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { run } from '../../support/commands.js';
import { apiWith } from '../graphql/support.js';

const SECRET = 'GRAPH :quokkaFiles { :quokka [:quokkaId :quokkaCode] "Quokka" ; a :QuokkaKind ; :p :a }';
const PRESENT = `{
  ${['quokka', 'quokkaId', 'quokkaCode', 'quokkaFiles'].map((name) => `${name}: node(id: ":${name}") { __typename }`)}
  literal: node(id: "\\"Quokka\\"") { __typename }
  statement(id: ":quokkaId") { id }
  nodes(search: "quok") { totalCount nodes { id } }
  types { nodes { iri } }
  type(id: ":QuokkaKind") { iri }
  completions(text: "quok") { id }
  graphs { id }
  a: node(id: ":a") { incoming { totalCount } }
  kgsql(query: "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g {} } }") { rows }
}`;

test('a reader cannot tell a deleted statement from one that never was, though the log keeps it', async () => {
  const { engine } = await apiWith(':a :p 1');
  const schema = createSchema(engine);
  const ask = (source: string) => graphql({ schema, source, contextValue: { kgsql: { readOnly: true } } });
  const before = await ask(PRESENT);
  expect(before.errors).toBeUndefined();
  await run(engine, `INSERT DATA { ${SECRET} }`);
  expect(await ask(PRESENT)).not.toEqual(before);
  await run(engine, 'DROP GRAPH :quokkaFiles');
  expect(await ask(PRESENT)).toEqual(before);

  for (const source of [
    '{ commit { number } }',
    '{ commits { totalCount } }',
    '{ node(id: ":a") { history { totalCount } } }',
    'query @asOf(commit: 2) { graphs { id } }',
    'query @asOf(time: "2999-01-01") { graphs { id } }',
  ])
    expect((await ask(source)).errors?.[0].extensions.code, source).toBe('FORBIDDEN');
});
