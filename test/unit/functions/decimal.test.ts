import Big from 'big.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Decimal } from '../../../kgsql/functions/numbers/decimal.js';

const digits = fc.string({ unit: fc.constantFrom('0', '0', '1', '2', '5', '7', '9'), maxLength: 25, size: 'medium' });
const short = digits.map((text) => text.slice(0, 2));
const number = fc
  .tuple(
    fc.constantFrom('', '-', '+'),
    fc.oneof(short, digits),
    fc.oneof(short, digits),
    fc.constantFrom('', '', 'e-30', 'e+9'),
  )
  .filter(([, whole, fraction]) => whole + fraction !== '')
  .map(([sign, whole, fraction, exponent]) => `${sign}${whole}.${fraction}${exponent}`);

const Precise = Big();
Precise.DP = 400;
const plain = (value: Big) => value.toFixed().replace(/^-0$/, '0');

it('calculates as big.js does', () => {
  const property = fc.property(number, number, (first, second) => {
    const [a, b] = [Decimal.parse(first), Decimal.parse(second)];
    const [x, y] = [first, second].map((text) => new Precise(text.replace(/^\+/, '')));
    const ours = [a, a.plus(b), a.minus(b), a.times(b), a.absolute(), a.truncated(), a.floor()];
    const floor = x.round(0, x.s < 0 ? Big.roundUp : Big.roundDown);
    const theirs = [x, x.plus(y), x.minus(y), x.times(y), x.abs(), x.round(0, Big.roundDown), floor];
    expect(ours.map(String)).toEqual(theirs.map(plain));
    expect([a.compare(b) + 0, a.times(b).toNumber() + 0]).toEqual([x.cmp(y) + 0, x.times(y).toNumber() + 0]);
    if (b.isZero) return;
    const quotient = x.div(y);
    const rounded = quotient.times(y).eq(x) ? quotient : quotient.round(24 + Math.max(0, y.e - x.e));
    expect(String(a.dividedBy(b, 24))).toBe(plain(rounded));
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
