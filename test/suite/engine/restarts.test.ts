import { Store } from 'oxigraph';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Engine } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import { lines, run, times } from '../../support/commands.js';
import { activeIn, nodesOf } from '../../support/plans.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { PROLOGUE, shortTerm } from '../../support/short-terms.js';
import { storeKind } from '../../support/stores.js';
import { expectSameAnswer } from '../../support/w3c/compare.js';
import { RESULT_PARSERS } from '../../support/w3c/results.js';

const [TEAM, CITY, VILLAGERS, BADGES] = [150, 600, 1200, 600];

/** A village has one inhabitant, which is what the estimates expect of the city too. The whole team lives in the city. */
const DATA = `${times(CITY, (n) => `:c${n} :livesIn :city`)} . ${times(TEAM, (n) => `:c${n} :team :red`)} .
  ${times(VILLAGERS, (n) => `:v${n} :livesIn :village${n}`)} . ${times(BADGES, (n) => `:v${n} :badge ${n}`)} .
  :c0 :badge -1 . :c${CITY - 1} :badge -2`;
const NEIGHBOURS = '?x :team :red ; :livesIn ?place . ?y :livesIn ?place';

/** Neo4j would get all the patterns in one query, whose steps cannot be watched. Without `solve` it gets one at a time. */
function patternByPattern({ store }: Engine): Engine {
  const read: typeof store.read = async (...args) => Object.assign(await store.read(...args), { solve: undefined });
  return createEngine(new Proxy(store, { get: (target, key) => (key === 'read' ? read : (target as any)[key]) }));
}

describe('A join that gives far more rows than expected', () => {
  const shared = sharedEngine();
  let watched: Engine;
  const engine = () => watched;
  const oxigraph = new Store();
  const options = { dialect: 'sparql', explain: true } as const;

  beforeAll(async () => {
    oxigraph.load(`${PROLOGUE} ${DATA} .`, { format: 'text/turtle' });
    watched = patternByPattern(shared());
    await replaceContents(shared(), (writer) => writer.execute(`${PROLOGUE} INSERT DATA { ${DATA} }`));
  });

  test.each([
    ['in the main join', `SELECT * { ${NEIGHBOURS} ; :badge ?b }`],
    ['under a group', `SELECT ?b (MAX(?x) AS ?last) { ${NEIGHBOURS} ; :badge ?b FILTER(?x != ?y) } GROUP BY ?b`],
    ['in an OPTIONAL', `SELECT * { :c0 :badge ?own OPTIONAL { :c0 :livesIn ?place . ${NEIGHBOURS} ; :badge ?b } }`],
  ])('%s starts the query over in a better order', async (place, query) => {
    const result = await run(engine(), query, options);
    const expected = await RESULT_PARSERS.srj(oxigraph.query(PROLOGUE + query, { results_format: 'json' }) as string);
    expectSameAnswer(result, expected, { query });
    const [restart, ...last] = nodesOf(result.plan);
    expect(restart).toMatchObject({ operator: 'Restart', detail: expect.stringContaining('livesIn') });
    expect(Number(/after (\d+) rows/.exec(restart.detail)![1])).toBeLessThan((TEAM * CITY) / 2);
    // Neo4j only guesses how many statements one subject has, and here its three restarts end in no better order.
    if (storeKind === 'neo4j' && place === 'in an OPTIONAL') return;
    expect(Math.max(...last.map(({ actualRows }) => actualRows))).toBeLessThan(2 * CITY + VILLAGERS);
  });

  test('teaches later requests nothing', async () => {
    for (const _ of ['first', 'second'])
      expect((await run(engine(), `SELECT ?x ?b { ${NEIGHBOURS} ; :badge ?b }`, options)).plan?.operator).toBe(
        'Restart',
      );
  });

  test('keeps its plan where the plan decides which rows a page has', async () => {
    const { plan, rows } = await run(
      engine(),
      `SELECT * { ${NEIGHBOURS} ; :badge ?b } OFFSET ${2 * TEAM - 5}`,
      options,
    );
    expect(rows).toHaveLength(5);
    expect(plan?.operator).toBe('Slice');
  });

  test('is not kept for the subqueries that share it, if it outgrows its part of the memory', async () => {
    const count = (name: string) => `{ SELECT (COUNT(DISTINCT ?y) AS ${name}) { ${NEIGHBOURS} } }`;
    const query = `SELECT * { ${count('?m')} ${count('?n')} } LIMIT 1`;
    const { rows, plan } = await run(engine(), query, { ...options, limits: { maxMemory: TEAM * CITY * 8 } });
    expect(rows.flat().map((term) => shortTerm(term!))).toEqual([`${CITY}`, `${CITY}`]);
    expect(activeIn(plan, 'Shared')).toHaveLength(2);
  });

  test('keeps its plan once rows have been handed on, so that none comes twice', async () => {
    const query = `SELECT ?x ?b { { ?x :livesIn ?p VALUES ?b { 1 2 3 } } UNION { ${NEIGHBOURS} ; :badge ?b } }`;
    const rows = await lines(engine(), query, options);
    expect(rows).toHaveLength(3 * (CITY + VILLAGERS) + 2 * TEAM);
    expect(new Set(rows).size).toBe(rows.length);
  });
});
