import { expect, test } from 'vitest';
import { literal } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { periodOf } from '../../storage/neo4j/solve/periods.js';

/** The range of keys that Neo4j reads for `FILTER(?date = "text"^^xsd:date)`. */
function rangeFor(text: string) {
  const filter = { kind: 'filter', mustHold: true, comparisons: [{ variable: 0, relation: '=', constant: 1 }] };
  return periodOf({ filters: [filter] } as any, { termOf: () => literal(text, XSD.date) } as any)?.[0];
}

test('a date is sought within two days of itself', () => {
  expect(rangeFor('2021-02-28')).toEqual(['"2021-02-26', '"2021-03-03']);
});

test.each(['2021-02-31', '2021-13-45', 'soon'])('%s is no day, and is sought among all keys', (text) => {
  expect(rangeFor(text)).toBeUndefined();
});
