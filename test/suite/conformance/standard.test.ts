import { describe, it } from 'vitest';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';

type Cases = Record<string, [command: string, rows: string[]]>;

const PEOPLE = `
  :ann :age 30 ; :name "Ann" ; :knows :bob, :cat . :bob :age 4 ; :name "bob" ; :knows :cat . :cat :name "Cat" .
  GRAPH :g1 { :ann :likes :tea . :bob :likes :tea, :g1 } GRAPH :g2 { :ann :likes :tea, :jam }`;
const EVERYTHING = 'SELECT ?g ?s ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }';

const engine = sharedEngine();
const holding = (data: string) => Example.after(engine(), `INSERT DATA { ${data} }`, { dialect: 'sparql' });

function describeQueries(title: string, data: string, cases: Cases): void {
  describe(title, () => {
    let graph: Example | undefined;
    it.each(Object.entries(cases))('%s', async (_, [query, rows]) => {
      graph ??= await holding(data);
      await graph.expectRows(query, rows);
    });
  });
}

describeQueries('ORDER BY (section 15.1)', `${PEOPLE} :n :is 10, 9.5, "2"^^xsd:int, "1.1e1"^^xsd:double`, {
  'orders numbers of all types by value': [
    'SELECT ?v { :n :is ?v } ORDER BY DESC(?v)',
    ['"1.1e1"^^xsd:double', '10', '9.5', '"2"^^xsd:int'],
  ],
  'orders strings by code point': ['SELECT ?s { ?s :name ?n } ORDER BY ?n', [':ann', ':cat', ':bob']],
  'puts unbound before blank nodes, IRIs and literals': [
    'SELECT ?k { VALUES (?k ?w) { (4 "a") (3 :z) (2 UNDEF) (1 UNDEF) } BIND(IF(?k = 2, BNODE(), ?w) AS ?v) } ORDER BY ?v',
    ['1', '2', '3', '4'],
  ],
  'takes an error as unbound': [
    'SELECT ?s { ?s :name ?n OPTIONAL { ?s :age ?a } } ORDER BY (?a + 1)',
    [':cat', ':bob', ':ann'],
  ],
  'breaks ties by later keys': [
    'SELECT ?s ?o { ?s :knows ?o } ORDER BY DESC(?o) DESC(?s)',
    [':bob :cat', ':ann :cat', ':ann :bob'],
  ],
  'orders by a function': ['SELECT ?a { ?s :age ?a } ORDER BY STR(?a)', ['30', '4']],
  'orders before DISTINCT and the slice': [
    'SELECT DISTINCT ?o { ?s :knows ?o ; :age ?a } ORDER BY ?a ?o LIMIT 1 OFFSET 1',
    [':bob'],
  ],
});

describeQueries('GRAPH (section 13.3)', PEOPLE, {
  'ranges over the named graphs only': ['SELECT ?g { GRAPH ?g { :ann ?p ?o } }', [':g1', ':g2', ':g2']],
  'lists the graphs with an empty pattern': ['SELECT ?g { GRAPH ?g {} }', [':g1', ':g2']],
  'matches nothing in a graph that is absent': ['SELECT ?x { GRAPH :none { BIND(1 AS ?x) } }', []],
  'keeps all its patterns in one graph': ['SELECT ?g { GRAPH ?g { :bob :likes :tea . :ann :likes :jam } }', []],
  'joins its variable with one inside': ['SELECT ?s { GRAPH ?g { ?s :likes ?g } }', [':bob']],
  'does not show its variable inside': ['SELECT ?g { GRAPH ?g { ?s ?p ?o FILTER(BOUND(?g)) } }', []],
  'evaluates OPTIONAL in each graph': [
    'SELECT ?g ?o { GRAPH ?g { OPTIONAL { :bob :likes ?o } } }',
    [':g1 :tea', ':g1 :g1', ':g2 -'],
  ],
  'evaluates a subquery in each graph': [
    'SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { :bob ?p ?o } } }',
    [':g1 2', ':g2 0'],
  ],
  'slices a subquery in each graph': [
    'SELECT ?g ?o { GRAPH ?g { SELECT ?o { :ann :likes ?o } ORDER BY ?o LIMIT 1 } }',
    [':g1 :tea', ':g2 :jam'],
  ],
  "keeps a subquery's hidden variable of the same name apart": [
    'SELECT ?g ?s { GRAPH ?g { SELECT DISTINCT ?s { ?s :likes ?g } } }',
    [':g1 :ann', ':g1 :bob', ':g2 :ann'],
  ],
  'merges the graphs of FROM as a set': ['SELECT ?o FROM :g1 FROM :g2 { :ann :likes ?o }', [':tea', ':jam']],
});

