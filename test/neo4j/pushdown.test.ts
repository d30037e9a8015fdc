import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Engine, PlanNode } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import { createEngine } from '../../kgsql/engine.js';
import { Symbols } from '../../storage/neo4j/solve/symbols.js';
import { openStore } from '../../storage/open.js';
import { wipedNeo4j } from '../support/neo4j.js';

const PROLOGUE = 'PREFIX : <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ';
const PEOPLE = 100;

const people = Array.from({ length: PEOPLE }, (_, index) => {
  const email = index % 3 === 0 ? `; :email "p${index}@example.org"` : '';
  const friends = `:p${(index * index) % PEOPLE}, :p${(index + 1) % PEOPLE}`;
  return `:p${index} :name "Name ${index}"; :age ${index >> 1}; :city :c${index % 7}; :knows ${friends} ${email} .`;
});

/** Enough for a shortlist. The best are stated twice, few have a tag, and both extremes are in a named graph. */
const scores = Array.from({ length: 1200 }, (_, index) => {
  const again = index > 1195 ? `:t${index} [:twice${index} :score] ${index} .` : '';
  return `:t${index} :score ${index}; :team :c${index % 7} . ${again} ${index % 400 === 1 ? `:t${index} :tag 1 .` : ''}`;
});
const SCORES = `${scores.join('\n')} :odd :score "1197.5"^^xsd:float, 900.0, 900.00000000000000000001 .
  GRAPH :g { :named :score 9999, -1 }`;

/** A statement with few annotations, one with many, an annotated annotation, and a subject that is no statement. */
const ANNOTATED = `
  :p1 [:few :likes] :p2 . :few :since 2001; [:remark :weight] 5 . :remark :since 2001 .
  :p3 [:many :likes] :p4 . :many :since 2001; :weight ${Array.from({ length: 70 }, (_, index) => index)} .
  :few [:copy :weight] 5 . GRAPH :g { :few :weight 6 } :plain :since 2001; :weight 7 . :p5 :cites :few, :many, :plain .
  :remark :weight :none, "${'long '.repeat(200)}" .`;

/** Values that doubles cannot tell apart, and values that are no numbers to Cypher or to anybody. */
const ODD = `
  :big1 :size 9007199254740992 . :big2 :size 9007199254740993 . :big3 :size 9007199254740992.5 .
  :small :size 1, -1e0, "2"^^xsd:float, "3"^^xsd:int . :huge :size "INF"^^xsd:double .
  :a :mixed 1; :low 1 . :b :mixed "text"; :low 1 . :c :mixed 99; :low 99 .
  :a :note "needle" . :b :note "hay", "needle"@en, "${'hay '.repeat(200)}needle" . :c :label 5, "hay" .
  :a :quote 'a " mark' . :c :quote "none" . :p1 [:again :knows] :p2 .
  GRAPH :loop { :loop [:loop :loop] :loop }`;

/** A hundred days, and times at the ends of a period that only their zone, or a key that is a hash, hides. */
const days = Array.from({ length: 100 }, (_, index) => new Date(Date.UTC(2020, 0, 1 + index)).toISOString());
const DATED = `${days.map((day, index) => `:p${index} :born "${day.slice(0, 10)}"^^xsd:date; :seen "${day}"^^xsd:dateTime .`).join('\n')}
  :early :seen "2020-01-30T24:00:00-14:00"^^xsd:dateTime . :late :seen "2020-02-05T01:00:00+14:00"^^xsd:dateTime .
  :exact :seen "2020-02-02T00:00:00.${'1'.repeat(600)}Z"^^xsd:dateTime . :never :seen "soon" .`;

let neo4j: Engine;
let embedded: Engine;

beforeAll(async () => {
  const data = mkdtempSync(join(tmpdir(), 'kgsql-test-'));
  neo4j = createEngine(await openStore(await wipedNeo4j()));
  embedded = createEngine(await openStore({ data }));
  for (const engine of [neo4j, embedded])
    await engine.execute(`${PROLOGUE} INSERT { ${people.join('\n')} ${ODD} ${SCORES} ${ANNOTATED} ${DATED} } WHERE {}`);
  return async () => {
    await Promise.all([neo4j.close(), embedded.close()]);
    rmSync(data, { recursive: true });
  };
});

function nodesOf(plan: PlanNode): PlanNode[] {
  return [plan, ...plan.children.flatMap(nodesOf)];
}

