import { describe, expect, test } from 'vitest';
import { patternOf } from './support.js';

function lowers(cases: [string, string][]): void {
  test.each(cases)('%s', (group, expected) => {
    expect(patternOf(group)).toBe(expected);
  });
}

describe('terms and abbreviations', () => {
  lowers([
    ['?s a :C ; :p 007, TRUE ;; .', 'join(?s rdf:type :C, ?s :p 007, ?s :p true)'],
    ['"a"@EN-gb :p 1.10, -1e3', 'join("a"@en-GB :p "1.10"^^xsd:decimal, "a"@en-GB :p "-1e3"^^xsd:double)'],
    ['<_:b7> :a\\,b _:b7 . _:b7 :p []', 'join(_:b7 :a,b #1, #1 :p #2)'],
    ['?s :p (1)', 'join(#1 rdf:first 1, #1 rdf:rest rdf:nil, ?s :p #1)'],
  ]);
});

describe('brackets', () => {
  lowers([
    ['?s [?e :p] ?o', '?s [?e :p] ?o'],
    ['?s [?e :p|a] ?o', 'join(values(#1, :p, rdf:type), ?s [?e #1] ?o)'],
    ['[?x :C]', 'hasType(?x, :C)'],
    ['[?x :C|:D] :p [?y ?c]', 'join(values(#1, :C, :D), hasType(?x, #1), hasType(?y, ?c), ?x :p ?y)'],
    ['[?x ?t :C]', '?x [?t rdf:type] :C'],
    ['?s :p ["500" xsd:decimal]', '?s :p "500"^^xsd:decimal'],
    ['["a"@en ?c]', 'hasType("a"@en, ?c)'],
    ['["a" ?c]', 'hasType("a", ?c)'],
    ['[["5" xsd:int] :C]', 'hasType("5"^^xsd:int, :C)'],
    ['?s :p [:a ?t :C]', 'join(?s :p :a, :a [?t rdf:type] :C)'],
    ['?s :p ["8" ?d xsd:integer]', 'join(?s [#1 :p] 8, ?d kgsql:of #1, 8 [?d rdf:type] xsd:integer)'],
    [
      '?s [?e :p] [?v ?d :C]',
      'join(?s [?e :p] ?v, union(filter(join(?d kgsql:of ?e, ?v [?d rdf:type] :C), silently ISLITERAL(?v)), ' +
        'filter(?v [?d rdf:type] :C, silently !(ISLITERAL(?v)))))',
    ],
  ]);
});

describe('brackets that fit no typed noun or list are blank nodes', () => {
  lowers([
    ['[ a :C ]', '#1 rdf:type :C'],
    ['[ :name "Fred"@en ]', '#1 :name "Fred"@en'],
    ['[ :p ?o ; ]', '#1 :p ?o'],
    ['[ :p ?a, ?b ]', 'join(#1 :p ?a, #1 :p ?b)'],
    ['[ [?e :p] ?o ]', '#1 [?e :p] ?o'],
    ['[ :p [?x :C] ]', 'join(hasType(?x, :C), #1 :p ?x)'],
    ['[ (:p/:q) :o ]', 'join(#1 :p #2, #2 :q :o)'],
    ['[ (:p) ?o ]', '#1 :p ?o'],
  ]);

  test('in SPARQL all are', () => {
    expect(patternOf('[ ?p ?o ] . [ (<a:p>) <a:o> ]', { dialect: 'sparql' })).toBe('join(#1 ?p ?o, #2 a:p a:o)');
  });
});

describe('lists', () => {
  lowers([
    ['?s :p [() :i]', '?s :p kgsql:empty'],
    ['?s :p [(:a) :i]', 'join(#1 [#1 :i] :a, ?s :p #1)'],
    [
      '[(?x ?y ?z) :i]',
      'filter(join(#1 [#2 :i] ?x, #2 [#3 :i] ?y, #3 [#1 :i] ?z), silently !(SAMETERM(#2 #3)), silently !(SAMETERM(#2 #1)))',
    ],
    ['[((:a)) :i]', 'join(#1 [#1 :i] :a, #2 [#2 :i] #1)'],
    ['[([(()) :j]) :i]', 'join(#1 [#1 :j] kgsql:empty, #2 [#2 :i] #1)'],
  ]);
});

