import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serialize } from '../../../core/terms/serialize.js';
import { languageLiteral, literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { parseTerm } from '../../../kgsql/syntax/term.js';

const prefixes = new Map(['ex', 'http', 'urn'].map((prefix) => [prefix, 'http://example.org/']));

test.each([
  ['http://a/b?c=d#e', 'http://a/b?c=d#e'],
  ['urn:kgsql:0a:1', 'urn:kgsql:0a:1'],
  ['tel:+1-555', 'tel:+1-555'],
  ['<ex:a>', 'ex:a'],
  ['ex:a', 'http://example.org/a'],
  ['ex:Paris_(Texas)', 'http://example.org/Paris_(Texas)'],
  ['ex:a\\,b', 'http://example.org/a,b'],
  ['xsd:string', XSD.string],
  [':a', 'urn:kgsql:default:a'],
  ['_:b7', '_:b7'],
  ['<_:b7>', '_:b7'],
  ['-5', literal('-5', XSD.integer)],
  ['1.50', literal('1.50', XSD.decimal)],
  ['true', literal('true', XSD.boolean)],
  ['"a:b"@EN', '"a:b"@en'],
  ['"5"^^ex:unit', '"5"^^http://example.org/unit'],
  ['["5" xsd:decimal]', literal('5', XSD.decimal)],
])('%s is a term', (text, expected) => {
  expect(parseTerm(text, prefixes)).toBe(expected);
});

test.each(['', 'fred', '?x', 'ex:a b', '<a>', '"open', '"a" "b"', '5 # c', '"a"^^no:t', '_:', '_:a b', 'a:\ud800'])(
  '%j is bad input',
  (text) => {
    expect(() => parseTerm(text, prefixes)).toThrow(expect.objectContaining({ code: 'BAD_INPUT' }));
  },
);

test('the error gives the cause and the forms', () => {
  expect(() => parseTerm('"a"^^no:t', prefixes)).toThrow(
    `'"a"^^no:t' is not a term. The prefix no: is not declared. Write a full IRI, a prefixed name,`,
  );
});

test('every literal goes back in as it is spelled', () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
    for (const term of [literal(text), literal(text, XSD.date), languageLiteral(text, 'ar--rtl')]) {
      expect(parseTerm(serialize(term), prefixes)).toBe(term);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