describeQueries(
  'Equality (section 17.3)',
  ':a :is 1 . :b :is "01"^^xsd:integer . :c :is 1.0e0 . :d :is "1" . :e :is "1"^^:unknown . :f :is :one . :g :is true',
  {
    'matches terms in patterns': ['SELECT ?s { ?s :is 1 }', [':a']],
    'compares numbers by value in filters': ['SELECT ?s { ?s :is ?v FILTER(?v = 1.0) }', [':a', ':b', ':c']],
    'joins by value through a filter': ['SELECT ?s { :b :is ?w . ?s :is ?v FILTER(?v = ?w) }', [':a', ':b', ':c']],
    'compares terms in sameTerm': ['SELECT ?s { ?s :is ?v FILTER sameTerm(?v, 01) }', [':b']],
    'knows an unknown literal to equal itself': ['SELECT ?s { ?s :is ?v FILTER(?v = "1"^^:unknown) }', [':e']],
    'cannot tell unknown literals apart': ['SELECT ?v { :e :is ?v FILTER(?v != "2"^^:unknown) }', []],
    'compares Booleans by value': ['SELECT ?s { ?s :is ?v FILTER(?v = "1"^^xsd:boolean) }', [':g']],
    'compares times across zones': [
      'SELECT ("2002-04-02T23:00:00-04:00"^^xsd:dateTime = "2002-04-03T02:00:00-01:00"^^xsd:dateTime AS ?x) {}',
      ['true'],
    ],
    'takes 24:00 as the next midnight': [
      'SELECT ("1999-12-31T24:00:00"^^xsd:dateTime = "2000-01-01T00:00:00"^^xsd:dateTime AS ?x) {}',
      ['true'],
    ],
  },
);

describeQueries('Filters with OPTIONAL (section 18.2.2)', PEOPLE, {
  'keep the row when inside': [
    'SELECT ?s ?a { ?s :name ?n OPTIONAL { ?s :age ?a FILTER(?a > 9) } }',
    [':ann 30', ':bob -', ':cat -'],
  ],
  'drop the row when outside': ['SELECT ?s { ?s :name ?n OPTIONAL { ?s :age ?a } FILTER(?a > 9) }', [':ann']],
  'see the left side': [
    'SELECT ?s ?a { ?s :name ?n OPTIONAL { ?s :age ?a FILTER(?n = "bob") } }',
    [':ann -', ':bob 4', ':cat -'],
  ],
  'do not see it from a nested group': [
    'SELECT ?s ?a { ?s :name ?n OPTIONAL { { ?s :age ?a FILTER(?n = "bob") } } }',
    [':ann -', ':bob -', ':cat -'],
  ],
});

describeQueries('Subqueries and projected expressions (sections 12 and 16.1.2)', PEOPLE, {
  'hide the variables that are not selected': [
    'SELECT ?s ?o { ?s :age ?o { SELECT ?s { ?s :knows ?o } } }',
    [':ann 30', ':ann 30', ':bob 4'],
  ],
  'are sliced before the join': [
    'SELECT ?o { ?s :knows ?o { SELECT ?s { ?s :age ?a } ORDER BY ?a LIMIT 1 } }',
    [':cat'],
  ],
  'are aggregated before the join': ['SELECT ?s { ?s :age ?a { SELECT (MAX(?b) AS ?a) { ?s :age ?b } } }', [':ann']],
  nest: ['SELECT ?n { { SELECT * { { SELECT ?s { ?s :age 4 } } ?s :name ?n } } }', ['"bob"']],
  'may use earlier expressions': ['SELECT (?a + 1 AS ?b) (?b * 2 AS ?c) { ?s :age ?a } ORDER BY ?c', ['5 10', '31 62']],
  'leave an error unbound': ['SELECT ?n (?n + 1 AS ?x) { :ann :name ?n }', ['"Ann" -']],
});

