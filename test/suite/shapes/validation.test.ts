import { describe, expect, it } from 'vitest';
import { run, times } from '../../support/commands.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { reading, resultLines, resultsIn, shapesOf } from './support.js';

const engine = sharedEngine();

const load = (data: string) => run(engine(), `DROP ALL ; INSERT DATA { ${data} }`, { limits: { timeout: Infinity } });
const sparql = (form: string, query: string) => `sh:${form} """PREFIX : <http://example.org/> ${query}"""`;

describe('paths', () => {
  it.each([
    ['[ sh:inversePath :p ]', ':c'],
    ['( :p :q )', ':d'],
    ['[ sh:inversePath ( :p :p ) ]', ':b'],
    ['[ sh:alternativePath ( :p :q [ sh:inversePath :q ] ) ]', ':b'],
    ['[ sh:zeroOrOnePath :p ]', ':a :b'],
    ['[ sh:zeroOrMorePath :q ]', ':a :b :d'],
    ['[ sh:oneOrMorePath :q ]', ':b :d'],
    ['[ sh:oneOrMorePath :p ]', ':a :b :c'],
    ['( [ sh:zeroOrMorePath :p ] [ sh:oneOrMorePath :q ] )', ':b :d'],
  ])('%s reaches each of %s once', async (path, values) => {
    await load(':a :p :b ; :q :b . :b :p :c ; :q :d . :c :p :a');
    const results = await resultLines(engine(), `:S sh:targetNode :a ; sh:path ${path} ; sh:in () .`);
    expect(results).toEqual(values.split(' ').map((value) => `:a In ${value}`));
  });
});

describe('the data', () => {
  it('has a triple once, however many statements and graphs have it', async () => {
    await load(':a [:e :p] 1 . :a [:f :p] 1 . GRAPH :g { :a :p 1 . :b :p 1, 2 }');
    const shapes =
      ':S sh:targetSubjectsOf :p ; sh:closed true . :T sh:targetSubjectsOf :p ; sh:path :p ; sh:maxCount 1 .';
    expect(await resultLines(engine(), shapes)).toEqual([':a Closed 1', ':b Closed 1', ':b Closed 2', ':b MaxCount']);
  });

  it('has each statement as an instance of its predicate, and of the superclasses of that', async () => {
    await load(':a [:e :ships] :b . :a [:f :ships] :b . :e :by :c . :ships rdfs:subClassOf :Event . :x :about :e, :a');
    const shapes = `:S sh:targetClass :Event ; sh:path :by ; sh:minCount 1 .
      :T sh:targetNode :x ; sh:path :about ; sh:class :Event .`;
    expect(await resultLines(engine(), shapes)).toEqual([':f MinCount', ':x Class :a']);
  });

  it('may have more focus nodes than a batch', async () => {
    await load(times(4200, (index) => `:n${index} :p ${index}`));
    const shapes =
      ':S sh:targetSubjectsOf :p ; sh:path :p ; sh:minCount 1 ; sh:minExclusive 0 ; sh:maxExclusive 4199 .';
    expect(await resultLines(engine(), shapes)).toEqual([':n0 MinExclusive 0', ':n4199 MaxExclusive 4199']);
  });

  it('is validated within the limits', async () => {
    await load(times(300, (index) => `:n${index} :p :n${(index + 1) % 300}`));
    const reader = await engine().read({ limits: { maxMemory: 2 ** 19 } });
    const shapes = shapesOf(':S sh:targetSubjectsOf :p ; sh:path [ sh:oneOrMorePath :p ] ; sh:minCount 1 .');
    await expect(resultsIn(reader, shapes).finally(() => reader.close())).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });
});

it('lets a cycle of nodes conform to a recursive shape, unless it leads to a node that does not', async () => {
  await load(`:a :knows :b . :b :knows :a . :c :knows :d . :d :knows :c, :e . :e :knows :nameless .
    ${times(5, (index) => `:${'abcde'[index]} :name "N"`)}`);
  const shapes = `:Person sh:targetSubjectsOf :knows ;
    sh:property [ sh:path :name ; sh:minCount 1 ] , [ sh:path :knows ; sh:node :Person ] .`;
  expect(await resultLines(engine(), shapes)).toEqual([':c Node :d', ':d Node :c', ':d Node :e', ':e Node :nameless']);
});

describe('a SPARQL constraint', () => {
  const DATA = ':a :p 1, 2, 3 . :b :p 5 . GRAPH :g { :c :p 7, 8 . :b :p 5 } :d :q 1';

  it.each([
    ['SELECT $this ?value { $this :p ?value } ORDER BY DESC(?value) LIMIT 1', ':a 3|:b 5|:c 8'],
    ['SELECT (COUNT(*) AS ?value) { $this :p ?x }', ':a 3|:b 1|:c 2|:d 0'],
    ['SELECT $this (SUM(?x) AS ?value) { $this :p ?x } GROUP BY $this HAVING (SUM(?x) > 5)', ':a 6|:c 15'],
    ['SELECT ?value { OPTIONAL { $this :q ?value } }', ':a :a|:b :b|:c :c|:d 1'],
    ['SELECT ?value { ?s :p ?value OPTIONAL { ?s :p ?x FILTER ($this = ?s) } FILTER (?x = 5) }', ':b 5'],
    ['SELECT ?value { GRAPH ?value { $this :p ?x } FILTER (?x < 8) }', ':b :g|:c :g'],
    [
      'SELECT ?value { $this :p ?value GRAPH $shapesGraph { $currentShape :limit ?max } FILTER (?value > ?max) }',
      ':c 8',
    ],
  ])('gives each focus node its own solutions: %s', async (query, expected) => {
    await load(DATA);
    const shapes = `:S sh:targetNode :a, :b, :c, :d ; :limit 7 ; sh:sparql [ ${sparql('select', query)} ] .`;
    expect((await resultLines(engine(), shapes)).join('|').replaceAll(' SPARQL', '')).toBe(expected);
  });

  it('fills in the message of a component', async () => {
    await load(DATA);
    const shapes = shapesOf(`
      :Below a sh:ConstraintComponent ; sh:parameter [ sh:path :below ] ;
        sh:validator [ ${sparql('ask', 'ASK { FILTER ($value < $below) }')} ; sh:message "{$this}: {?value} is not below {$below}" ] .
      :S sh:targetSubjectsOf :p ; sh:path :p ; :below 8 .`);
    const results = await reading(engine(), (reader) => resultsIn(reader, shapes));
    expect(results.map(({ message }) => message)).toEqual(['<http://example.org/c>: 8 is not below 8']);
  });

  it('gives no verdict if it reports a failure', async () => {
    const shapes = `:S sh:targetNode :a ; sh:sparql [ ${sparql('select', 'SELECT $this (true AS ?failure) {}')} ] .`;
    await expect(resultLines(engine(), shapes)).rejects.toThrow('reports a failure');
  });
});
