import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openStore } from '../../storage/open.js';
import { cypher, wipedNeo4j } from '../support/neo4j.js';
import {
  budget,
  byId,
  change,
  collect,
  contents,
  reading,
  statement,
  storeAt,
  storeWith,
  TANGLE,
  term,
} from '../support/store-contract.js';

const INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';
const STRING = 'http://www.w3.org/2001/XMLSchema#string';
const LONG = `"${'Très long. '.repeat(50)}"`;
const MINTED = 'urn:kgsql:00112233445566778899aabb:0';

const STATEMENTS = [
  statement('urn:x:fredBloggs', 'urn:x:age', `"42"^^${INTEGER}`, MINTED),
  statement(MINTED, 'urn:x:note', LONG, 'urn:x:e2', 'urn:x:g'),
];

/** Format 1, as stores in the field hold it. This text never changes. */
const FORMAT_1 = `
  CREATE (:KgsqlStore {name: 'kgsql', format: 1, datatypes: ['${INTEGER}', '${STRING}'], prefixes: '{"x":"urn:x:"}'})
  CREATE (fred:KgsqlTerm {key: 'urn:x:fredBloggs', nameWords: 'fredbloggs fred bloggs'})
  CREATE (age:KgsqlTerm {key: '"42"^^${INTEGER}'})
  CREATE (long:KgsqlTerm {key: $hash, term: '${LONG}', textWords: 'tres long'})
  CREATE (:KgsqlTerm {key: 'urn:x:age', nameWords: 'age'}), (:KgsqlTerm {key: 'urn:x:note', nameWords: 'note'})
  CREATE (:KgsqlTerm {key: 'urn:x:g', nameWords: 'g'})
  CREATE (e1:KgsqlTerm:KgsqlStatement:Statement
    {key: '${MINTED}', subject: fred.key, predicate: 'urn:x:age', object: age.key, number: 42.0})
  CREATE (e2:KgsqlTerm:KgsqlStatement:Statement
    {key: 'urn:x:e2', nameWords: 'e2', subject: e1.key, predicate: 'urn:x:note', object: $hash, graph: 'urn:x:g'})
  CREATE (fred)<-[:SUBJECT]-(e1)-[:OBJECT]->(age), (e1)<-[:SUBJECT]-(e2)-[:OBJECT]->(long)`;

async function formatOne() {
  const location = await wipedNeo4j();
  await cypher(FORMAT_1, { hash: `#${createHash('sha256').update(LONG).digest('hex')}` });
  return location;
}

async function everyNode() {
  const nodes = await cypher(`MATCH (n) RETURN labels(n) AS labels, properties(n) AS properties,
    COLLECT { MATCH (n)-[r]->(m) RETURN [type(r), m.key] ORDER BY type(r) } AS links ORDER BY n.key`);
  return nodes.map((node) => ({ ...node, labels: node.labels.sort() }));
}

test('a store of format 1 opens', async () => {
  const store = await storeAt(await formatOne());
  expect(await contents(store)).toEqual(byId(STATEMENTS));
  await reading(store, async (snapshot) => {
    expect(await snapshot.settings('prefixes')).toEqual(new Map([['x', 'urn:x:']]));
    const [[found]] = await collect(snapshot.findByWord('text', 'tre'));
    expect(snapshot.terms.termOf(found)).toBe(LONG);
  });
  expect(await store.check(budget())).toEqual({ statements: 2, faults: [] });
});

test('what is written is format 1, node for node', async () => {
  await formatOne();
  const expected = await everyNode();
  const store = await storeWith(STATEMENTS);
  await store.write(budget(), (transaction) => transaction.set('prefixes', 'x', 'urn:x:'));
  expect(await everyNode()).toEqual(expected);
});

