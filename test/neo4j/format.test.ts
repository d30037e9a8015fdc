import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import type { Term } from '../../core/terms/term.js';
import { createEngine } from '../../kgsql/engine.js';
import { compactStore, openStore } from '../../storage/open.js';
import { INTEGER, LONG, MINTED, neo4jOfFormat1 } from '../support/format-1.js';
import { cypher, testNeo4j, wipedNeo4j } from '../support/neo4j.js';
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

const STATEMENTS = [
  statement('urn:x:fredBloggs', 'urn:x:age', `"42"^^${INTEGER}`, MINTED),
  statement(MINTED, 'urn:x:note', LONG, 'urn:x:e2', 'urn:x:g'),
];

async function everyNode() {
  const nodes = await cypher(`MATCH (n) RETURN labels(n) AS labels, properties(n) AS properties,
    COLLECT { MATCH (n)-[r]->(m) RETURN [type(r), m.key] ORDER BY type(r) } AS links ORDER BY n.key, n:KgsqlFormer, n:KgsqlCommit, n:KgsqlEntries`);
  return nodes.map((node) => ({ ...node, labels: node.labels.sort() }));
}

test('a store of format 1 opens', async () => {
  const store = await storeAt(await neo4jOfFormat1());
  expect(await contents(store)).toEqual(byId(STATEMENTS));
  await reading(store, async (snapshot) => {
    expect(await snapshot.settings('prefixes')).toEqual(new Map([['x', 'urn:x:']]));
    const [[found]] = await collect(snapshot.findByWord('text', 'tre'));
    expect(snapshot.terms.termOf(found)).toBe(LONG);
    const byLength = await (await snapshot.findTexts!('tre')).byLength({ from: 1, descending: false, count: 5 });
    expect([...byLength.ids]).toEqual([found]);
  });
  expect(await store.check(budget())).toEqual({ statements: 2, faults: [] });
});

/** What format 2 adds to `FORMAT_1` once a first commit has changed the age to itself as a string. This text never changes. */
const FORMAT_2 = `
  MATCH (store:KgsqlStore), (e1 {key: '${MINTED}'})-[link:OBJECT]->(old)
  SET store.format = 2, store.latest = 1, store.shapes = '{"stamp":"none"}', store.graph = '{"plain":"false"}'
  DELETE link
  CREATE (e1)-[:OBJECT]->(:KgsqlTerm {key: '"42"', textWords: '42 #00002'})
  SET e1.object = '"42"', e1.since = 1 REMOVE e1.number
  CREATE (:KgsqlFormer {key: e1.key, subject: e1.subject, predicate: e1.predicate, object: old.key, since: 0, until: 1})
  CREATE (:KgsqlCommit {number: 1, time: 5, author: 'kim', inserted: 0, updated: 1, deleted: 0})
  CREATE (:KgsqlEntries {commit: 1, position: 0, runs: '[["changed","${MINTED}",1]]'})`;

test('the first commit makes it format 2, node for node', async () => {
  await neo4jOfFormat1();
  await cypher(FORMAT_2);
  const expected = await everyNode();
  const store = await storeAt(await neo4jOfFormat1());
  const changed = { ...STATEMENTS[0], object: '"42"' as Term };
  await createEngine(store).write((writer) => writer.insert([changed]), { author: 'kim' });
  await cypher('MATCH (commit:KgsqlCommit) SET commit.time = 5');
  expect(await everyNode()).toEqual(expected);
  expect(await store.check(budget())).toEqual({ statements: 2, faults: [] });
});

test('a store of format 1 that is opened read-only gets no index, and stays as it is', async () => {
  const location = await neo4jOfFormat1();
  await cypher('DROP INDEX kgsql_former_key IF EXISTS');
  const before = await everyNode();
  const store = await storeAt({ ...location, readOnly: true });
  expect(await store.check(budget())).toEqual({ statements: 2, faults: [] });
  expect((await createEngine(store).execute('ASK { ?s ?p 42 }', { asOf: 0 })).boolean).toBe(true);
  expect(await cypher("SHOW INDEXES YIELD name WHERE name = 'kgsql_former_key' RETURN name")).toEqual([]);
  expect(await everyNode()).toEqual(before);
});

test.each([
  ['MATCH (n:KgsqlFormer) DELETE n', /Commit 1 lists a change to .* that the store lacks/],
  ['MATCH (n:KgsqlEntries) DELETE n', /Commit 1 has counts that disagree/],
  ['MATCH (n:KgsqlCommit) DELETE n', /Commit 1 is missing/],
  ["MATCH (s {key: 'urn:x:e2'}) SET s.since = 1", /The log writes 1 statements, but the store has 2/],
  ['MATCH (n:KgsqlFormer) SET n.until = 2', /overlap, or outrun the log/],
  [
    'MATCH (n:KgsqlFormer), (term:KgsqlTerm {key: n.object}) DELETE term',
    /former statement with a term that has no node/,
  ],
])('check notices in the log %s', async (damage, fault) => {
  const store = await storeAt(await neo4jOfFormat1());
  await cypher(FORMAT_2);
  await cypher(damage);
  expect((await store.check(budget())).faults).toContainEqual(expect.stringMatching(fault));
});

test('a newer format is refused, by a store that is already open too', async () => {
  const location = await neo4jOfFormat1();
  const store = await storeAt(location);
  await cypher('MATCH (store:KgsqlStore) SET store.format = 3');
  await expect(openStore(location)).rejects.toThrow(/format 3.*up to 2/);
  await expect(openStore(location)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
  await expect(change(store, STATEMENTS, [])).rejects.toThrow(/format 3/);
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

test("deleting every statement and compacting leaves no term's node behind", async () => {
  const store = await storeWith(TANGLE);
  for (const each of TANGLE) await change(store, [each], []);
  await compactStore(testNeo4j(), TANGLE.length + 1, budget());
  expect(await cypher('MATCH (n) RETURN labels(n)[0] AS label ORDER BY label')).toEqual([
    { label: 'KgsqlCommit' },
    { label: 'KgsqlStore' },
  ]);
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
  ["MATCH (n {key: 'urn:x:g'}) SET n.nameWords = 'h'", /urn:x:g .* words that disagree/],
  ['MATCH (s {number: 42}) SET s.number = 43', /number that disagrees/],
  ['MATCH (s:KgsqlStore) REMOVE s.datatypes', /datatype that the store does not list/],
])('check notices %s', async (damage, fault) => {
  const store = await storeAt(await neo4jOfFormat1());
  await cypher(damage);
  expect((await store.check(budget())).faults).toContainEqual(expect.stringMatching(fault));
});