/** Checks the answer against the embedded store, to which nothing is pushed down. */
async function run(query: string, dialect: Dialect = 'kgsql') {
  const [actual, expected] = await Promise.all(
    [neo4j, embedded].map((engine) => engine.execute(PROLOGUE + query, { dialect, explain: true })),
  );
  const rowsOf = ({ rows }: typeof actual) => (query.includes('ORDER BY') ? rows : rows.toSorted());
  expect(expected.rows).not.toEqual([]);
  expect(rowsOf(actual)).toEqual(rowsOf(expected));
  const asking = nodesOf(actual.plan!).filter(({ queries }) => queries.length > 0);
  return { queries: asking.flatMap(({ queries }) => queries), fetched: asking[0].actualRows };
}

describe.each(['kgsql', 'sparql'] as const)('in %s, one query', (dialect) => {
  test.each([
    ['joins a chain', 'SELECT ?n { :p1 :knows ?a . ?a :knows ?b . ?b :name ?n }', 6],
    ['drops repeats on the way', 'SELECT DISTINCT ?c { ?a :knows ?b . ?b :city ?c }', 7],
    ['drops repeats after a test', 'SELECT DISTINCT ?c { ?b :city ?c FILTER EXISTS { ?a :knows ?b } }', 7],
    ['narrows by numbers', 'SELECT ?n { ?p :age ?a; :name ?n FILTER(?a > 40 && 43 >= ?a) }', 8],
    ['narrows by text', 'SELECT ?p { ?p :name ?n FILTER(STRENDS(?n, "e 77")) }', 1],
    ['takes OPTIONAL', 'SELECT * { ?p :city :c1 OPTIONAL { ?p :knows ?f OPTIONAL { ?f :email ?e } } }', 31],
    ['takes NOT EXISTS', 'SELECT ?p { ?p :city :c1 FILTER NOT EXISTS { ?p :knows ?f . ?f :email ?e } }', 10],
    ['takes MINUS', 'SELECT ?p { ?p :city :c1 MINUS { ?p :email ?e } }', 10],
    ['takes a UNION', 'SELECT * { ?p :city :c1 { ?p :age ?v } UNION { ?p :knows ?v . ?v :city :c2 } }', 33],
    [
      'takes a UNION that only tests',
      'SELECT ?p { ?p :city :c1 FILTER EXISTS { { ?p :age 4 } UNION { ?p :age 7 } } }',
      2,
    ],
    ['takes a UNION of numbers', 'SELECT ?v { { :p9 :age ?v } UNION { ?v :low 99 } } ORDER BY ?v LIMIT 1', 2],
    [
      'takes an equality in NOT EXISTS',
      'SELECT ?p { ?p :age 3 FILTER NOT EXISTS { ?p :city ?c FILTER(?c = :c0) } }',
      1,
    ],
    ['finds the top', 'SELECT ?p { ?p :age ?a } ORDER BY DESC(?a) ?p LIMIT 2 OFFSET 1', 4],
    ['finds the top under a filter', 'SELECT ?p { ?p :age ?a FILTER(?a < 30) } ORDER BY DESC(?a) ?p LIMIT 3', 4],
    [
      'finds the top under filters on other variables',
      'SELECT ?p { ?p :age ?a; :name ?n FILTER(STRSTARTS(?n, "Name 3") && ?p != :p39) } ORDER BY DESC(?a) ?p LIMIT 2',
      3,
    ],
    ['shortlists the highest', 'SELECT * { ?t :score ?s } ORDER BY DESC(?s) ?t LIMIT 5', 8],
    ['shortlists the lowest', 'SELECT * { ?t :score ?s FILTER(?s != 1) } ORDER BY ?s ?t LIMIT 3', 4],
    ['shortlists below a bound', 'SELECT * { ?t :score ?s FILTER(?s < 900) } ORDER BY DESC(?s) LIMIT 2', 5],
    ['shortlists above a bound', 'SELECT * { ?t :score ?s FILTER(900 < ?s) } ORDER BY ?s LIMIT 2', 5],
    [
      'finds the largest groups',
      'SELECT ?c (COUNT(?p) AS ?n) { ?p :city ?c } GROUP BY ?c ORDER BY DESC(?n) DESC(?c) LIMIT 1',
      30,
    ],
  ])('%s', async (_, query, mostRows) => {
    const { queries, fetched } = await run(query, dialect);
    expect(queries).toHaveLength(1);
    expect(queries[0]).not.toMatch(/example|77/);
    expect(fetched).toBeLessThanOrEqual(mostRows);
  });
});

test.each(['kgsql', 'sparql'] as const)('in %s, the last values of a row travel as a list', async (dialect) => {
  const { queries } = await run('SELECT * { ?e :since 2001; :weight ?w FILTER(?w != :none) }', dialect);
  expect(queries).toEqual([expect.stringContaining('collect(')]);
});

