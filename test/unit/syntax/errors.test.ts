import { describe, expect, test } from 'vitest';
import { failure, type Options } from './support.js';

/** The failure of a text in which `¦` marks the place that it must name. */
function failureAt(marked: string, code: string, options?: Options): string {
  const error = failure(marked.replace('¦', ''), options);
  expect({ code: error.code, ...error.details }).toMatchObject({ code, line: 1, column: marked.indexOf('¦') + 1 });
  return error.message;
}

describe('a syntax error', () => {
  test('shows what was expected, the line, a caret and a hint', () => {
    const error = failure('SELECT * {\r\n\t?s :name ?n\n\t?s :age ?a\n}');
    expect(error.message.split('\n')).toEqual([
      'Syntax error at line 3, column 2: Expected ".", ";", "," or "}", but found "?s".',
      '  3 |  ?s :age ?a',
      '    |  ^',
      'Hint: A dot is probably missing after the pattern before this.',
    ]);
    expect(error.details).toEqual({ line: 3, column: 2, expected: ['"."', '";"', '","', '"}"'] });
  });

  test('at the end of the text points behind the last token', () => {
    expect(failure('ASK { ?s ?p ?o\n\n').message.split('\n')).toEqual([
      'Syntax error at line 1, column 15: Expected a pattern or "}", but found the end of the text.',
      '  1 | ASK { ?s ?p ?o',
      '    |               ^',
    ]);
  });

  test('shows a window of a long line', () => {
    const [, line, caret] = failure(`ASK { ${'?s ?p ?o . '.repeat(1000)}~ ${'x '.repeat(1000)}}`).message.split('\n');
    expect(line).toMatch(/^ {2}1 \| ….{120}…$/);
    expect(line[caret.indexOf('^')]).toBe('~');
  });

  test('passes no control character on to a terminal', () => {
    const { message } = failure('ASK { \u001b[31m }');
    expect(message).toContain('found the character U+001B');
    expect(message).not.toContain('\u001b');
  });

  test.each([
    ['SELECT ¦name { }', 'A variable is written ?name, a name :name and a string "name".'],
    ['ASK { ?s :name ¦name }', 'A variable is written ?name, a name :name and a string "name".'],
    ['ASK { ¦? s :p ?o }', 'The name of a variable follows its ? with no space.'],
    ['ASK { ?s :p ?first¦-name }', 'The name of a variable cannot hold a hyphen. Use _.'],
    ['ASK { ?s :name ¦“Fred” }', 'Strings go between straight quotes: " or \'.'],
    ['ASK { ?s¦\u00a0:p ?o }', 'This character looks like a space but is none. Type a plain space.'],
    ['ASK { ?s :name ¦"Fred }', 'A string of several lines goes between """.'],
    ['ASK { ?s :p "a"@en¦^^xsd:string }', 'A literal has a language or a datatype, never both.'],
    ['ASK { FILTER(?o =¦= 1) }', 'Equality is = and inequality is !=.'],
    ['ASK { FILTER(?o ¦<> 1) }', 'Inequality is written !=.'],
    ['ASK { FILTER(?o =¦> 1) }', 'The = comes second: <= and >=.'],
    ['ASK { FILTER(?a ¦and ?b) }', 'The logical operators are && and ||.'],
    ['ASK { FILTER(?a ¦| ?b) }', 'The logical operators are && and ||.'],
    ['ASK { FILTER(1 < ?o ¦< 3) }', 'Comparisons do not chain. Write ?a < ?b && ?b < ?c.'],
    ['ASK { FILTER(?a¦<?b&&?c>?d) }', 'This was read as an IRI. Put spaces around < and >.'],
    ['ASK { FILTER ¦?o > 1 }', 'A condition goes in parentheses, as in FILTER(?age > 30).'],
    ['ASK { FILTER(¦strlenn(?o)) }', 'Did you mean STRLEN?'],
    ['ASK { ¦OPTINAL { } }', 'Did you mean OPTIONAL?'],
    ['¦selcet * { }', 'Did you mean SELECT?'],
    ['ASK { ?s ¦rdsf:label ?o }', 'Did you mean rdfs:?'],
    ['ASK { ?s ¦foaf:name ?o }', 'Start the command with PREFIX foaf: <…>.'],
    ['¦@prefix ex: <http://e/> . ASK {}', 'Write PREFIX ex: <http://example.org/>, with no @ and no dot.'],
    ['ASK { ?s http:¦//e.org/p ?o }', 'A full IRI goes between angle brackets: <http://example.org/a>.'],
    ['ASK { ?s :p ¦<http://e/a b> }', 'An IRI ends with >, and holds no space and none of < " { } | ^ `.'],
    ['ASK { ?s :p :a¦/b }', 'A / in a prefixed name is written \\/. Or write the full IRI.'],
    ['ASK { ?s :p ?o ¦// note', 'A comment starts with #.'],
    [
      'ASK { BIND(¦<< ?s ?p ?o >> AS ?t) }',
      '<< s p o >> stands only as a subject or an object. As a value, a triple is <<( s p o )>>.',
    ],
    ['ASK { :a [?e ?t ¦:p] ?x }', 'A verb in brackets is [id predicate], and has no third slot.'],
    ['ASK { :a [?e :p¦/:q] ?x }', 'A property path has no id.'],
    ['ASK { [?a ?b ?c ¦?d] }', 'A typed noun is [node class] or [node id class].'],
    ['ASK { ?s :p [(1¦, 2) :item] }', 'Only spaces separate items.'],
    ['ASK { ?s :p ?o {1¦,3} }', 'A multiplicity is written {2}, {1..3}, {1..*} or {*}.'],
    [
      'ASK { ?s :p{1¦,3} ?o }',
      'A multiplicity is written {2}, {1..3}, {1..*} or {*}. To count the steps of a path, put it after the object: ?x :p ?y {1..3}.',
    ],
    ['ASK { ?s ¦{| :since ?y |} }', 'An annotation follows the object of a triple: ?s :p ?o {| :source ?x |}.'],
    ['DELETE WHERE { ?s :p ?o ¦{| :since ?y |} }', 'Name it, as in ?s :p ?o ~ ?e.'],
    ['VERSION ¦1.2 ASK { }', 'Write VERSION "1.2".'],
    ['VERSION ¦"""1.2""" ASK { }', 'Write VERSION "1.2".'],
    ['ASK { ?s :p ?o ¦{3..1} }', 'Write {1..3}.'],
    ['ASK { ?s ¦{2} :p ?o }', 'Put it after the verb or the object.'],
    ['SELECT ?a¦, ?b { }', 'Only spaces separate the selected variables.'],
    ['SELECT ¦COUNT(*) { }', 'A selected expression goes in parentheses with a name: (COUNT(*) AS ?count).'],
    ['SELECT * { ?s ?p ?o ¦LIMIT 1 }', 'LIMIT goes after the closing }.'],
    ['SELECT * { } ORDER BY ?o ¦DESC', 'Write ORDER BY DESC(?age).'],
    ['ASK { } ¦; ASK { }', 'A query stands alone. Only updates can be joined by ";".'],
    ['INSERT :a :p :b¦', 'With nothing to match, end with WHERE {}.'],
  ])('in %s has a hint', (marked, hint) => {
    expect(failureAt(marked, 'SYNTAX_ERROR').split('\n').at(-1)).toBe(`Hint: ${hint}`);
  });

  test.each([
    [
      '¦',
      'Expected SELECT, ASK, CONSTRUCT, DESCRIBE, INSERT, DELETE or another update, but found the end of the text.',
    ],
    ['ASK { ?s ¦}', 'Expected a predicate, but found "}".'],
    ['ASK { ?s :p "a¦\\qb" }', 'This is not an escape.'],
    ['ASK { ?s :p "a¦\\uD800" }', '\\uD800 is not a Unicode character.'],
    ['ASK { ?s :p "a¦\ud800" }', 'Half of a surrogate pair is no character.'],
    ['ASK { ?s :p ¦"""a" }', 'This string is not closed: expected """ before the end of the text.'],
    ['ASK { ?s :p ¦:50% }', 'A % in a name must be followed by two hexadecimal digits.'],
    ['ASK { ?s :p ¦<a> }', '<a> is a relative IRI, and there is no base to resolve it against.'],
    ['ASK { ?s :p ¦<a:\\u0020> }', '<a: > is not a valid IRI.'],
    ['ASK { ?s :p "a"^^¦<_:b> }', '<_:b> is not a valid IRI.'],
    ['ASK { ?s :p|¦?q ?o }', 'A union or a path cannot hold a variable.'],
    ['ASK { ?s :p {2} ?o ¦{2} }', 'A multiplicity follows the verb or the object, never both.'],
    ['ASK { ?s :p/:q ?o ¦{2} }', 'A multiplicity repeats a predicate or a union, not a property path.'],
    ['ASK { ?s :p ?o {¦99999999999999999999} }', 'This number is too large.'],
    ['ASK { ?s :p+ ¦[?v ?t :C] }', 'A noun with the id of its type statement cannot end an inverse or repeated path.'],
    ['ASK { FILTER ¦constructor(1) }', 'There is no function constructor.'],
    ['ASK { FILTER ¦substr(?o) }', 'SUBSTR takes 2 or 3 arguments, not 1.'],
    ['ASK { FILTER ¦IRI(?a, ?b) }', 'IRI takes 1 argument, not 2.'],
    ['ASK { FILTER BOUND(¦1) }', 'BOUND takes a variable.'],
    ['ASK { FILTER(¦COUNT(*) > 1) }', 'COUNT cannot stand here.'],
    ['SELECT (SUM(¦MAX(?x)) AS ?y) { }', 'MAX cannot stand here.'],
    ['SELECT (EXISTS { FILTER(¦MAX(?x)) } AS ?y) { }', 'MAX cannot stand here.'],
    ['SELECT ¦?s (COUNT(*) AS ?n) { ?s ?p ?o }', '?s is selected but not grouped.'],
    ['SELECT (¦?o + 1 AS ?n) { ?s ?p ?o } GROUP BY ?s', '?o is selected but not grouped.'],
    ['SELECT ¦* { ?s ?p ?o } GROUP BY ?s', 'SELECT * cannot be grouped.'],
    ['SELECT (1 AS ¦?s) { ?s ?p ?o }', '?s is already in use.'],
    ['SELECT ?s { ?s ?p ?o } GROUP BY (STR(?o) AS ¦?s)', '?s is already in use.'],
    ['ASK { ?s [?e :p] ?o BIND(1 AS ¦?e) }', '?e is already in use before this BIND.'],
    ['ASK { _:a :p ?o OPTIONAL { ¦_:a :q ?z } }', 'The blank node _:a is already used in another block.'],
    ['INSERT DATA { _:a :p 1 } ; INSERT DATA { ¦_:a :p 2 }', 'The blank node _:a is already used in another block.'],
    ['ASK { VALUES (?a ?b) { ¦(1) } }', 'This row needs a value for each variable: 2, not 1.'],
    ['ASK { VALUES (?a ¦?a) { } }', '?a is listed twice.'],
    ['INSERT DATA { :a :p ¦?x }', 'INSERT DATA cannot hold a variable.'],
    ['DELETE DATA { :a :p ¦[] }', 'DELETE DATA cannot hold a blank node.'],
    ['DELETE WHERE { :a :p ¦(1) }', 'DELETE WHERE cannot hold a blank node.'],
    ['INSERT :a :p¦/:q :b WHERE {}', 'INSERT cannot hold a property path.'],
    ['DELETE ?s ¦:p ?o WHERE {}', 'Expected WHERE or "{", but found ":p".'],
    ['ASK { SERVICE <http://e/> { ?s ¦[?e :p] ?o } }', 'A statement id in brackets is KGSQL, not SPARQL.'],
  ])('is found in %s', (marked, reason) => {
    const [heading] = failureAt(marked, 'SYNTAX_ERROR').split('\n');
    expect(heading.slice(heading.indexOf(': ') + 2)).toBe(reason);
  });
});

