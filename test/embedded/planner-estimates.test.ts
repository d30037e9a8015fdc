import { beforeAll, describe, expect, test } from 'vitest';
import type { CommandOptions, RequestOptions } from '../../kgsql/api.js';
import { run, times } from '../support/commands.js';
import { activeIn, nodesOf } from '../support/plans.js';
import { sharedEngine } from '../support/shared-engine.js';

const ITEMS = 400;
const OFFERS = 8 * ITEMS;
const SELLERS = 20;

describe('The rows that an analytic plan reads', () => {
  const engine = sharedEngine();

  beforeAll(async () => {
    const items = times(ITEMS, (n) => `:i${n} :kind :k${n % 80} ; :tag :t${n % 100}, :u${n % 40} ; :code ${n}`);
    const offers = times(OFFERS, (n) => `:o${n} :item :i${n >> 3} ; :seller :s${n % SELLERS} ; :price ${n}.0`);
    // Most who have a country are not sellers.
    const countries = times(1000, (n) => `:s${n} :country ${n % 2 ? ':big' : `:c${n % 40}`}`);
    await run(engine(), `INSERT DATA { ${items} . ${offers} . ${countries} }`);
  });

  async function work(text: string, options?: CommandOptions & RequestOptions) {
    const { rows, plan } = await run(engine(), text, { dialect: 'sparql', explain: true, ...options });
    const reads = nodesOf(plan).filter(({ operator }) => /^(Scan|IndexJoin|HashJoin|Tally|TallyJoin)$/.test(operator));
    return { rows, plan, read: reads.reduce((sum, { actualRows }) => sum + actualRows, 0) };
  }

  const perItem = '{ SELECT ?i (AVG(?p) AS ?mean) { ?o :item ?i ; :price ?p } GROUP BY ?i }';

  test.each([
    ['an equality of IRIs is a look-up', 'SELECT * { :i7 :tag ?a . ?j :tag ?b FILTER(?a = ?b) }', 14, 20],
    ['so it is in an OPTIONAL', 'SELECT * { :i7 :tag ?a OPTIONAL { ?j :tag ?b FILTER(?a = ?b) } }', 14, 20],
    [
      'an equality of numbers reads each side once',
      'SELECT * { ?i :code ?a . ?o :price ?b FILTER(?a = ?b) }',
      ITEMS,
      2 * OFFERS,
    ],
    [
      'NOT EXISTS starts from the row, not from a common constant',
      'SELECT * { ?i :code ?n FILTER NOT EXISTS { ?o :item ?i ; :seller ?s . ?s :country ?c FILTER(?c = :big) } }',
      0,
      4 * OFFERS,
    ],
    ['a group is computed for the keys that come', `SELECT * { ?i :kind :k3 ${perItem} }`, 5, 100],
    ['so it is in an OPTIONAL', `SELECT * { ?i :kind :k3 OPTIONAL ${perItem} }`, 5, 100],
    ['a filter on its key goes into a group', `SELECT * { ${perItem} FILTER(?i = :i3) }`, 1, 20],
    ['so does a HAVING', 'SELECT ?i (SUM(?p) AS ?n) { ?o :item ?i ; :price ?p } GROUP BY ?i HAVING(?i = :i3)', 1, 20],
  ])('%s', async (_, query, rows, most) => {
    const done = await work(query);
    expect(done.rows).toHaveLength(rows);
    expect(done.read).toBeLessThan(most);
  });

  test('a variable with few values keeps its estimate inside an OPTIONAL', async () => {
    const { plan } = await work('SELECT * { ?o :seller ?s OPTIONAL { ?s :country ?c } }');
    const [{ estimatedRows }] = nodesOf(plan).filter(({ detail }) => detail.includes('country'));
    expect(estimatedRows).toBe(OFFERS);
  });

  const aboveMean = `SELECT (COUNT(*) AS ?n) { ?o :item ?i ; :price ?p ${perItem} FILTER(?p > ?mean) }`;

  test('patterns that a subquery repeats are read once', async () => {
    const { rows, plan } = await work(aboveMean);
    expect(String(rows)).toContain(`"${OFFERS / 2}"`);
    expect(activeIn(plan, 'Shared')).toHaveLength(2);
    expect(nodesOf(plan).filter(({ detail, actualRows }) => detail.includes('price') && actualRows > 0)).toHaveLength(
      1,
    );
  });

  test('unless their rows would take too much of the memory', async () => {
    const { rows, plan } = await work(aboveMean, { limits: { maxMemory: 600_000 } });
    expect(String(rows)).toContain(`"${OFFERS / 2}"`);
    expect(activeIn(plan, 'Shared')).toEqual([]);
  });
});
