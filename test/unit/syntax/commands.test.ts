import { describe, expect, test } from 'vitest';
import { parseCommand } from '../../../kgsql/syntax/parse.js';
import { algebraOf, failure, lower, patternOf, templateOf } from './support.js';

describe('queries', () => {
  test.each([
    [
      'SELECT * { [?s ?c] [?e ?p] [ a _:b ] {0} }',
      'project(join(hasType(?s, ?c), #1 rdf:type #2, union()), ?s ?c ?e ?p)',
    ],
    ['SELECT REDUCED ?a ?a { }', 'project(join(), ?a)'],
    [
      'SELECT DISTINCT ?s (?o AS ?x) { ?s :p ?o } ORDER BY DESC(?x) ?s OFFSET 2 LIMIT 5 VALUES ?s { :a }',
      'slice(distinct(project(orderBy(extend(join(?s :p ?o, values(?s, :a)), ?x = ?o), ?x desc, ?s), ?s ?x)), 2, 5)',
    ],
    [
      'SELECT ?s (COUNT(*) AS ?n) (?n AS ?m) { ?s :p ?o } GROUP BY ?s HAVING(COUNT(*)) ORDER BY ?o',
      'project(orderBy(extend(extend(filter(group(?s :p ?o, ?s, #1 = COUNT(*), #2 = SAMPLE(?o)), #1), ' +
        '?n = #1), ?m = ?n), #2), ?s ?n ?m)',
    ],
    [
      'SELECT ?k { } GROUP BY (?a AS ?k) STR(?b) HAVING GROUP_CONCAT(DISTINCT ?c; separator="|")',
      'project(filter(group(extend(extend(join(), ?k = ?a), #1 = STR(?b)), ?k #1, #2 = GROUP_CONCAT(DISTINCT ?c |)), #2), ?k)',
    ],
    ['SELECT * { { SELECT ?s { ?s :p ?o } LIMIT 0 } }', 'project(slice(project(?s :p ?o, ?s), 0, 0), ?s)'],
  ])('%s', (query, expected) => {
    expect(algebraOf(query)).toBe(expected);
  });

  test('a condition keeps its text', () => {
    expect(lower('ASK { FILTER( (?a + 1) > 2 ) FILTER isIri(?b) }')).toMatchObject({
      where: { conditions: [{ text: '(?a + 1) > 2' }, { text: 'isIri(?b)' }] },
    });
  });

  test('DESCRIBE and datasets', () => {
    expect(lower('DESCRIBE * FROM <a:g> FROM NAMED <a:h> FROM <a:g> { ?s <a:p> [] }')).toMatchObject({
      resources: [{ kind: 'variable', name: 's' }],
      dataset: { defaultGraphs: ['a:g'], namedGraphs: ['a:h'] },
    });
  });
});

describe('templates', () => {
  test.each([
    ['INSERT ?e :q ?o . :a [?e :p] :b { ?s :p ?o }', 'freshId(e) :q ?o . :a [freshId(e) :p] :b'],
    ['INSERT :a [?e :p] 1 { :a [?e :p] 0 }', ':a [?e :p] 1'],
    ['INSERT [:a :C] :p ["5" xsd:integer] {}', ':a rdf:type :C as noun . :a :p 5'],
    [
      'INSERT :a :p ["5" ?d xsd:integer] {}',
      ':a :p 5 typed by freshId(d) . 5 [freshId(d) rdf:type] xsd:integer as noun',
    ],
    [
      'INSERT :a :p [(1 2) :i] {}',
      'freshId(#1) [freshId(#2) :i] 1 . freshId(#2) [freshId(#1) :i] 2 . :a :p freshId(#1)',
    ],
    ['INSERT DATA { GRAPH :g { _:a :p [] } :b :p 1 }', 'blankNode(_:a) :p blankNode(#1) in :g . :b :p 1'],
    ['DELETE WHERE { GRAPH ?g { ?s [?e :p] ?o } }', '-?s [?e :p] ?o in ?g'],
    ['DELETE { ?s :p 1 } INSERT ?s :p 2 WHERE { ?s :p 1 }', '-?s :p 1 . ?s :p 2'],
  ])('%s', (update, expected) => {
    expect(templateOf(update)).toBe(expected);
  });

  test('in SPARQL, what cannot be written is left for the engine to skip', () => {
    const options = { dialect: 'sparql', parameters: { p: '1' } } as const;
    expect(templateOf('INSERT { ?s ?p ?o } WHERE {}', options)).toBe('?s 1 ?o');
  });
});

