import { describe, expect, test } from 'vitest';
import type { Pattern } from '../../../kgsql/algebra/algebra.js';
import { join, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { Query } from '../../../kgsql/algebra/command.js';
import { PlanCache } from '../../../kgsql/plan/cache.js';
import { Statistics } from '../../../kgsql/plan/cost/statistics.js';
import type { Plan } from '../../../kgsql/plan/operators/operators.js';
import { parameterize } from '../../../kgsql/plan/parameters.js';
import { times } from '../../support/commands.js';
import { lower } from '../syntax/support.js';

const shapeOf = (group: string) => parameterize((lower(`ASK { ${group} }`) as Query).where)?.shape;

describe('parameterize', () => {
  test('leaves no term anywhere in the shape', () => {
    const group = (x: string) => `
      :${x} [:${x} :${x}] "${x}"@${x} . [?t :${x}] . :${x} :${x}+ :${x} VALUES ?v { :${x} UNDEF } GRAPH :${x} { ?s :${x} ?o }
      OPTIONAL { ?s :${x} ?o FILTER(?o = "${x}") } MINUS { ?s :${x} ?o } BIND(:${x} AS ?b) SERVICE :${x} { ?s ?p ?o }
      { SELECT DISTINCT (SUM(?o = :${x}) AS ?n) { ?s :${x} ?o } ORDER BY (?n = :${x}) LIMIT 3 }
      FILTER EXISTS { { ?s :${x} ?o } UNION { ?o :${x} ?s } }`;
    expect(shapeOf(group('one'))).toBeDefined();
    expect(shapeOf(group('one'))).toEqual(shapeOf(group('two')));
  });

  test('keeps the kind and the datatype of each term', () => {
    const shapes = [':a', '"a"', '"a"@en', '1', '1.5'].map((term) => JSON.stringify(shapeOf(`?s :p ${term}`)));
    expect(new Set(shapes).size).toBe(shapes.length);
  });

  test.each([`VALUES ?x { ${times(600, String, ' ')} }`, `FILTER(?x IN (${times(600, String, ',')}))`])(
    'gives up on very many terms (%#)',
    (group) => expect(shapeOf(group)).toBeUndefined(),
  );
});

function statisticsOf(statements: number): Statistics {
  const any: Pattern = pattern(variable('s'), variable('p'), variable('o'));
  return new Statistics([any], [{ statements, distinct: { subject: 1, predicate: 1, object: 1 } }]);
}

test.each([
  [1000, 1900, true],
  [1000, 2100, false],
  [1, 5, true],
  [0, 0, true],
  [0, 1, false],
])('an estimate of %i is near one of %i: %s', (a, b, expected) => {
  expect([statisticsOf(a).isNear(statisticsOf(b)), statisticsOf(b).isNear(statisticsOf(a))]).toEqual([
    expected,
    expected,
  ]);
});

describe('PlanCache is bounded', () => {
  const plan: Plan = { pipeline: [], eagerJoins: [], registers: new Map(), output: [], canFail: false };
  const query = { algebra: join([]), patterns: [], hasUnorderedSlice: false, plans: [] };

  function keptOf(keys: string[]): string[] {
    const cache = new PlanCache();
    for (const key of keys) cache.add(key, query, plan, statisticsOf(1));
    return keys.filter((key) => cache.get(key));
  }

  test('in its number of shapes, of which it keeps the latest', () => {
    const keys = Array.from({ length: 3000 }, (_, index) => String(index));
    expect(keptOf(keys)).toEqual(keys.slice(-1024));
  });

  test('in their sizes', () => {
    const kept = keptOf(Array.from({ length: 500 }, (_, index) => String(index).padEnd(10_000)));
    expect(kept.length).toBeGreaterThan(0);
    expect(kept.length).toBeLessThan(250);
    expect(keptOf(['x'.repeat(100_000)])).toEqual([]);
  });

  test('in the plans of one shape', () => {
    const cache = new PlanCache();
    for (let size = 0; size < 20; size++) cache.add('key', cache.get('key') ?? query, plan, statisticsOf(size));
    expect(cache.get('key')?.plans).toHaveLength(8);
  });
});
