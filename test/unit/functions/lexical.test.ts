import { expect, test } from 'vitest';
import { iri, languageLiteral, literal } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { isIllTyped } from '../../../kgsql/functions/lexical.js';

const CASES: [type: string, valid: string[], invalid: string[]][] = [
  ['integer', ['0', '-12', '+007'], ['', '1.0', ' 1', 'one']],
  ['byte', ['127', '-128'], ['128']],
  ['positiveInteger', ['1'], ['0']],
  ['decimal', ['1.', '.5'], ['1e3', '1,5']],
  ['double', ['1e3', '-INF', 'NaN'], ['Infinity', 'nan']],
  ['boolean', ['true', '0'], ['True', 'yes']],
  ['date', ['2024-02-29', '-0043-03-15Z'], ['2024-13-45', '2023-02-29', '2024-03-05T00:00:00']],
  ['dateTime', ['2024-03-05T24:00:00'], ['2024-03-05', '2024-03-05 10:00:00']],
  ['dateTimeStamp', ['2024-03-05T10:00:00Z'], ['2024-03-05T10:00:00']],
  ['time', ['10:00:00.5+01:00'], ['10:00', '24:00:01']],
  ['gYear', ['2024', '-13798000000', '0000Z'], ['24', '02024', '2024-01']],
  ['gYearMonth', ['2024-02'], ['2024-13']],
  ['gMonth', ['--02'], ['02', '--02--']],
  ['gMonthDay', ['--02-29'], ['--02-30']],
  ['gDay', ['---31+01:00'], ['---32']],
  ['duration', ['P1Y2DT3S', 'P99999999999999999999Y'], ['P', 'P1YT', '1 day']],
  ['yearMonthDuration', ['-P1Y'], ['P1D']],
  ['dayTimeDuration', ['PT1M'], ['P1M']],
  ['hexBinary', ['', '0aFF'], ['0', 'zz']],
  ['base64Binary', ['', 'YQ==', 'YW Jj'], ['YQ', 'YR==', '!!!!']],
  ['language', ['en', 'de-CH-1996'], ['', 'en_GB', 'en-', '1a']],
  ['normalizedString', [' a '], ['a\nb']],
  ['token', ['a b'], ['a  b', ' a']],
  ['NMTOKEN', ['1a'], ['', 'a b']],
  ['Name', ['a:é'], ['1a']],
  ['NCName', ['a.b'], ['a:b']],
  ['anyURI', ['any thing'], []],
];

test.each(CASES)('xsd:%s allows its own texts and no others', (type, valid, invalid) => {
  const datatype = iri(STANDARD_PREFIXES.xsd + type);
  expect([...valid, ...invalid].filter((text) => isIllTyped(literal(text, datatype)))).toEqual(invalid);
});

test('nodes, strings and literals of other datatypes are never ill-typed', () => {
  const terms = [iri('urn:a'), literal('x'), languageLiteral('x', 'en'), literal('x', iri('urn:type'))];
  expect(terms.filter(isIllTyped)).toEqual([]);
});