test.each([
  ['?p :born ?d FILTER(?d >= "2020-02-01"^^xsd:date && ?d < "2020-02-04"^^xsd:date)', 8],
  ['?p :born ?d FILTER(?d = "2020-02-01"^^xsd:date)', 5],
  [
    '?p :seen ?d FILTER(?d >= "2020-02-01T00:00:00+14:00"^^xsd:dateTime && ?d < "2020-02-03T23:00:00-14:00"^^xsd:dateTime)',
    10,
  ],
])('a period is read from the index in %s', async (where, rows) => {
  expect((await run(`SELECT * { ${where} }`, 'sparql')).fetched).toBe(rows);
});

test('rows with the same key are asked about once', async () => {
  const query = 'SELECT * { VALUES (?p ?n) { (:p1 1) (:p2 2) (:p1 3) (:p1 1) } ?p :knows ?f }';
  const sent = vi.spyOn(Symbols.prototype, 'keys');
  onTestFinished(() => sent.mockRestore());
  await run(query);
  expect(sent.mock.calls.map(([ids]) => [...ids].length)).toEqual([2]);
});

test('a join that drops little begins with the ranked pattern', async () => {
  const { queries } = await run('SELECT * { ?t :team ?c; :score ?s } ORDER BY DESC(?s) ?t LIMIT 3');
  expect(queries).toEqual([expect.stringContaining('$shortlist')]);
});

test('a shortlist that the rest of the query empties is followed by the whole ranking', async () => {
  const { queries } = await run('SELECT * { ?t :score ?s FILTER EXISTS { ?t :tag 1 } } ORDER BY DESC(?s) LIMIT 2');
  expect(queries.map((text) => text.includes('$shortlist'))).toEqual([true, false]);
});

test.each([
  '?e :since 2001; :weight ?w . ?a [?e :likes] ?b FILTER(?w > 4)',
  ':p1 [?e :likes] ?b . ?e [?f :weight] ?w OPTIONAL { ?f :since ?y }',
  ':p5 :cites ?e . ?a [?e ?p] ?b FILTER EXISTS { ?e :weight 6 }',
  ':p5 :cites ?e FILTER NOT EXISTS { ?a [?e ?p] ?b }',
])('statements are reached by their relationships in %s', async (where) => {
  const { queries } = await run(`SELECT ?e ?w ?y { ${where} }`);
  expect(queries.join()).toMatch(/\[:(SUBJECT|OBJECT)]/);
});

test('other constants give the same text', async () => {
  const { queries } = await run('SELECT ?n { :p1 :knows ?f . ?f :age ?n FILTER(?n < 7) }');
  expect((await run('SELECT ?x { :p9 :knows ?y . ?y :age ?x FILTER(?x < 30.5) }')).queries).toEqual(queries);
});

test('groups are counted in Cypher, under a filter too', async () => {
  const { queries } = await run(
    'SELECT ?c (COUNT(*) AS ?n) (AVG(?a) AS ?mean) { ?p :knows ?f . ?f :city ?c; :age ?a FILTER(?a * 2 > 9) } GROUP BY ?c',
  );
  expect(queries).toEqual([expect.stringContaining('count(*)')]);
});

test('LIMIT is sent, unless a filter is still to come', async () => {
  expect((await run('SELECT ?c { ?p :city :c1, ?c } LIMIT 3 OFFSET 2')).fetched).toBe(5);
  await run('SELECT ?a { ?p :age ?a FILTER(?a * 2 = 98) } LIMIT 2');
});

