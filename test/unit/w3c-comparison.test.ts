import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { expectSameQuads } from '../support/formats/same-quads.js';
import { longTerm } from '../support/short-terms.js';
import { temporaryFolder } from '../support/stores.js';
import { expectSameResults } from '../support/w3c/compare.js';
import { type Results, readResults } from '../support/w3c/results.js';

/** Rows of ?a and ?b, such as `1 :x, 2 :y`. */
function table(rows: string): Results {
  const solutions = rows.split(', ').map((row) => row.split(' ').map(longTerm));
  return { kind: 'rows', variables: ['a', 'b'], solutions: solutions.map(([a, b]) => ({ a, b })), isSequence: true };
}

describe('The comparison of answers', () => {
  it.each([
    ['another order', 'SELECT * {}', '1 :x, 2 :y', '2 :y, 1 :x'],
    ['the order of a subquery', 'SELECT * { SELECT * {} ORDER BY ?a }', '1 :x, 2 :y', '2 :y, 1 :x'],
    ['ties in another order', 'SELECT * {} ORDER BY ?a', '1 :x, 1 :y', '1 :y, 1 :x'],
    ['renamed blank nodes', 'SELECT * {}', '_:a _:b, _:b _:a', '_:y _:x, _:x _:y'],
    ['a computed number respelled', 'SELECT (1.0 AS ?a) ?b {}', '1.0 :x', '1.00 :x'],
  ])('accepts %s', (_, query, actual, expected) => {
    expect(() => expectSameResults(table(actual), table(expected), { query })).not.toThrow();
  });

  it.each([
    ['a repeated row', 'SELECT * {}', '1 :x, 1 :x', '1 :x'],
    ['the wrong order', 'SELECT * {} ORDER BY ?a', '2 :y, 1 :x', '1 :x, 2 :y'],
    ['the wrong order by a hidden key', 'SELECT ?a ?b {} ORDER BY ?c', '1 :y, 1 :x', '1 :x, 1 :y'],
    ['blank nodes linked otherwise', 'SELECT * {}', '_:a _:b, _:b _:a', '_:x _:x, _:y _:y'],
    ['two cycles for one', 'SELECT * {}', '_:a _:b, _:b _:a, _:c _:d, _:d _:c', '_:a _:b, _:b _:c, _:c _:d, _:d _:a'],
    ['a stored number respelled', 'SELECT * {}', '1.0 :x', '1.00 :x'],
    ['a computed number of another type', 'SELECT (1.0 AS ?a) ?b {}', '1.0 :x', '1 :x'],
  ])('refuses %s', (_, query, actual, expected) => {
    expect(() => expectSameResults(table(actual), table(expected), { query })).toThrow();
  });

  it('follows blank nodes into the triple terms of N-Quads', () => {
    const quad = (outer: string, inner: string): string => `_:${outer} <urn:p> <<( _:${inner} <urn:p> "1" )>> .\n`;
    const cycle = quad('a', 'b') + quad('b', 'a');
    expect(() => expectSameQuads(cycle, quad('y', 'x') + quad('x', 'y'))).not.toThrow();
    expect(() => expectSameQuads(cycle, quad('x', 'x') + quad('y', 'y'))).toThrow(/blank nodes differ/);
  });

  it('reads a result set in RDF/XML, in the order of its indexes', async () => {
    const checkout = temporaryFolder();
    const solution = (index: number, value: string): string => `<rs:solution rdf:parseType="Resource">
      <rs:index>${index}</rs:index>
      <rs:binding rdf:parseType="Resource"><rs:variable>a</rs:variable><rs:value>${value}</rs:value></rs:binding>
    </rs:solution>`;
    writeFileSync(
      join(checkout, 'result.rdf'),
      `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rs="http://www.w3.org/2001/sw/DataAccess/tests/result-set#">
        <rs:ResultSet><rs:resultVariable>a</rs:resultVariable>${solution(10, 'late')}${solution(9, 'early')}</rs:ResultSet>
      </rdf:RDF>`,
    );
    vi.stubEnv('RDF_TESTS', checkout);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await readResults('https://w3c.github.io/rdf-tests/result.rdf')).toEqual({
      kind: 'rows',
      variables: ['a'],
      solutions: [{ a: '"early"' }, { a: '"late"' }],
      isSequence: true,
    });
  });
});