test('every kind of operation', () => {
  const text = `DELETE CASCADE <a:e> {}; LOAD SILENT <a:f> INTO GRAPH <a:g>; DROP DEFAULT; CLEAR NAMED;
    CREATE GRAPH <a:g>; MOVE DEFAULT TO GRAPH <a:g>; WITH <a:w> INSERT {} USING NAMED <a:n> WHERE {};`;
  expect((lower(text) as any).operations).toMatchObject([
    { kind: 'deleteById', cascade: true, ids: [{ kind: 'constant', term: 'a:e' }] },
    { kind: 'load', source: 'a:f', into: 'a:g', silent: true },
    { kind: 'clear', target: { graph: null }, silent: false },
    { kind: 'clear', target: 'named' },
    { kind: 'create', graph: 'a:g' },
    { kind: 'move', from: null, to: 'a:g' },
    { kind: 'modify', with: 'a:w', dataset: { defaultGraphs: [], namedGraphs: ['a:n'] } },
  ]);
});

describe('names', () => {
  test("a declared prefix comes before the store's, and that before a standard one", () => {
    const prefixes = { a: 'stored:a', owl: 'stored:owl', '': 'stored:' };
    expect(algebraOf('PREFIX a: <own:> ASK { a:1 owl:2 :3 }', { prefixes })).toBe('own:1 stored:owl2 stored:3');
  });

  test('a declaration holds from its place on', () => {
    const text = 'CREATE GRAPH :g; PREFIX : <a:> CREATE GRAPH :g; PREFIX b: <b:> CREATE GRAPH b:g';
    const graphs = (lower(text) as any).operations.map((operation: any) => operation.graph);
    expect(graphs).toEqual(['urn:kgsql:default:g', 'a:g', 'b:g']);
    const { isUpdate, undeclaredPrefixes } = parseCommand(text, { dialect: 'kgsql', maxNesting: 8 });
    expect({ isUpdate, undeclaredPrefixes }).toEqual({ isUpdate: true, undeclaredPrefixes: new Set(['']) });
  });

  test.each([
    ['g', 'http://a/b/c/g'],
    ['.g', 'http://a/b/c/.g'],
    ['g?x:y', 'http://a/b/c/g?x:y'],
    ['', 'http://a/b/c/d?q/r'],
    ['#s', 'http://a/b/c/d?q/r#s'],
    ['?y', 'http://a/b/c/d?y'],
    ['../g', 'http://a/b/g'],
    ['./g/.', 'http://a/b/c/g/'],
    ['/g', 'http://a/g'],
    ['//g/h', 'http://g/h'],
    ['x:/../g', 'x:/../g'],
  ])('<%s> resolves to <%s>', (reference, expected) => {
    expect(patternOf(`?s ?p <${reference}>`, { baseIri: 'http://a/b/c/d?q/r#f' })).toBe(`?s ?p ${expected}`);
  });

  test('BASE and PREFIX may be relative themselves', () => {
    expect(algebraOf('BASE <b/> PREFIX : <c#> ASK { :d ?p ?o }', { baseIri: 'http://a' })).toBe('http://a/b/c#d ?p ?o');
  });

  test('a base must be absolute', () => {
    expect(failure('ASK {}', { baseIri: 'here' }).code).toBe('BAD_INPUT');
  });
});

describe('parameters', () => {
  test.each([
    ['ASK { ?x :p [?x :C] FILTER(BOUND(?x) && ?x) }', 'filter(join(hasType(1, :C), 1 :p 1), &&(true 1))'],
    ['ASK { ?s :p ["5" ?type] }', '?s :p "5"^^xsd:int'],
    ['ASK { VALUES (?x ?y) { (1 :a) (2 :b) (UNDEF :c) } }', 'values(?y, :a, :c)'],
    ['SELECT * { { SELECT ?x ?o { ?x :p ?o } } }', 'project(extend(project(1 :p ?o, ?o), ?x = 1), ?x ?o)'],
    ['ASK { ?x :p ?o } GROUP BY ?x', 'group(extend(1 :p ?o, #1 = 1), #1)'],
    ['SELECT (SUM(?o) * ?x AS ?y) { }', 'project(extend(group(join(), #1 = SUM(?o)), ?y = *(#1 1)), ?y)'],
    ['ASK { ?x :p ?a MINUS { ?x :q ?b } }', 'minus(join(1 :p ?a, values(#1, 1)), join(1 :q ?b, values(#1, 1)))'],
    ['ASK { ?s :p ?a MINUS { ?x :q ?b } }', 'minus(?s :p ?a, 1 :q ?b)'],
    [
      'SELECT ?x { SERVICE <a:e> { ?s ?p ?x } }',
      'project(join(values(?x, 1), service(a:e, { ?s ?p ?x }, ?s ?p ?x), values(?x, 1)), ?x)',
    ],
  ])('%s', (query, expected) => {
    expect(algebraOf(query, { parameters: { x: '1', type: 'xsd:int' } })).toBe(expected);
  });

  test('one that names an id is no fresh id', () => {
    expect(templateOf('INSERT :a [?e :p] ?v {}', { parameters: { e: ':e1', v: '"} ."' } })).toBe(':a [:e1 :p] "} ."');
  });
});
