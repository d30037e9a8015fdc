import { describe, expect, test } from 'vitest';
import { failure, lower } from './support.js';

const numbered = (count: number, make: (index: number) => string, separator = ' ') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

const wrapped = (opening: string, core: string, closing: string) => (depth: number) =>
  opening.repeat(depth) + core + closing.repeat(depth);

const NESTINGS: Record<string, (depth: number) => string> = {
  groups: wrapped('{', '', '}'),
  subqueries: wrapped('{ SELECT * {', '', '} }'),
  exists: wrapped('FILTER EXISTS {', '', '}'),
  parentheses: (depth) => `FILTER ${wrapped('(', '1', ')')(depth)}`,
  calls: (depth) => `FILTER ${wrapped('STR(', '1', ')')(depth)}`,
  paths: (depth) => `?s ${wrapped('(', ':p', ')*')(depth)} ?o`,
  'blank nodes': (depth) => `?s :p ${wrapped('[ a ', '1', ']')(depth)}`,
  lists: (depth) => `?s :p [${wrapped('(', '1', ')')(depth)} :item]`,
};

const CHAINS: Record<string, (length: number) => string> = {
  sums: (length) => `ASK { FILTER(1${'+1'.repeat(length)}) }`,
  OPTIONALs: (length) => `ASK { ${'OPTIONAL { ?s :p ?o FILTER(?o + 1) } '.repeat(length)} }`,
  MINUSes: (length) => `ASK { ${'MINUS { } '.repeat(length)} }`,
  BINDs: (length) => `ASK { ${numbered(length, (index) => `BIND(1 AS ?v${index})`)} }`,
  'selected expressions': (length) => `SELECT ${numbered(length, (index) => `(1 AS ?v${index})`)} { }`,
  'group keys': (length) => `ASK { } GROUP BY ${'STR(?x) '.repeat(length)}`,
};

const tooDeep = { code: 'LIMIT_EXCEEDED', details: { limit: 'maxNesting', flag: '--max-nesting', line: 1 } };

describe('nesting', () => {
  test.each(Object.entries(NESTINGS))('of %s is limited', (_, make) => {
    expect(lower(`ASK { ${make(60)} }`).kind).toBe('ask');
    expect(failure(`ASK { ${make(20_000)} }`)).toMatchObject(tooDeep);
  });

  test.each(Object.entries(CHAINS))('by a chain of %s is limited', (_, make) => {
    expect(lower(make(490)).kind).not.toBe('update');
    expect(failure(make(520))).toMatchObject(tooDeep);
  });

  test('may reach the limit exactly', () => {
    expect(lower(`ASK ${NESTINGS.groups(5)}`, { maxNesting: 5 }).kind).toBe('ask');
    expect(failure(`ASK ${NESTINGS.groups(6)}`, { maxNesting: 5 }).details.column).toBe(10);
  });

  test('adds up over chains that hold one another', () => {
    const sum = wrapped('(', '1', `${'+1'.repeat(100)})`);
    expect(lower(`ASK { FILTER ${sum(4)} }`).kind).toBe('ask');
    expect(failure(`ASK { FILTER ${sum(6)} }`)).toMatchObject(tooDeep);
  });

  test('never overflows the stack, even with the limit lifted', () => {
    const maxNesting = Infinity;
    expect(failure(`ASK ${NESTINGS.groups(200_000)}`, { maxNesting }).code).toBe('LIMIT_EXCEEDED');
    expect(failure(CHAINS.sums(200_000), { maxNesting }).code).toBe('LIMIT_EXCEEDED');
  });
});

describe('width', () => {
  const width = 140_000;

  test.each<[string, () => string, (command: any) => unknown[]]>([
    ['||', () => `ASK { FILTER(?x${'||1+1'.repeat(width - 1)}) }`, (ask) => ask.where.conditions[0].expression.args],
    ['IN', () => `ASK { FILTER(1 IN (1${',1'.repeat(width - 2)})) }`, (ask) => ask.where.conditions[0].expression.args],
    ['UNION', () => `ASK { {}${' UNION {}'.repeat(width - 1)} }`, (ask) => ask.where.inputs],
    ['patterns', () => `ASK { ?s ?p ?o${',?o'.repeat(width - 1)} }`, (ask) => ask.where.inputs],
    ['a list', () => `ASK { [(${'?x '.repeat(width + 1)}) :item] }`, (ask) => ask.where.conditions],
    [
      'data',
      () => `INSERT DATA { :a :p (${'1 '.repeat(width / 2)}) }`,
      (update) => update.operations[0].insert.slice(1),
    ],
    ['operations', () => 'CLEAR ALL;'.repeat(width), (update) => update.operations],
  ])('of %s overflows no stack', (_, make, parts) => {
    expect(parts(lower(make())).length).toBe(width);
  });
});

describe('the limit on patterns', () => {
  const variables = numbered(200, (index) => `?v${index}`);
  const names = numbered(200, (index) => `:n${index}`);

  test.each([
    ['a list after IN', `ASK { FILTER(1 IN (${numbered(2000, String, ',')})) }`],
    ['calls', `ASK { FILTER(COALESCE(${numbered(200, () => 'RAND()', ',')})) }`],
    ['columns', `SELECT ${variables} {}`],
    ['the columns of VALUES', `ASK { VALUES (${variables}) {} }`],
    ['the variables of a SERVICE', `ASK { SERVICE :s { ?s :p (${variables}) } }`],
    ['the variables of a template', `INSERT { :s :p (${variables}) } WHERE { ?s ?p ?o }`],
    ['what is constructed', `CONSTRUCT { :s :p (${names}) } {}`],
    ['a union of predicates', `ASK { ?s ${names.replaceAll(' ', '|')} ?o }`],
    ['empty lists', `ASK { ?s :p (${'() '.repeat(200)}) }`],
    ['what is described', `DESCRIBE ${names}`],
  ])('counts %s', (_, text) => {
    const options = { dialect: 'sparql', maxPatterns: 10 } as const;
    expect(failure(`PREFIX : <urn:> ${text}`, options).details).toMatchObject({ limit: 'maxPatterns', line: 1 });
  });

  test.each([
    ['rows', `ASK { VALUES ?x { ${names} } }`],
    ['data', `INSERT DATA { :s :p (${names}) }`],
    ['most of a list of constants', `ASK { FILTER(1 IN (${numbered(600, String, ',')})) }`],
    ['other operations', 'DELETE WHERE { ?s :p ?o };'.repeat(200)],
  ])('leaves out %s', (_, text) => {
    expect(() => lower(text, { maxPatterns: 10 })).not.toThrow();
  });
});

test.each([
  ['many tokens', `ASK { ?s ?p ?o${',?o'.repeat(20_000)} }`],
  ['a long prefix used often', `PREFIX a: <a:${'x'.repeat(10_000)}> ASK { ?s ?p a:${', a:'.repeat(200)} }`],
  ['a long base used often', `BASE <a:${'/x'.repeat(1_000)}> ASK { ?s ?p </>${', </>'.repeat(200)} }`],
  ['a long path to many objects', `ASK { ?s a${'/a'.repeat(200)} ?o${',?o'.repeat(200)} }`],
])('memory is limited for %s', (_, text) => {
  expect(failure(text, { maxMemory: 1_000_000 })).toMatchObject({ details: { limit: 'maxMemory', line: 1 } });
});
