import { describe, expect, it } from 'vitest';
import { integerValue, smallIntegerOf, valueOfTerm } from '../../../kgsql/functions/value.js';
import { longTerm } from '../../support/short-terms.js';
import { itEvaluates } from './evaluate.js';

describe('exact arithmetic', () => {
  itEvaluates(`
    1 + 2 * 3 => 7
    0.1 + 0.2 => 0.3
    1.50 + 1.5 => 3.0
    0 * -1 => 0
    9007199254740991 + 2 => 9007199254740993
    9007199254740993 - 9007199254740992 => 1
    94906267 * 94906267 => 9007199515875289
    123456789012345678901234567890 * 10 + 1 => 1234567890123456789012345678901
    -(9007199254740993) => -9007199254740993
    4 / 2 => 2.0
    2 / 3 => 0.666666666666666666666667
    -1 / 3 => -0.333333333333333333333333
    1 / 1099511627776 => 0.0000000000009094947017729282379150390625
    0.00000000000000000000000000001 / 3 => 0.00000000000000000000000000000333333333333333333333333
    1 / 0 => undefined
    1.0 / 0.0 => undefined
    1 + "1" => undefined
    -"1" => undefined
    +"007"^^xsd:integer => 007
    "007"^^xsd:integer + 0 => 7`);
});

describe('floats and doubles', () => {
  itEvaluates(`
    1e2 + 1 => "1.01E2"^^xsd:double
    0.1e0 + 0.2e0 => "3.0000000000000004E-1"^^xsd:double
    "0.1"^^xsd:float + 0.2 => "3.0E-1"^^xsd:float
    "16777216"^^xsd:float + 1 => "1.6777216E7"^^xsd:float
    "1"^^xsd:float + 1e0 => "2.0E0"^^xsd:double
    1e308 * 10 => "INF"^^xsd:double
    1e999999999 - 1e999999999 => "NaN"^^xsd:double
    -(0e0) => "-0.0E0"^^xsd:double`);
  itEvaluates('-1e0 / 0 => "-INF"^^xsd:double', ['sparql']);
  itEvaluates('-1e0 / 0 => undefined', ['kgsql']);
});

describe('derived integer types', () => {
  itEvaluates(`
    "127"^^xsd:byte + "1"^^xsd:byte => 128
    "128"^^xsd:byte + 0 => undefined
    isNumeric("18446744073709551615"^^xsd:unsignedLong) => true
    isNumeric("18446744073709551616"^^xsd:unsignedLong) => false
    isNumeric("0"^^xsd:positiveInteger) => false
    isNumeric("-0"^^xsd:nonNegativeInteger) => true
    isNumeric("1.0"^^xsd:integer) => false
    isNumeric(" 1"^^xsd:integer) => false
    isNumeric("Infinity"^^xsd:double) => false
    datatype("1"^^xsd:int) => xsd:int`);
});

describe('rounding', () => {
  itEvaluates(`
    ROUND(2.5) => "3"^^xsd:decimal
    ROUND(-2.5) => "-2"^^xsd:decimal
    ROUND(-0.2) => "0"^^xsd:decimal
    ROUND(2.49999999999999999999) => "2"^^xsd:decimal
    ROUND(-2.5e0) => "-2.0E0"^^xsd:double
    CEIL(-1.6) => "-1"^^xsd:decimal
    CEIL(1.00000000000000000001) => "2"^^xsd:decimal
    FLOOR(-1.2) => "-2"^^xsd:decimal
    FLOOR(100000000000000000001) => 100000000000000000001
    ABS(-1.50) => 1.5
    ABS("-3"^^xsd:int) => 3
    RAND() >= 0 && RAND() < 1 => true`);
});

it('gives a small integer only for a term that is spelled as one', () => {
  const small = (term: string) => smallIntegerOf(valueOfTerm(longTerm(term)));
  expect([small('-7'), small('0'), smallIntegerOf(integerValue(-0))]).toEqual([-7, 0, 0]);
  for (const term of ['007', '-0', '1.0', '"1"^^xsd:int', '9007199254740993', '"1"'])
    expect(small(term)).toBeUndefined();
});