describe('multiplicities', () => {
  lowers([
    ['?s :p ?o {0}', 'union()'],
    ['?s :p ?o {1}', '?s :p ?o'],
    ['?s [?e :p] {-1} ?o', '?s [?e :p] ?o'],
    ['?s :p ?o {-1..1}', 'union(?s :p ?o, ?s :p ?o)'],
    ['?s :p ?o {0..3}', 'repeat(?s to ?o, 1..3, #1 to #2 by #1 :p #2, counted)'],
    ['?s ?p ?o {-3}', 'repeat(?s to ?o, 3..3, #1 to #2 by #1 ?p #2, carrying ?p, counted)'],
    ['?s :p|:q ?o {*}', 'repeat(?s to ?o, 1..Infinity, #1 to #2 by join(values(#3, :p, :q), #1 #3 #2))'],
    ['?s :p ?o {*..-2}', 'repeat(?s to ?o, 2..Infinity, #1 to #2 by #1 :p #2)'],
    ['?s [?e :p] ?o {3}', 'join(repeat(?s to #1, 2..2, #2 to #3 by #2 :p #3, counted), #1 [?e :p] ?o)'],
    ['?s :p {1..2} ?o', 'join(repeat(?s to #1, 0..1, #2 to #3 by #2 [#3 :p] #4, counted), #1 :p ?o)'],
    ['?s [?e :p] ?o {-2}', 'join(?s [?e :p] #1, #1 :p ?o)'],
    [
      '?s [?e :p] {-3..-1} ?o',
      'union(?s [?e :p] ?o, join(?s [?e :p] #1, repeat(?e to #2, 0..1, #3 to #4 by #3 [#4 :p] #5, counted), #2 :p ?o))',
    ],
    [
      ':a [?e ?p] ?o {-1..*}',
      'distinct(project(union(:a [?e ?p] ?o, ' +
        'join(repeat(:a to #1, 0..Infinity, #2 to #3 by #2 ?p #3, carrying ?p), #1 [?e ?p] ?o)), ?p ?o ?e))',
    ],
    [
      '?s :p ["8" ?d xsd:integer] {2}',
      'join(repeat(?s to #1, 1..1, #2 to #3 by #2 :p #3, counted), ' +
        '#1 [#4 :p] 8, ?d kgsql:of #4, 8 [?d rdf:type] xsd:integer)',
    ],
    ['?s :p ?o { 1 :q ?z }', 'join(?s :p ?o, 1 :q ?z)'],
  ]);
});

describe('property paths', () => {
  lowers([
    ['?s :p/^:q|:r ?o', 'union(join(?s :p #1, ?o :q #1), ?s :r ?o)'],
    ['?s !(:p|^a) ?o', 'union(filter(?s #1 ?o, silently !(IN(#1 :p))), filter(?o #2 ?s, silently !(IN(#2 rdf:type))))'],
    ['?s !() ?o', '?s #1 ?o'],
    [':a :p? ?o', 'repeat(:a to ?o, 0..1, #1 to #2 by #1 :p #2)'],
    ['?s ^:p+ ?o', 'repeat(?o to ?s, 1..Infinity, #1 to #2 by #1 :p #2, graph nodes)'],
    [
      '?s (:p*)* ?o',
      'repeat(?s to ?o, 0..Infinity, #1 to #2 by repeat(#1 to #2, 0..Infinity, #3 to #4 by #3 :p #4), graph nodes)',
    ],
  ]);
});

describe('groups', () => {
  lowers([
    ['FILTER(?a) ?s :p _:b FILTER(?b) _:b :q ?o', 'filter(join(?s :p #1, #1 :q ?o), ?a, ?b)'],
    ['?s :p ?o OPTIONAL { ?s :q ?z FILTER(?o) }', 'leftJoin(?s :p ?o, ?s :q ?z, ?o)'],
    ['?s :p ?o OPTIONAL { { ?s :q ?z FILTER(?o) } }', 'leftJoin(?s :p ?o, filter(?s :q ?z, ?o))'],
    ['BIND(1 AS ?x) ?s :p ?x MINUS { ?s :q ?x }', 'minus(join(extend(join(), ?x = 1), ?s :p ?x), ?s :q ?x)'],
    ['GRAPH ?g { { } UNION { ?s :p 1 } UNION { } }', 'graph(?g, union(join(), ?s :p 1, join()))'],
    ['VALUES (?a ?b) { (1 UNDEF) (["2" xsd:integer] :c) }', 'values(?a ?b, 1 UNDEF, 2 :c)'],
    [
      'SERVICE SILENT ?e { [ rdfs:label ?l ] FILTER(?z) }',
      'service(?e, silent, PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n{ [ rdfs:label ?l ] FILTER(?z) }, ?l)',
    ],
  ]);
});

describe('expressions', () => {
  test.each([
    ['?a || ?b && !?c || ?d', '||(?a &&(?b !(?c)) ?d)'],
    ['10 -2 * 3 -1 = +3', '=(-(-(10 *(2 3)) 1) +3)'],
    ['- ?a / (2 + 3) * 4', '*(/(-(?a) +(2 3)) 4)'],
    ['?a + 1 NOT IN (1, 2) && ?b IN ()', '&&(!(IN(+(?a 1) 1 2)) IN(?b))'],
    ['not(isUri(?a)) = and()', '=(NOT(ISIRI(?a)) AND())'],
    ['NOT EXISTS { ?s :p ?o } || ASK WHERE { }', '||(!(exists(?s :p ?o)) exists(join()))'],
    ['xsd:integer(["5" xsd:int])', 'xsd:integer("5"^^xsd:int)'],
  ])('%s', (expression, expected) => {
    expect(patternOf(`FILTER(${expression})`)).toBe(`filter(join(), ${expected})`);
  });

  test('IRI() is given the base', () => {
    expect(patternOf('FILTER uri(?a)', { baseIri: 'http://e/' })).toBe('filter(join(), IRI(?a http://e/))');
  });
});