describe('the SPARQL dialect', () => {
  test.each([
    'ASK { ?s ¦[?e ?p] ?o }',
    'ASK { ¦[?s ?t ?c] }',
    'ASK { ?s ?p ¦["5" <a:int>] }',
    'ASK { FILTER(¦["5" <a:int>]) }',
    'ASK { ?s ?p ¦[(1 2) <a:item>] }',
    'ASK { ?s ?p ?o ¦{2} }',
    'ASK { ?s ?p ¦{1..*} ?o }',
    'ASK { FILTER(¦ASK { }) }',
    'ASK { FILTER ¦not(true) }',
    'CONSTRUCT ¦?s ?p ?o WHERE { }',
    'INSERT { ?s <a:p>¦|<a:q> ?o } WHERE { }',
    'INSERT { } ¦{ }',
    'DELETE ¦?e WHERE { }',
  ])('names the KGSQL in %s', (marked) => {
    expect(failureAt(marked, 'SYNTAX_ERROR', { dialect: 'sparql' })).toContain('is KGSQL, not SPARQL.');
  });

  test.each([
    ['ASK { ?s <a:p>¦{2} ?o }', 'Write :p/:p for two'],
    ['ASK { ?s <a:p>¦{,3} ?o }', 'Write :p/:p for two'],
    ['INSERT { ?s <a:p>¦|<a:q> ?o } WHERE { }', 'Write a statement for each member.'],
    ['DELETE ¦?s ?p ?o WHERE { }', 'Triples go in braces'],
    ['ASK { ?s ?p ?o¦\\u0078 }', 'Write the character itself.'],
    ['CONSTRUCT ¦?s ?p ?o WHERE { }', 'Write CONSTRUCT { … } WHERE { … }.'],
    ['ASK { FILTER ¦not(true) }', 'Write !(…).'],
  ])('gives %s a hint that holds in SPARQL', (marked, hint) => {
    const message = failureAt(marked, 'SYNTAX_ERROR', { dialect: 'sparql' });
    expect(message).toContain(hint);
    expect(message).not.toContain('[?e');
  });

  test('suggests no function that it lacks', () => {
    expect(failureAt('ASK { FILTER ¦namespac(?x) }', 'SYNTAX_ERROR', { dialect: 'sparql' })).not.toContain('Hint');
  });

  test('knows no prefix that is not declared', () => {
    const message = failureAt('ASK { ?s ¦owl:sameAs ?o }', 'SYNTAX_ERROR', { dialect: 'sparql' });
    expect(message).toContain('PREFIX owl: <http://www.w3.org/2002/07/owl#>');
  });
});