test.each([
  'SELECT ?s { ?s :size ?v FILTER(?v > 9007199254740992) }',
  'SELECT ?v { ?s :size ?v FILTER(?v <= 2) }',
  'SELECT ?v { ?s :size ?v } ORDER BY DESC(?v) LIMIT 2',
  'SELECT ?v { ?s :size ?v } ORDER BY ?v LIMIT 3',
  'SELECT ?v { ?s :name ?v } ORDER BY ?v LIMIT 3',
  'SELECT ?v { ?s :note ?v FILTER(CONTAINS(?v, "needle")) }',
  'SELECT ?v { ?s :size ?v FILTER(?v != 9007199254740992) } ORDER BY DESC(?v) LIMIT 3',
  'SELECT ?s { ?s :score ?v FILTER(?v = 900) } ORDER BY ?v ?s LIMIT 3',
  'SELECT ?p { ?p :age ?a; :city ?c FILTER(?c = :c3 && ?a >= 5) } ORDER BY ?a LIMIT 1',
  'SELECT ?p { ?p :age ?a FILTER(?a * 2 < 9) } ORDER BY DESC(?a) ?p LIMIT 1',
  `SELECT ?s { ?s :low ?w; :quote ?v FILTER(CONTAINS(?v, '"')) } ORDER BY DESC(?w) LIMIT 1`,
  'SELECT ?s { ?s :mixed ?v FILTER(isNumeric(?v) && ?v > 50) }',
  'SELECT ?s { ?s :mixed ?v; :low ?w FILTER(?w > 50 && ?v > 50) }',
  'SELECT ?p ?a { ?p :age ?a . ?q :age ?b . ?q :email ?e FILTER(?a = 49 && ?b = 0) }',
  'SELECT ?p { ?p :age ?a FILTER(?a < 2) OPTIONAL { ?p :email ?e } FILTER(!BOUND(?e)) }',
  'SELECT ?c (COUNT(*) AS ?n) { ?p :city ?c } GROUP BY ?c HAVING(COUNT(*) < 15) ORDER BY DESC(?n) ?c LIMIT 1',
  'SELECT ?e (COUNT(*) AS ?n) { ?p :city :c0 OPTIONAL { ?p :email ?e } } GROUP BY ?e ORDER BY ?n ?e LIMIT 2',
])('pushing down does not change the answer to %s', async (query) => {
  await run(query);
});

test.each([
  'SELECT ?p { ?p :city :c1 MINUS { ?p :email ?e OPTIONAL { ?p :knows ?p } } }',
  'SELECT ?p { ?p :city :c1 FILTER EXISTS { ?p :knows ?a . ?a :knows ?b . ?b :email ?e FILTER NOT EXISTS { ?b :knows ?p } OPTIONAL { ?p :age ?n . ?b :age ?n } } }',
  'SELECT DISTINCT ?p ?n { ?p :city :c1 OPTIONAL { ?p :knows ?a . ?a :knows ?b FILTER NOT EXISTS { ?b :knows ?p } OPTIONAL { ?p :age ?n . ?b :email ?e } } }',
  'SELECT ?p ?n { ?p :city :c1 OPTIONAL { ?p :knows ?a OPTIONAL { ?p :age ?n . ?a :email ?e } } }',
])('nested subqueries see the variables around them in %s', async (query) => {
  await run(query, 'sparql');
});

test.each([
  '?x :knows ?x',
  '?x ?p ?x',
  '?x ?x ?o',
  '?s ?x ?x',
  '?x ?x ?x',
  '?x [?x ?p] ?o',
  '?s [?x :loop] ?x',
  '?s [?x ?x] ?o',
  'GRAPH ?x { ?x ?p ?o }',
  'GRAPH ?x { ?s :loop ?x }',
  'GRAPH ?x { ?s ?x ?o }',
  'GRAPH ?x { ?s [?x ?p] ?o }',
  '?x :city :c1 . ?x :knows ?x',
  '?y :city :c1 . ?x :knows ?x, ?y',
  '?x :city :c1 FILTER EXISTS { ?y :knows ?y }',
  '?x :city :c1 OPTIONAL { ?x ?p ?x }',
])('Neo4j accepts the index hint beside the repeated variable in %s', async (where) => {
  await run(`SELECT ?x { ${where} }`);
});

test('more ties than Cypher holds are sorted here', async () => {
  const { queries } = await run(
    'SELECT ?p ?q { :small :size ?v . ?p :name ?n . ?q :name ?m . ?x :low ?v } ORDER BY ?v DESC(?p) DESC(?q) LIMIT 3',
  );
  expect(queries).toHaveLength(2);
});

test.each([
  '?s :mixed ?v FILTER(?v > 50)',
  '?s :mixed ?v; :low ?w FILTER(?v > 50 && ?w > 50)',
  '?s :low ?w FILTER(?w > "text" && ?w > 500)',
  '?s :seen ?v FILTER(?v > "2020-02-01T00:00:00Z"^^xsd:dateTime && ?v < "2020-02-03T00:00:00Z"^^xsd:dateTime)',
  '?s :label ?v FILTER(CONTAINS(?v, "needle"))',
])('a pushed filter does not hide the undefined filter in %s', async (where) => {
  await expect(neo4j.execute(`${PROLOGUE} SELECT ?s { ${where} }`)).rejects.toMatchObject({ code: 'UNDEFINED_FILTER' });
});

test('ranking does not hide an undefined filter', async () => {
  const query = 'SELECT ?s { ?s :mixed ?v; :low ?w FILTER(?v > 0) } ORDER BY DESC(?w) LIMIT 1';
  await expect(neo4j.execute(PROLOGUE + query)).rejects.toMatchObject({ code: 'UNDEFINED_FILTER' });
});
