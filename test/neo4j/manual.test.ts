import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cypher, wipedNeo4j } from '../support/neo4j.js';
import { runCli } from '../support/service.js';

const page = readFileSync(new URL('../../docs/neo4j.md', import.meta.url), 'utf8');

test("the Cypher in docs/neo4j.md reads what the page's command wrote", async () => {
  const [, command] = /```sh\nkgsql query --neo4j \S+ '(.*)'\n```/.exec(page)!;
  const { neo4j } = await wipedNeo4j();
  expect(await runCli(['query', '--neo4j', neo4j, command])).toMatchObject({ code: 0 });
  expect(await cypher(/```cypher\n([^`]*)```/.exec(page)![1])).toEqual([
    { supplier: 'urn:kgsql:default:acme', part: 'urn:kgsql:default:bolt', quantity: 300 },
  ]);
});
