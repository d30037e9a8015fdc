import { describe, expect, test } from 'vitest';
import type { Algebra } from '../../../kgsql/algebra/algebra.js';
import type { Query } from '../../../kgsql/algebra/command.js';
import { bindEqualities } from '../../../kgsql/plan/rewrite/bind-equalities.js';
import { dissolveGraphs } from '../../../kgsql/plan/rewrite/dissolve-graphs.js';
import { filterGroups } from '../../../kgsql/plan/rewrite/filter-groups.js';
import { flattenGroups } from '../../../kgsql/plan/rewrite/flatten-groups.js';
import { rewrite } from '../../../kgsql/plan/rewrite/passes.js';
import { pushFilters } from '../../../kgsql/plan/rewrite/push-filters.js';
import { resolveTypes } from '../../../kgsql/plan/rewrite/resolve-types.js';
import { splitConditions } from '../../../kgsql/plan/rewrite/split-conditions.js';
import { lower, show } from '../syntax/support.js';

const where = (group: string): Algebra => (lower(`ASK { ${group} }`) as Query).where;

/** With conditions that drop a row where they are undefined, and so may move. `show` marks those "silently". */
const movable = (group: string): Algebra => splitConditions(where(group), 'sparql');

describe('resolveTypes', () => {
  test('makes a pattern of a type that is only a class, inside EXISTS too', () => {
    const resolved = resolveTypes(where('[?x :C] FILTER EXISTS { [?x :D] }'), () => ({
      predicate: false,
      datatype: false,
    }));
    expect(show(resolved)).toBe('filter(?x rdf:type :C, exists(?x rdf:type :D))');
  });

  test('records the roles of any other', () => {
    const roles = { predicate: true, datatype: false };
    expect(resolveTypes(where('[?x :C]'), () => roles)).toMatchObject({ kind: 'hasType', roles });
  });
});

describe('dissolveGraphs', () => {
  test.each([
    ['?a :p ?b GRAPH ?g { ?b :q ?c . ?c :r ?d }', 'join(?a :p ?b, ?b :q ?c in ?g, ?c :r ?d in ?g)'],
    ['GRAPH :g { ?a :p ?b OPTIONAL { ?b :q ?c } }', 'leftJoin(?a :p ?b in :g, ?b :q ?c in :g)'],
    ['GRAPH ?g { ?g :p ?b }', '?g :p ?b in ?g'],
  ])('moves the name into the patterns of %s', (group, expected) => {
    expect(show(dissolveGraphs(where(group)))).toBe(expected);
  });

  test.each([
    ['has a row without any statement', 'GRAPH ?g { OPTIONAL { ?a :p ?b } }'],
    ['must not see its own name', 'GRAPH ?g { ?a :p ?b FILTER(BOUND(?g)) }'],
    ['is cut short in each graph', 'GRAPH ?g { SELECT ?a { ?a :p ?b } LIMIT 1 }'],
  ])('leaves a GRAPH that %s', (_, group) => {
    const algebra = where(group);
    expect(dissolveGraphs(algebra)).toEqual(algebra);
  });
});

describe('splitConditions', () => {
  const group = '?a :p ?b FILTER(?a != :x && ?b > 1 && ?b < 5)';

  test('frees each conjunct in SPARQL', () => {
    expect(show(splitConditions(where(group), 'sparql'))).toBe(
      'filter(?a :p ?b, silently !=(?a :x), silently >(?b 1), silently <(?b 5))',
    );
  });

  test('in KGSQL keeps those that can be undefined strict, behind prefilters that hide no error', () => {
    expect(show(splitConditions(where(group), 'kgsql'))).toBe(
      'filter(?a :p ?b, silently !=(?a :x), silently >(?b 1), silently &&(>(?b 1) <(?b 5)), >(?b 1), <(?b 5))',
    );
  });

  test('makes no prefilter of a condition that may change when asked again', () => {
    expect(show(splitConditions(where('?a :p ?b FILTER(RAND() < ?b)'), 'kgsql'))).toBe(
      'filter(?a :p ?b, <(RAND() ?b))',
    );
  });
});

