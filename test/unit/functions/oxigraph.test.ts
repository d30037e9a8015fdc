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

it('evaluates random expressions to the values and datatypes that Oxigraph does', () => {
  const store = new Store();
  const datatype = (term?: Term) => term && isLiteral(term) && datatypeOf(term);
  fc.assert(
    fc.property(expression, (text) => {
      const [row] = store.query(`${PROLOGUE} SELECT (${text} AS ?result) {}`) as Map<string, any>[];
      const theirs = row.has('result') ? toTerm(row.get('result')) : undefined;
      const ours = evaluateToTerm(text);
      expect(datatype(ours)).toBe(datatype(theirs));
      expect(
        compareValues(ours && valueOfTerm(ours), theirs && valueOfTerm(theirs)) === 0,
        `${ours} and ${theirs}`,
      ).toBe(true);
    }),
    { seed: 11, numRuns: 1500 },
  );
});
