import { expect, it } from 'vitest';
import { compare } from '../../../kgsql/functions/comparison.js';
import { compareText, compareValues } from '../../../kgsql/functions/order.js';
import { valueOfTerm } from '../../../kgsql/functions/value.js';
import { longTerm } from '../../support/short-terms.js';

const HUGE = `1${'0'.repeat(400)}`;

/** In ascending order. The terms on one line tie. */
const LADDER = `
  _:a
  :a
  :b
  "NaN"^^xsd:double "NaN"^^xsd:float
  "-INF"^^xsd:double
  -${HUGE}
  0 0.0 "-0"^^xsd:double
  0.1 "0.1"^^xsd:double
  0.10000000000000000001
  "0.1"^^xsd:float
  1 01 1.0 "1"^^xsd:float "1"^^xsd:byte
  9007199254740992 "9007199254740992"^^xsd:double
  9007199254740993
  ${HUGE}
  ${HUGE}1
  "INF"^^xsd:double "INF"^^xsd:float
  false "0"^^xsd:boolean
  true
  "-100000000000000000001"^^xsd:gYear
  "-100000000000000000000-01-01T00:00:00Z"^^xsd:dateTime
  "-100000000000000000000-01-01T00:00:01Z"^^xsd:dateTime
  "-0300"^^xsd:gYear
  "-0100-05"^^xsd:gYearMonth
  "2020-01-01T00:00:00+01:00"^^xsd:dateTime
  "2020-01-01T00:00:00"^^xsd:dateTime "2020-01-01T00:00:00Z"^^xsd:dateTime "2020-01-01"^^xsd:date
  "2020-01-01T00:00:00.5"^^xsd:dateTime
  "2020-01-01T00:00:00-01:00"^^xsd:dateTime
  "100000000-12-31T23:00:00-01:00"^^xsd:dateTime "100000001"^^xsd:gYear
  "10:00:00"^^xsd:time
  "--02-29"^^xsd:gMonthDay
  "--01"^^xsd:gMonth
  "---01"^^xsd:gDay
  "P30D"^^xsd:duration
  "P1M"^^xsd:duration
  "P32D"^^xsd:dayTimeDuration
  "P9007199254740992Y"^^xsd:duration
  "P9007199254740992YT0.000000000000000000001S"^^xsd:duration
  ""
  "a"
  "a"@en
  "a!"
  "～"
  "😀"
  "a"^^:unknown
  "x"^^xsd:integer`;

const ranked = LADDER.split('\n').flatMap((line, rank) =>
  line
    .trim()
    .split(' ')
    .map((text) => ({ text, rank, value: text ? valueOfTerm(longTerm(text)) : undefined })),
);

it('orders every pair of values as one ladder does, unbound first', () => {
  for (const left of ranked) {
    for (const right of ranked) {
      expect(Math.sign(compareValues(left.value, right.value)) + 0, `${left.text} ${right.text}`).toBe(
        Math.sign(left.rank - right.rank),
      );
    }
  }
});

it('never contradicts <', () => {
  const bound = ranked.slice(1);
  const less = bound.flatMap((left) =>
    bound.filter((right) => compare(left.value!, right.value!, 'kgsql')! < 0).map((right) => [left, right]),
  );
  expect(less.length).toBeGreaterThan(100);
  expect(less.filter(([left, right]) => left.rank >= right.rank)).toEqual([]);
});

it.each([1022, 1023, 1024, 1025, 5000])('orders texts that share their first %i characters', (length) => {
  const ascending = ['', 'a', '\uFFFF', '😀', '😁'].map((end) => 'x'.repeat(length) + end + (end && 'y'.repeat(2000)));
  expect(ascending.toReversed().sort(compareText)).toEqual(ascending);
});