describeQueries('Where Oxigraph is no witness (sections 9, 11 and 18.5)', PEOPLE, {
  'an aggregate over nothing has one row': ['SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER(BOUND(?none)) }', ['0']],
  "COUNT(DISTINCT *) does not see a path's inner nodes": [
    'SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT *) AS ?different) { :ann :knows/^:knows ?s }',
    ['3 2'],
  ],
  'an alternative path counts each way': ['SELECT ?o { :bob :knows|:knows ?o }', [':cat', ':cat']],
  'a path of length zero matches a term that is in no triple': ['SELECT ?o { :none :knows* ?o }', [':none']],
  'MINUS needs a shared variable, and that of GRAPH is none': [
    'SELECT ?g { GRAPH ?g { :ann :likes ?o MINUS { :ann :likes ?other } } }',
    [':g1', ':g2', ':g2'],
  ],
});

describeQueries('EXISTS (section 8.1)', PEOPLE, {
  'keeps each row once': ['SELECT ?s { ?s :name ?n FILTER EXISTS { ?s :knows ?o } }', [':ann', ':bob']],
  'looks in the active graph': ['SELECT ?g { GRAPH ?g { :ann :likes :tea FILTER EXISTS { :bob ?p ?o } } }', [':g1']],
  'shows the row to its filters': [
    'SELECT ?s { ?s :age ?a FILTER NOT EXISTS { ?t :age ?b FILTER(?b > ?a) } }',
    [':ann'],
  ],
  nests: [
    'SELECT ?s { ?s :name ?n FILTER EXISTS { ?s :knows ?o FILTER NOT EXISTS { ?o :age ?a } } }',
    [':ann', ':bob'],
  ],
  'takes a graph from the row': [
    'SELECT ?s { GRAPH :g1 { ?s :likes ?g } FILTER EXISTS { GRAPH ?g { ?x ?y ?z } } }',
    [':bob'],
  ],
  'is a value': ['SELECT (EXISTS { :cat :age ?a } AS ?x) {}', ['false']],
});

describe('Updates (SPARQL 1.1 Update, section 3)', () => {
  const cases: Cases = {
    'MOVE replaces its target': ['MOVE :g TO :h', ['- :a :b', ':h :c :d']],
    'MOVE empties the default graph': ['MOVE DEFAULT TO :new', [':new :a :b', ':g :c :d', ':h :e :f']],
    'MOVE replaces the default graph': ['MOVE :g TO DEFAULT', ['- :c :d', ':h :e :f']],
    'MOVE onto itself does nothing': ['MOVE :g TO :g', ['- :a :b', ':g :c :d', ':h :e :f']],
    'DELETE and INSERT share one evaluation': [
      'DELETE { ?s :p ?o } INSERT { ?o :p ?s } WHERE { ?s :p ?o }',
      ['- :b :a', ':g :c :d', ':h :e :f'],
    ],
    'DELETE comes before INSERT': [
      'DELETE { ?s :p ?o } INSERT { ?s :p ?o } WHERE { ?s :p ?o }',
      ['- :a :b', ':g :c :d', ':h :e :f'],
    ],
    'a later operation sees an earlier one': [
      'DELETE WHERE { ?s :p ?o } ; INSERT { ?o :p ?s } WHERE { ?s :p ?o }',
      [':g :c :d', ':h :e :f'],
    ],
    'a triple with an unbound variable is skipped': [
      'DELETE { ?s :p ?none } INSERT { ?none :p ?o } WHERE { ?s :p ?o }',
      ['- :a :b', ':g :c :d', ':h :e :f'],
    ],
    'USING overrides WITH in the pattern only': [
      'WITH :g INSERT { ?s :p ?o } USING :h WHERE { ?s :p ?o }',
      ['- :a :b', ':g :c :d', ':g :e :f', ':h :e :f'],
    ],
  };
  it.each(Object.entries(cases))('%s', async (_, [update, rows]) => {
    const graph = await holding(':a :p :b GRAPH :g { :c :p :d } GRAPH :h { :e :p :f }');
    await graph.run(update);
    await graph.expectRows(EVERYTHING, rows);
  });
});