test('a newer format is refused, by a store that is already open too', async () => {
  const location = await formatOne();
  const store = await storeAt(location);
  await cypher('MATCH (store:KgsqlStore) SET store.format = 2');
  await expect(openStore(location)).rejects.toThrow(/format 2.*up to 1/);
  await expect(openStore(location)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
  await expect(change(store, STATEMENTS, [])).rejects.toThrow(/format 2/);
});

test('stores that open at once make one set of indexes and one lock', async () => {
  const location = await wipedNeo4j();
  await cypher('DROP INDEX kgsql_object IF EXISTS');
  await cypher('DROP CONSTRAINT kgsql_store IF EXISTS');
  const [store] = await Promise.all([1, 2, 3].map(() => storeAt(location)));
  expect(await store.check(budget())).toEqual({ statements: 0, faults: [] });
  expect(await cypher('MATCH (n) RETURN labels(n) AS labels')).toEqual([{ labels: ['KgsqlStore'] }]);
});

test('an open store sets up a database that was replaced by an empty one', async () => {
  const store = await storeWith(TANGLE);
  await wipedNeo4j();
  await cypher('DROP INDEX kgsql_words');
  // As long as the quickest restore.
  await sleep(2000);
  expect(await reading(store, (snapshot) => collect(snapshot.findByWord('text', 'a')))).toEqual([]);
  expect(await store.check(budget())).toEqual({ statements: 0, faults: [] });
});

test("deleting every statement leaves no term's node behind", async () => {
  const store = await storeWith(TANGLE);
  for (const each of TANGLE) await change(store, [each], []);
  expect(await cypher('MATCH (n) RETURN labels(n) AS labels')).toEqual([{ labels: ['KgsqlStore'] }]);
});

test("other people's nodes and relationships are neither seen nor touched", async () => {
  const store = await storeWith(TANGLE);
  const twin = { ...TANGLE[0], key: TANGLE[0].id, graph: term('g') };
  await cypher(
    `MATCH (ours:KgsqlTerm {key: $twin.subject}) CREATE (a:Statement $twin)-[:SUBJECT]->(ours), (:Statement $twin)-[:OBJECT]->(a)`,
    { twin },
  );
  expect(await contents(store)).toEqual(byId(TANGLE));
  await change(store, TANGLE, []);
  expect(await store.check(budget())).toEqual({ statements: 0, faults: [] });
  expect(await cypher('MATCH (n:Statement)-->() RETURN properties(n) AS twin')).toEqual([{ twin }, { twin }]);
});

test.each([
  ["MATCH (:Statement {key: 'urn:x:e2'})-[r:OBJECT]->() DELETE r", /urn:x:e2 .* OBJECT relationships/],
  ["MATCH (s {key: 'urn:x:e2'}) SET s.subject = 'urn:x:g'", /urn:x:e2 .* SUBJECT relationships/],
  ["MATCH (s {key: 'urn:x:e2'}) REMOVE s:KgsqlStatement", /urn:x:e2 is half a statement/],
  ["MATCH (s {key: 'urn:x:e2'}) REMOVE s:Statement", /urn:x:e2 lacks a label/],
  ["MATCH (s {key: 'urn:x:e2'}) REMOVE s.predicate", /index kgsql_subject has 1 entries for 2/],
  ["MATCH (n {key: 'urn:x:age'}) DELETE n", /predicate without a node/],
  ["MATCH (n {key: 'urn:x:g'}) DELETE n", /graph without a node/],
  ["CREATE (:KgsqlTerm {key: '_:stray'})", /_:stray is used by nothing/],
  ["MATCH (n {key: 'urn:x:g'}) SET n.nameWords = 'h'", /urn:x:g .* words that disagree/],
  ['MATCH (s {number: 42}) SET s.number = 43', /number that disagrees/],
  ['MATCH (s:KgsqlStore) REMOVE s.datatypes', /datatype that the store does not list/],
])('check notices %s', async (damage, fault) => {
  const store = await storeAt(await formatOne());
  await cypher(damage);
  expect((await store.check(budget())).faults).toContainEqual(expect.stringMatching(fault));
});
