import fc from 'fast-check';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { compareValues } from '../../../kgsql/functions/order.js';
import { valueOfTerm } from '../../../kgsql/functions/value.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { toTerm } from '../../support/w3c/graphs.js';
import { evaluateToTerm } from './evaluate.js';

const call = (names: string, ...args: fc.Arbitrary<string>[]) =>
  fc.tuple(fc.constantFrom(...names.split(' ')), ...args).map(([name, ...rest]) => `${name}(${rest.join(', ')})`);
const infix = (operators: string, operand: fc.Arbitrary<string>) =>
  fc.tuple(operand, fc.constantFrom(...operators.split(' ')), operand).map((parts) => `(${parts.join(' ')})`);

const small = fc.integer({ min: -20, max: 20 });
const position = fc.integer({ min: 1, max: 5 }).map(String);
const plain = fc
  .string({ unit: fc.constantFrom('a', 'b', 'B', ' ', 'é', '😀'), maxLength: 5 })
  .map((text) => `"${text}"`);
const pattern = fc.constantFrom('"a"', '"^a|b$"', '"(a)(b)?"', '"[^a]+"', '"."', '"\\\\s"');
const moment = fc
  .tuple(fc.integer({ min: 0, max: 100 }), fc.constantFrom('', 'Z', '+05:30', '-08:00'))
  .map(
    ([hours, zone]) => `"${new Date(Date.UTC(1999, 11, 30, hours)).toISOString().slice(0, 19)}${zone}"^^xsd:dateTime`,
  );

const { expression } = fc.letrec<Record<string, string>>((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      small.map(String),
      small.map((n) => (n / 4).toFixed(2)),
      small.map((n) => `${n / 4}e0`),
    ),
    infix('+ -', tie('number')),
    // Oxigraph fails to multiply a decimal by zero.
    infix('*', fc.constantFrom('3', '-7', '0.25', '-1.5', '2.5e0')),
    call('ABS CEIL FLOOR xsd:integer xsd:double xsd:float', tie('number')),
    call('STRLEN', tie('text')),
    call('YEAR MONTH DAY HOURS MINUTES SECONDS', moment),
  ),
  text: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      plain,
      plain.map((text) => `${text}@en`),
    ),
    call('UCASE LCASE STR LANG ENCODE_FOR_URI SHA256 SHA384 SHA512', tie('text')),
    call('CONCAT STRBEFORE STRAFTER', tie('text'), tie('text')),
    call('SUBSTR', tie('text'), position, position),
    call('REPLACE', tie('text'), pattern, fc.constantFrom('""', '"<$1>"')),
    call('TZ', moment),
  ),
  truth: fc.oneof(
    { maxDepth: 2 },
    ...[tie('number'), plain].map((operand) => infix('= != < <= > >=', operand)),
    // Oxigraph calls two moments unequal where a missing zone leaves it open.
    infix('< <= > >=', moment),
    call('CONTAINS STRSTARTS STRENDS', tie('text'), tie('text')),
    call('REGEX', tie('text'), pattern, fc.constantFrom('""', '"i"')),
    infix('&& ||', tie('truth')),
  ),
  expression: fc.oneof(tie('number'), tie('text'), tie('truth'), call('TIMEZONE', moment)),
}));

const typed = (type: string, text: fc.Arbitrary<string>) => text.map((value) => `"${value}"^^xsd:${type}`);
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const binary = (left: fc.Arbitrary<string>, operators: string, right: fc.Arbitrary<string>) =>
  fc.tuple(left, fc.constantFrom(...operators.split(' ')), right).map((parts) => `(${parts.join(' ')})`);
const oneOf = (texts: string) => fc.constantFrom(...texts.split(' '));

const year = oneOf('0001 1600 1900 1999 2000 2023 2024 12000 123456789 13798000000');
const monthDay = oneOf('01-01 01-31 02-28 03-01 03-31 08-31 12-31');
const clock = oneOf('00:00:00 00:00:00.25 09:30:15 23:59:59.999');
const ZONES = ['Z', '+05:30', '-08:00', '+14:00'];

