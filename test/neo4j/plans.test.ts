import { beforeAll, expect, test } from 'vitest';
import type { Selector } from '../../core/terms/statement.js';
import type { Query, Runner } from '../../storage/neo4j/connection/runner.js';
import { Neo4jSnapshot } from '../../storage/neo4j/read/snapshot.js';
import { Statistics } from '../../storage/neo4j/read/statistics.js';
import { openStore } from '../../storage/open.js';
import { ALL_GRAPHS } from '../../storage/source.js';
import type { Snapshot } from '../../storage/store.js';
import { cypherResult, wipedNeo4j } from '../support/neo4j.js';
import { budget, change, collect, numbered, statement, term } from '../support/store-contract.js';

const CROWD = 1000;
/** Far fewer than any hub has statements. */
const FEW_HITS = 200;
const [hub, likes, type, Person, rare, g, s7] = ['hub', 'likes', 'type', 'Person', 'rare', 'g', 's7'].map(term);

beforeAll(async () => {
  const store = await openStore(await wipedNeo4j());
  await change(
    store,
    [],
    [
      ...numbered(CROWD, (index) => statement(`s${index}`, 'type', 'Person', `t${index}`, 'g')),
      ...numbered(CROWD, (index) => statement('hub', 'likes', `s${index}`, `l${index}`)),
      statement('hub', 'rare', 'Person', 'r', 'small'),
      ...numbered(CROWD, (index) => statement('r', 'seenBy', `s${index}`, `n${index}`)),
      statement('r', 'rare', 'note', 'n'),
    ],
  );
  await store.close();
});

/** Runs the snapshot's real queries under PROFILE, and counts what Neo4j touched. */
async function hitsOf(work: (snapshot: Snapshot) => Promise<unknown>): Promise<number> {
  let hits = 0;
  const total = (plan: any): number =>
    plan.children.reduce((sum: number, child: any) => sum + total(child), plan.dbHits);
  const all = async ({ text, parameters }: Query): Promise<any[]> => {
    const { records, summary } = await cypherResult(`PROFILE ${text}`, parameters);
    hits += total(summary.profile);
    return records.map((record) => [...record.values()]);
  };
  const runner: Runner = {
    all,
    async *stream(query) {
      yield await all(query);
    },
    close() {},
  };
  await work(new Neo4jSnapshot(runner, budget(), new Statistics()));
  return hits;
}

function matching(selector: Selector): Promise<number> {
  return hitsOf((snapshot) => {
    const given = Object.fromEntries(
      Object.entries(selector).map(([slot, part]) => [slot, snapshot.terms.idOf(part!)]),
    );
    return collect(snapshot.match({ size: 1, given, wanted: [], graphs: ALL_GRAPHS, distinct: false }));
  });
}

test('the measure sees a pattern that is not selective', async () => {
  expect(await matching({ object: Person })).toBeGreaterThan(CROWD);
});

test.each<Selector>([
  { id: term('r') },
  { subject: s7 },
  { predicate: rare },
  { object: s7 },
  { graph: term('small') },
  { subject: hub, predicate: rare },
  { predicate: rare, object: Person },
  { predicate: likes, graph: g },
  { subject: hub, predicate: likes, object: s7 },
  { subject: s7, object: Person },
  { subject: hub, object: s7 },
])('the selective pattern %j touches little', async (selector) => {
  expect(await matching(selector)).toBeLessThan(FEW_HITS);
});

test('one kind of annotation of a statement that has many touches little', async () => {
  const hits = await hitsOf(async (snapshot) => {
    const [predicate, subject] = [rare, hub].map((each) => ({ constant: snapshot.terms.idOf(each) }));
    const [id, object] = [{ variable: 0 }, { variable: 1 }];
    const parts = [
      { subject, predicate, id },
      { subject: id, predicate, object },
    ].map((places) => ({ kind: 'pattern' as const, places, graphs: ALL_GRAPHS, distinct: false }));
    const conjunction = { parts, size: 1, given: new Map(), wanted: [1], repeatsMatter: true };
    expect(await collect(snapshot.solve!(conjunction))).toMatchObject([{ size: 1 }]);
  });
  expect(hits).toBeLessThan(FEW_HITS);
});

test.each<Selector>([
  {},
  { subject: hub },
  { predicate: type },
  { object: Person },
  { graph: g },
  { predicate: type, object: Person },
])('a late page of %j touches little, in either direction', async (selector) => {
  let after: string | undefined;
  await hitsOf(async (snapshot) => {
    after = (await snapshot.pageStatements([{ selector, limit: CROWD / 2 }]))[0].at(-1)!.cursor;
  });
  expect(await hitsOf((snapshot) => snapshot.pageStatements([{ selector, after, limit: 5 }]))).toBeLessThan(FEW_HITS);
  for (const from of [after, undefined]) {
    const request = { selector, after: from, descending: true, limit: 5 };
    expect(await hitsOf((snapshot) => snapshot.pageStatements([request]))).toBeLessThan(FEW_HITS);
  }
});

test('the last subjects and the last members of a class touch little', async () => {
  for (const listing of [{ kind: 'subjects' }, { kind: 'subjectsOf', predicate: type, object: Person }] as const) {
    const hits = await hitsOf((snapshot) => snapshot.pageTerms([{ listing, descending: true, limit: 5 }]));
    expect(hits).toBeLessThan(FEW_HITS);
  }
});

test('listing classes, predicates and graphs steps over their statements', async () => {
  const listings = [{ kind: 'predicates' }, { kind: 'objectsOf', predicate: type }] as const;
  const hits = await hitsOf(async (snapshot) => {
    const pages = await snapshot.pageTerms(listings.map((listing) => ({ listing, limit: 10 })));
    expect(pages).toEqual([[likes, rare, term('seenBy'), type], [Person]]);
    expect(await snapshot.namedGraphs()).toHaveLength(2);
  });
  expect(hits).toBeLessThan(CROWD);
});
