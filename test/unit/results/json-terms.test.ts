import { describe, expect, it } from 'vitest';
import { blankNode, iri, languageLiteral, literal } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { fromJsonTerm, parametersFromJson, plainValue, toJsonTerm } from '../../../formats/results/json-terms.js';

const typed = (text: string, type: string) => literal(text, iri(STANDARD_PREFIXES.xsd + type));

describe('plain values', () => {
  it.each([
    [undefined, null],
    [iri('urn:a'), 'urn:a'],
    [blankNode('b7'), '_:b7'],
    [literal('12'), '12'],
    [languageLiteral('12', 'en'), '12'],
    [typed('007', 'integer'), 7],
    [typed('+5', 'int'), 5],
    [typed('1.10', 'decimal'), 1.1],
    [typed('1.10000000000000000000', 'decimal'), 1.1],
    [typed('0.10000000000000000001', 'decimal'), '0.10000000000000000001'],
    [typed('9007199254740991', 'integer'), 9007199254740991],
    [typed('9007199254740993', 'integer'), '9007199254740993'],
    [typed('1e3', 'double'), 1000],
    [typed('1e999', 'double'), '1e999'],
    [typed('INF', 'double'), 'INF'],
    [typed('0x10', 'integer'), '0x10'],
    [typed('', 'integer'), ''],
    [typed('1', 'boolean'), true],
    [typed('false', 'boolean'), false],
    [typed('constructor', 'boolean'), 'constructor'],
    [typed('2024', 'gYear'), '2024'],
  ])('%s is %j', (term, value) => {
    expect(plainValue(term)).toBe(value);
  });
});

describe('JSON terms', () => {
  it.each([
    iri('urn:a'),
    blankNode('b7'),
    literal('a "b"\n'),
    typed('007', 'integer'),
    languageLiteral('colour', 'en-GB'),
    languageLiteral('نص', 'ar--rtl'),
  ])('%s survives a round trip', (term) => {
    expect(fromJsonTerm(toJsonTerm(term))).toBe(term);
  });

  it('takes strings, numbers and Booleans as literals', () => {
    expect(['urn:a', 7, 0.5, 1e21, 10n ** 30n, true].map(fromJsonTerm)).toEqual([
      literal('urn:a'),
      literal('7', XSD.integer),
      literal('0.5', XSD.decimal),
      literal('1e+21', XSD.double),
      literal(`1${'0'.repeat(30)}`, XSD.integer),
      literal('true', XSD.boolean),
    ]);
  });

  it.each([
    [null],
    [[1]],
    [Number.NaN],
    ['\ud800'],
    [{ type: 'triple', value: 'x' }],
    [{ type: 'uri', value: 'relative' }],
    [{ type: 'uri', value: 'urn:a> <urn:b' }],
    [{ type: 'bnode', value: 'a b' }],
    [{ type: 'literal', value: 1 }],
    [{ type: 'literal', value: 'x', datatype: '"' }],
    [{ type: 'literal', value: 'x', 'xml:lang': 'e n' }],
    [{ type: 'literal', value: 'x', 'xml:lang': 'en', datatype: XSD.integer }],
  ])('refuses the parameter %j by name', (value) => {
    expect(() => parametersFromJson({ age: value })).toThrow(
      expect.objectContaining({ code: 'BAD_INPUT', message: expect.stringContaining('"age"') }),
    );
  });

  it('takes parameters as an object, with or without question marks', () => {
    expect([...parametersFromJson({ '?a': 'x', b: 'y' }).keys()]).toEqual(['a', 'b']);
    expect(parametersFromJson(null).size).toBe(0);
    expect(() => parametersFromJson([1])).toThrow('an object');
    expect(() => parametersFromJson({ '#hidden': 1 })).toThrow('name of a variable');
  });
});