/** A literal of each date and time type, with one of the zones. */
function moments(...zones: string[]) {
  const of = (type: string, ...parts: fc.Arbitrary<string>[]) =>
    typed(type, joined(...parts, fc.constantFrom(...zones)));
  return {
    dateTime: of('dateTime', year, oneOf('-'), monthDay, oneOf('T'), clock),
    date: of('date', year, oneOf('-'), monthDay),
    time: of('time', clock),
    gYear: of('gYear', year),
    gYearMonth: of('gYearMonth', year, oneOf('-01 -02 -12')),
    gMonth: of('gMonth', oneOf('--01 --02 --12')),
    gMonthDay: of('gMonthDay', oneOf('--'), monthDay),
    gDay: of('gDay', oneOf('---01 ---15 ---31')),
  };
}

const any = moments('', ...ZONES);
const anyMoment = fc.oneof(...Object.values(any));
const dated = fc.oneof(any.dateTime, any.date);
const sign = fc.constantFrom('', '-');
const yearMonth = typed('yearMonthDuration', joined(sign, oneOf('P0M P1M P11M P1Y P25M')));
const dayTime = typed('dayTimeDuration', joined(sign, oneOf('PT0S PT0.75S PT90M PT36H P1D P30D P365DT1S')));
const duration = fc.oneof(yearMonth, dayTime, typed('duration', joined(sign, oneOf('P1M P1M1D P1Y2M3DT4H P40D'))));
const offset = typed('dayTimeDuration', oneOf('PT0S PT5H30M -PT10H PT14H PT15H'));
/** Where only one of two moments has a zone, Oxigraph gives no difference, and calls them unequal. */
const alike = [moments(''), moments(...ZONES)];

const TEMPORAL = {
  comparisons: fc.oneof(
    ...alike.flatMap(Object.values).map((operand) => infix('= != < <= > >=', operand)),
    infix('= != < >', duration),
  ),
  accessors: call('YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ', anyMoment),
  casts: fc.oneof(
    call('xsd:dateTime xsd:date xsd:time xsd:gYear xsd:gYearMonth xsd:gMonth xsd:gMonthDay xsd:gDay', anyMoment),
    // Oxigraph refuses a cast that drops the months or the seconds of a duration, which XPath allows.
    call('xsd:duration xsd:string', duration),
    call('xsd:yearMonthDuration', yearMonth),
    call('xsd:dayTimeDuration', dayTime),
  ),
  differences: fc.oneof(
    ...alike.flatMap(({ dateTime, date, time }) => [dateTime, date, time].map((of) => infix('-', of))),
  ),
  adjustments: call('ADJUST', fc.oneof(dated, any.time), offset),
};

const store = new Store();

function askOxigraph(text: string): Term | undefined {
  const [row] = store.query(`${PROLOGUE} SELECT (${text} AS ?result) {}`) as Map<string, any>[];
  return row.has('result') ? toTerm(row.get('result')) : undefined;
}

function expectSameAsOxigraph(text: string): void {
  const datatype = (term?: Term) => term && isLiteral(term) && datatypeOf(term);
  const theirs = askOxigraph(text);
  const ours = evaluateToTerm(text);
  expect(datatype(ours), `${text}: ${ours} and ${theirs}`).toBe(datatype(theirs));
  expect(
    compareValues(ours && valueOfTerm(ours), theirs && valueOfTerm(theirs)) === 0,
    `${text}: ${ours} and ${theirs}`,
  ).toBe(true);
}

it('evaluates random expressions to the values and datatypes that Oxigraph does', () => {
  fc.assert(fc.property(expression, expectSameAsOxigraph), { seed: 11, numRuns: 1500 });
});

it.each(Object.entries(TEMPORAL))('agrees with Oxigraph on %s of dates, times and durations', (_, expressions) => {
  fc.assert(fc.property(expressions, expectSameAsOxigraph), { seed: 11, numRuns: 500 });
});

it('agrees with Oxigraph on sums with durations, where it has an answer', () => {
  // Oxigraph gives no result for some valid sums, such as an hour after 23:30, and goes wrong when it takes months
  // from January.
  const sums = fc.oneof(
    binary(dated, '+ -', dayTime),
    binary(
      dated,
      '+',
      duration.filter((text) => !text.includes('-')),
    ),
    binary(any.time, '+ -', dayTime),
    infix('+ -', duration),
  );
  const answered = fc.sample(sums, { seed: 11, numRuns: 1000 }).filter(askOxigraph);
  expect(answered.length).toBeGreaterThan(600);
  for (const text of answered) expectSameAsOxigraph(text);
});
