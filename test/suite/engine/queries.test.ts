import { beforeAll, describe, expect, test } from 'vitest';
import type { PlanNode } from '../../../kgsql/api.js';
import { lines, run, times } from '../../support/commands.js';
import { sharedEngine } from '../../support/shared-engine.js';

describe('The engine', () => {
  const engine = sharedEngine();

  beforeAll(async () => {
    const items = times(1500, (n) => `:i${n} :rank ${(n * 37) % 500} ; :code "c${(n * 91) % 1500}"`);
    await run(
      engine(),
      `INSERT DATA { :a :age 40 ; :share 0 . :b :age "unknown" . :a :next :b . :b :next :a . ${items} }`,
    );
  });

  test('sums and averages computed values, which a row that is no number spoils', async () => {
    const sums = 'SUM(?r * 0.5) AS ?sum) (AVG(?r + ?r) AS ?mean) (SUM(IF(EXISTS { ?i :code "c0" }, 1, 0)) AS ?ones';
    expect(await lines(engine(), `SELECT (${sums}) { ?i :rank ?r }`)).toEqual(['187125.0 499.0 1']);
    expect(
      await lines(engine(), 'SELECT ?x (SUM(COALESCE(?n)) AS ?sum) { ?x :age ?n } GROUP BY ?x ORDER BY ?x'),
    ).toEqual([':a 40', ':b -']);
  });

  test.each([
    ['?x :age ?n FILTER(?n > 30)', 'where ?n = "unknown", ?x = <http://example.org/b>', 'isNumeric(?n) && ?n > 30'],
    ['?x :age ?n OPTIONAL { ?x :share ?s } FILTER(?s < 1 || false)', '?s is unbound', 'bound(?s) && (?s < 1 || false)'],
    ['?x :age ?m OPTIONAL { ?x :age ?n FILTER(?n > 30) }', '?n = "unknown"', 'isNumeric(?n) && ?n > 30'],
    ['?x :share ?s FILTER(1 / ?s > 2)', 'where ?s = 0', '?s != 0 && 1 / ?s > 2'],
    ['?x :age ?n FILTER(STRLEN(?n) > 2)', 'where ?n = 40', 'COALESCE(STRLEN(?n) > 2 && true, false)'],
  ])('explains the undefined filter of %s, with a guard that works', async (where, values, guard) => {
    const error = await run(engine(), `SELECT ?x { ${where} }`).catch((thrown) => thrown);
    expect(error.code).toBe('UNDEFINED_FILTER');
    expect(error.message).toContain(values);
    expect(error.message).toContain(`FILTER(${guard})`);
    await expect(
      run(engine(), `SELECT ?x { ${where.replace(/FILTER.*\)/, `FILTER(${guard})`)} }`),
    ).resolves.toBeDefined();
  });

  test.each([':g', '?g'])('raises the undefined filter of a group in GRAPH %s that no row reaches', async (name) => {
    await run(engine(), 'INSERT DATA { GRAPH :g { :c :p :d } }');
    const query = `ASK { GRAPH ${name} { ?x :absent ?z { ?x :p ?y } UNION { ?x :p ?y FILTER(?y > 1) } } }`;
    await expect(run(engine(), query)).rejects.toMatchObject({ code: 'UNDEFINED_FILTER' });
  });

  test.each(['?code', 'UCASE(?code)'])('gives the same rows for a top-k by %s as for a whole sort', async (key) => {
    const query = `SELECT ?rank ?code { ?x :rank ?rank ; :code ?code } ORDER BY DESC(?rank) ${key}`;
    const all = await lines(engine(), query);
    expect(all.slice(0, 3)).toEqual(['499 "c1457"', '499 "c457"', '499 "c957"']);
    expect(await lines(engine(), `${query} OFFSET 7 LIMIT 10`)).toEqual(all.slice(7, 17));
  });

  test('explains a plan with estimated and actual rows', async () => {
    const { plan } = await run(engine(), 'SELECT ?x { ?x :rank 7 } ORDER BY ?x LIMIT 2', { explain: true });
    const flatten = (node: PlanNode): PlanNode[] => [node, ...node.children.flatMap(flatten)];
    const nodes = flatten(plan!);
    expect(nodes[0]).toMatchObject({ operator: 'Slice', detail: 'LIMIT 2', actualRows: 2 });
    expect(nodes.at(-1)).toMatchObject({ detail: '?x <http://example.org/rank> 7', actualRows: 3 });
    expect(nodes.at(-1)!.estimatedRows).toBeGreaterThan(0);
    expect(nodes[0].milliseconds).toBeGreaterThanOrEqual(nodes.at(-1)!.milliseconds);
  });

  test('gives back the memory of each graph and of each operation', async () => {
    const values = (name: string) => `VALUES ?${name} { ${times(50, String, ' ')} }`;
    const grouped = `{ SELECT (MAX(?a) AS ?most) { ${values('a')} ${values('b')} } GROUP BY ?a ?b }`;
    const limits = { maxMemory: 4_000_000 };
    const graphs = times(30, (n) => `FROM NAMED :g${n}`, ' ');
    expect(await lines(engine(), `SELECT (COUNT(*) AS ?n) ${graphs} { GRAPH ?g ${grouped} }`, { limits })).toEqual([
      '75000',
    ]);
    const update = times(30, () => `INSERT { :a :most ?most } WHERE { ${grouped} FILTER(?most < 0) }`, ' ; ');
    expect((await run(engine(), update, { limits })).inserted).toBe(0);
  });

  test('runs a join of hundreds of patterns', async () => {
    const chain = times(300, (step) => `?n${step} :next ?n${step + 1}`);
    expect(await lines(engine(), `SELECT ?n300 { :a :next ?n0 . ${chain} }`)).toEqual([':b']);
  });

  test.each([
    ['maxPatterns', 'ASK { ?a :next ?b, ?c, ?d }', 2],
    ['maxCommandSize', 'ASK {}', 20],
    ['maxRows', 'SELECT * { ?x :rank ?n }', 100],
    ['maxMemory', 'SELECT * { ?x :rank ?n . ?y :code ?c } ORDER BY ?n', 4_000_000],
    ['maxMemory', 'SELECT DISTINCT * { ?x :rank ?n . ?y :code ?c } OFFSET 2000000', 4_000_000],
    ['maxMemory', 'INSERT ?x :near ?y WHERE { ?x :rank ?n . ?y :code ?c }', 4_000_000],
    ['timeout', 'SELECT (SUM(?b + ?d + ?f + ?h) AS ?n) { ?a :rank ?b . ?c :rank ?d . ?e :rank ?f . ?g :rank ?h }', 200],
    ['timeout', 'ASK { :a :next ?x {999999999999} }', 200],
  ])('stops at %s in %s', async (limit, text, value) => {
    await expect(run(engine(), text, { limits: { [limit]: value } })).rejects.toMatchObject({ details: { limit } });
  });
});
