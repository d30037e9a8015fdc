import { describe, expect, it } from 'vitest';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';

const DATA = `
  :a :at "0755-12-16T00:00:00Z"^^xsd:dateTime . :b :at "-0043-03-15T00:00:00Z"^^xsd:dateTime .
  :c :at "12000-01-01T00:00:00Z"^^xsd:dateTimeStamp . :d :at "-13798000000-01-01T00:00:00Z"^^xsd:dateTime .
  :e :at "0050-01-01T00:00:00Z"^^xsd:dateTime . :f :at "-13798000000-01-01T00:00:01Z"^^xsd:dateTime .
  :a :year "1890"^^xsd:gYear . :b :year "1975"^^xsd:gYear . :c :year "-0300"^^xsd:gYear . :d :year "-0100"^^xsd:gYear .
  :a :took "PT90M"^^xsd:dayTimeDuration . :b :took "PT1H30M"^^xsd:dayTimeDuration . :c :took "P1D"^^xsd:dayTimeDuration .
  :a :name "abc" . :b :name "Éa" .`;

const CASES: [query: string, rows: string[]][] = [
  [
    'SELECT ?s (YEAR(?d) AS ?y) { ?s :at ?d FILTER(?d < "0800-01-01T00:00:00Z"^^xsd:dateTime) }',
    [':a 755', ':b -43', ':d -13798000000', ':e 50', ':f -13798000000'],
  ],
  ['SELECT ?s { ?s :at ?d } ORDER BY ?d', [':d', ':f', ':b', ':e', ':a', ':c']],
  ['SELECT ?s { ?s :at ?d } ORDER BY DESC(?d) LIMIT 2', [':c', ':a']],
  ['SELECT ?s { ?s :at ?d FILTER(?d > NOW() - "P1Y"^^xsd:yearMonthDuration) }', [':c']],
  ['SELECT ?s { ?s :at ?d FILTER(?d = "12000-01-01T01:00:00+01:00"^^xsd:dateTime) }', [':c']],
  ['SELECT (?y - ?x AS ?gap) { :d :at ?x . :f :at ?y }', ['"PT1S"^^xsd:dayTimeDuration']],
  ['SELECT (xsd:gYear(?d) AS ?y) { :b :at ?d }', ['"-0043Z"^^xsd:gYear']],
  [
    'SELECT (ADJUST(?d, "-PT1H"^^xsd:dayTimeDuration) AS ?x) { :e :at ?d }',
    ['"0049-12-31T23:00:00-01:00"^^xsd:dateTime'],
  ],
  ['SELECT ?s { ?s :year ?y FILTER(?y >= "1900"^^xsd:gYear) }', [':b']],
  ['SELECT ?s { ?s :year ?y FILTER(YEAR(?y) > 1900) }', [':b']],
  ['SELECT (MIN(?y) AS ?min) (MAX(?y) AS ?max) { ?s :year ?y }', ['"-0300"^^xsd:gYear "1975"^^xsd:gYear']],
  ['SELECT ?s { ?s :year ?y } ORDER BY ?y LIMIT 3', [':c', ':d', ':a']],
  ['SELECT ?s { ?s :took ?t FILTER(?t = "PT5400S"^^xsd:duration) }', [':a', ':b']],
  ['SELECT ?s { ?s :took ?t FILTER(?t IN ("PT24H"^^xsd:dayTimeDuration)) }', [':c']],
  [
    'SELECT (SUM(?t) AS ?sum) (AVG(?t) AS ?mean) { ?s :took ?t }',
    ['"P1DT3H"^^xsd:dayTimeDuration "PT9H"^^xsd:dayTimeDuration'],
  ],
  ['SELECT ?s { ?s :name ?n FILTER REGEX(?n, "^.{1,2000}$") }', [':a', ':b']],
  [String.raw`SELECT ?s { ?s :name ?n FILTER REGEX(?n, "^\\p{IsBasicLatin}+$") }`, [':a']],
  [String.raw`SELECT ?s { ?s :name ?n FILTER REGEX(?n, "\\p{Lu}", "i") }`, [':b']],
];

describe('the hint for an undefined filter', () => {
  const engine = sharedEngine();

  it('for a selected name in HAVING gives the aggregate to write', async () => {
    const graph = await Example.after(engine(), `INSERT DATA { ${DATA} }`, { dialect: 'kgsql' });
    const query = 'SELECT ?s (COUNT(*) AS ?count) { ?s ?p ?o } GROUP BY ?s HAVING (?count > 3)';
    const error = await graph.run(query).catch((thrown) => thrown);
    expect(error.code).toBe('UNDEFINED_FILTER');
    expect(error.message).toContain('Write COUNT(*) in place of ?count.');
    await graph.expectRows(query.replace('?count >', 'COUNT(*) >'), [':a 4', ':b 4']);
  });

  it.each([
    ['?s :year ?y FILTER(?yaer > 1)', '?yaer has no value in any row'],
    ['?s :year ?y { ?s :name ?n FILTER(YEAR(?y) > 1) }', '?y has no value in any row'],
    ['?s :year ?y FILTER(?y > "1900")', '"1900"^^xsd:gYear'],
    ['?s :code ?c FILTER(?c > 5)', 'xsd:decimal(?c)'],
    ['?s :on ?d FILTER(?d > NOW() - "P1Y"^^xsd:duration)', 'xsd:dateTime(…)'],
    ['?s :on ?d FILTER(?d + 1 > ?d)', '+ "P1D"^^xsd:dayTimeDuration'],
    ['?s :name ?n FILTER(?n)', 'must be true or false'],
    ['?s :name ?n FILTER REGEX(?n, "(")', 'not valid'],
    ['?s :name ?n FILTER REGEX(?s, "a")', 'STR(…)'],
  ])('for %s names the mistake, and suggests no guard that would drop every row', async (where, advice) => {
    const data = `INSERT DATA { ${DATA} :a :code "7" ; :on "2020-01-01"^^xsd:date }`;
    const graph = await Example.after(engine(), data, { dialect: 'kgsql' });
    const error = await graph.run(`SELECT ?s { ${where} }`).catch((thrown) => thrown);
    expect(error.code).toBe('UNDEFINED_FILTER');
    expect(error.message).toContain(advice);
    expect(error.message).not.toContain('To skip');
  });
});

describe.each(['sparql', 'kgsql'] as const)('stored values in %s', (dialect) => {
  const engine = sharedEngine();
  let graph: Example | undefined;
  const example = async () => (graph ??= await Example.after(engine(), `INSERT DATA { ${DATA} }`, { dialect }));

  it.each(CASES)('%s', async (query, rows) => {
    await (await example()).expectRows(query, rows);
    // The second run reads the values that the first one cached.
    await (await example()).expectRows(query, rows);
  });

  it('fails on a regular expression that cannot be run, and does not drop the rows', async () => {
    const running = (await example()).run('SELECT ?s { ?s :name ?n FILTER REGEX(?n, "^.{1,9999999}$") }');
    await expect(running).rejects.toMatchObject({ code: 'BAD_INPUT' });
  });
});
