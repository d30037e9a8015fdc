import { describe, expect, it } from 'vitest';
import { compileCondition } from '../../../kgsql/functions/compile.js';
import { evaluate, itEvaluates, parseExpression, scopeOf } from './evaluate.js';

describe('comparison in both dialects', () => {
  itEvaluates(String.raw`
    1 = 1.0 && 1 = 1e0 && "01"^^xsd:int = 1 => true
    0.1 = "0.1"^^xsd:float => true
    0.1e0 = "0.1"^^xsd:float => false
    9007199254740993 > 9007199254740992 => true
    0.1 < 0.10000000000000000001 => true
    "INF"^^xsd:double >= "INF"^^xsd:double => true
    "NaN"^^xsd:double = "NaN"^^xsd:double => false
    "NaN"^^xsd:double != "NaN"^^xsd:double => true
    "NaN"^^xsd:double <= 1 => false
    "\uFF5E" < "\U0001F600" => true
    "a"@en < "b"@en => true
    "a"@en < "b"@fr => undefined
    "a"@en = "a"@EN => true
    "a"@en = "a" => false
    false < true && "1"^^xsd:boolean = true => true
    1 = "1" => false
    :a != "a"^^:unknown => true
    "a"^^:unknown = "a"^^:unknown => true
    1 < "2" => undefined
    :a < :b => undefined
    ?unbound = 1 => undefined
    sameTerm(1, 1.0) => false
    sameTerm(1 + 1, 2) => true
    2 IN (:a, "b", 2.0) => true
    1 + 1 NOT IN (1, 3) => true
    2 IN () => false
    2 IN (3, 1/0) => undefined`);
});

describe('forms that leave arguments unevaluated', () => {
  itEvaluates(`
    true || 1/0 = 1 => true
    false && 1/0 = 1 => false
    false || false || true => true
    IF("", 1/0, 1.50) => 1.50
    IF(1/0, 1, 2) => undefined
    IF("x"^^xsd:integer, 1, 2) => 2
    IF(:a, 1, 2) => undefined
    COALESCE(?unbound, 1/0, 007) => 007
    COALESCE() => undefined
    BOUND(?unbound) => false
    :unknownFunction(1) => undefined`);
});

describe('SPARQL', () => {
  itEvaluates(
    `1/0 = 1 || true => true
    1/0 = 1 && false => false
    1/0 = 1 || false => undefined
    1 && "a" => true
    !0.0 && !"NaN"^^xsd:double => true
    2 IN (1/0, 2) => true
    "a"^^:unknown != "b"^^:unknown => undefined
    "x"^^xsd:integer = 1 => undefined
    "a"@en != "a"^^:unknown => true`,
    ['sparql'],
  );
});

describe('KGSQL', () => {
  itEvaluates(
    `1/0 = 1 || true => undefined
    1/0 = 1 && false => undefined
    1 && true => undefined
    !0 => undefined
    2 IN (1/0, 2) => undefined
    "a"^^:unknown != "b"^^:unknown => true
    "x"^^xsd:integer = 1 => false
    or(true, 1/0 = 1) => undefined
    and(false, 1) => undefined
    and(true, not(false), or(false, true)) => true
    and() && !or() => true
    namespace(:a) => :
    namespace("a") => undefined`,
    ['kgsql'],
  );
});

it('takes a number as a condition in SPARQL alone', () => {
  const truthIn = (dialect: 'sparql' | 'kgsql') => compileCondition(parseExpression('1'), scopeOf({ dialect }))(0);
  expect([truthIn('sparql'), truthIn('kgsql')]).toEqual([true, undefined]);
});

it('decodes nothing where ids settle an equality', () => {
  const variable = () => () => expect.fail('A variable was decoded.');
  const results = ['?a = ?b', '?a != :b', 'sameTerm(?a, ?b)', '?a IN (:b, :c)'].map((text) =>
    evaluate(text, { variable, identity: () => () => false }),
  );
  expect(results).toEqual(['false', 'true', 'false', 'false']);
  expect(evaluate('1 = 1.0', { identity: () => () => undefined })).toBe('true');
});

it.each(['sparql', 'kgsql'] as const)('finds IRIs, and nothing else, in a long list of them in %s', (dialect) => {
  const list = Array.from({ length: 40 }, (_, index) => `<urn:n${index}>`).join();
  const sought = ['<urn:n39>', '<urn:n40>', '"urn:n1"', '"a"^^<urn:n1>', '1 + 1', '1 / 0'];
  const found = sought.map((each) => evaluate(`${each} IN (${list})`, { dialect }));
  expect(found).toEqual(['true', 'false', 'false', 'false', 'false', 'undefined']);
  expect(evaluate(`2 IN (${list}, 2.0)`, { dialect })).toBe('true');
});