describe('pushFilters', () => {
  test.each([
    [
      '?a :p ?b OPTIONAL { ?a :q ?c } FILTER(?b > 1 && ?c > 2)',
      'filter(leftJoin(filter(?a :p ?b, silently >(?b 1)), ?a :q ?c), silently >(?c 2))',
    ],
    ['?a :p ?b MINUS { ?a :q ?c } FILTER(?b > 1)', 'minus(filter(?a :p ?b, silently >(?b 1)), ?a :q ?c)'],
    ['{ ?a :p ?b FILTER(?b > 1) } FILTER(?b < 5)', 'filter(?a :p ?b, silently >(?b 1), silently <(?b 5))'],
  ])('moves what it can in %s', (group, expected) => {
    expect(show(pushFilters(movable(group)))).toBe(expected);
  });

  test.each([
    ['reads what BIND binds', movable('?a :p ?b BIND(?b + 1 AS ?c) FILTER(?c > 1)')],
    ['is random', movable('?a :p ?b OPTIONAL { ?a :q ?c } FILTER(RAND() < 0.5)')],
    [
      'could hide the error of another',
      splitConditions(where('?a :p ?b OPTIONAL { ?a :q ?c FILTER(?c > 1) } FILTER(?a = :x)'), 'kgsql'),
    ],
  ])('leaves a condition that %s', (_, algebra) => {
    expect(pushFilters(algebra)).toEqual(algebra);
  });
});

describe('flattenGroups', () => {
  test('makes one join of a filtered group and its neighbours', () => {
    expect(show(flattenGroups(movable('?a :p ?b { ?b :q ?c . ?c :r ?d FILTER(?d > 1) }')))).toBe(
      'filter(join(?a :p ?b, ?b :q ?c, ?c :r ?d), silently >(?d 1))',
    );
  });

  test.each([
    ['reads a variable from outside', movable('?a :p ?b { ?b :q ?c FILTER(?a != ?c) }')],
    ['must see all the rows of its group', splitConditions(where('?a :p ?b { ?b :q ?c FILTER(?c > 1) }'), 'kgsql')],
  ])('leaves a filter that %s', (_, algebra) => {
    expect(flattenGroups(algebra)).toBe(algebra);
  });
});

describe('filterGroups', () => {
  const counts = (modifiers = '') => `{ SELECT ?a (COUNT(*) AS ?n) { ?a :p ?b } GROUP BY ?a ${modifiers} }`;

  test('copies a condition on a key to below the group', () => {
    const shown = show(filterGroups(movable(`${counts()} FILTER(?a != :x && ?n > 1)`)));
    expect(shown).toContain('filter(?a :p ?b, silently !=(?a :x))');
  });

  test.each([
    ['an aggregate', `${counts()} FILTER(?n > 1)`],
    ['a variable that only has the name of one inside', `${counts()} ?a :q ?b FILTER(?b > 1)`],
    ['the rows of a slice', `${counts('LIMIT 1')} FILTER(?a != :x)`],
  ])('leaves a condition on %s', (_, group) => {
    const algebra = movable(group);
    expect(filterGroups(algebra)).toBe(algebra);
  });
});

describe('bindEqualities', () => {
  test.each([
    ['?b = :x', ':x'],
    ['"x" = ?b', '"x"'],
    ['sameTerm(?b, 1)', '1'],
  ])('starts from the only value that %s allows', (condition, term) => {
    const bound = bindEqualities(movable(`?a :p ?b FILTER(${condition})`));
    expect(show(bound)).toBe(`join(values(?b, ${term}), ?a :p ${term})`);
  });

  test.each([
    ['a number, which equals other terms too', '?a :p ?b FILTER(?b = 1)'],
    ['a variable that may be unbound', '{ ?a :p ?b } UNION { ?a :q ?c } FILTER(?b = :x)'],
  ])('leaves %s', (_, group) => {
    const algebra = movable(group);
    expect(bindEqualities(algebra)).toBe(algebra);
  });
});

test('each pass builds on those before it', () => {
  expect(
    show(rewrite(where('GRAPH :g { ?a :p ?b OPTIONAL { ?b :q ?c } } FILTER(?a = :x && BOUND(?c))'), 'kgsql')),
  ).toBe('filter(leftJoin(join(values(?a, :x), :x :p ?b in :g), ?b :q ?c in :g), silently BOUND(?c))');
});