test.each([
  ['INSERT :a :p ¦?nmae WHERE { ?s :p ?name }', 'Did you mean ?name?'],
  ['INSERT :a :p ¦?x WHERE { FILTER EXISTS { ?x ?p ?o } }', '?x has no value'],
  ['CONSTRUCT :a :p ¦?x WHERE {}', '?x has no value'],
  ['INSERT { GRAPH ¦?g { :a [?g :p] :b } } WHERE {}', '?g has no value'],
  ['INSERT :a ¦:p|:q :b WHERE {}', 'A template cannot hold a union.'],
  ['INSERT [:a ¦:C|:D] WHERE {}', 'A template cannot hold a union.'],
  ['INSERT :a :p :b ¦{1} WHERE {}', 'A template cannot hold a multiplicity.'],
  ['INSERT :a ¦"p" :b WHERE {}', 'A literal cannot be a predicate.'],
  ['INSERT :a ¦?given :b WHERE {}', 'A literal cannot be a predicate.'],
  ['INSERT :a [¦1 :p] :b WHERE {}', 'A literal cannot be a statement id.'],
  ['DELETE { :a [¦?e :p] :b } WHERE {}', '?e has no value'],
  ['DELETE WHERE { :a :p ¦[(1) :item] }', 'A DELETE template cannot hold a list.'],
  ['DELETE ¦?f WHERE { ?s [?e ?p] ?o }', '?f has no value'],
  ['ASK { BIND(1 AS ¦?given) }', '?given is a parameter'],
  ['SELECT (1 AS ¦?given) { }', '?given is a parameter'],
  ['ASK { SERVICE <http://e/> { ?s ?p ?o FILTER(?o > ¦?given) } }', 'The parameter ?given cannot reach this SERVICE'],
])('%s is bad input', (marked, reason) => {
  expect(failureAt(marked, 'BAD_INPUT', { parameters: { given: '1' } })).toContain(reason);
});
