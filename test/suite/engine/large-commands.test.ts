import { describe, expect, test } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import { lines, run, times } from '../../support/commands.js';
import { sharedEngine } from '../../support/shared-engine.js';

const LONG_COMMENT = `\n#${'x'.repeat(40_000)}\n`;

describe('Work that goes to another thread', () => {
  const engine = sharedEngine();

  test('stores long data, with parameters', async () => {
    const parameters = new Map([['note', literal('given')]]);
    const data = times(3000, (n) => `:item${n} :rank ${n}`);
    const result = await run(
      engine(),
      `INSERT { :a :note ?note . ${data} } WHERE {} ; DELETE DATA { :item7 :rank 7 }`,
      {
        parameters,
      },
    );
    expect(result).toMatchObject({ inserted: 3001, deleted: 1 });
    expect(await lines(engine(), 'SELECT ?note { :a :note ?note }')).toEqual(['"given"']);
  });

  test('joins long VALUES, whose cells count against no limit on patterns', async () => {
    const rows = times(20_000, (n) => `(${n} ${n % 2 ? 'UNDEF' : 1})`, ' ');
    const text = `SELECT (SUM(?n) AS ?sum) (COUNT(?even) AS ?evens) { VALUES (?n ?even) { ${rows} } }`;
    expect(await lines(engine(), text)).toEqual(['199990000 10000']);
  });

  test('lowers a short text that stands for a great deal', async () => {
    const names = times(200, (n) => `long:${n}`, ' ');
    const text = `PREFIX long: <urn:${'x'.repeat(10_000)}> SELECT (COUNT(*) AS ?n) { VALUES ?x { ${names} } }`;
    expect(await lines(engine(), text)).toEqual(['200']);
  });

  test.each([
    [`ASK {${LONG_COMMENT} ?s ?p }`, {}, { code: 'SYNTAX_ERROR', details: { column: 8 } }],
    [`ASK { FILTER(1 IN (${times(70_000, String, ',')})) }`, {}, { details: { limit: 'maxPatterns' } }],
    [`DROP ALL ${LONG_COMMENT}`, { parameters: new Map([['x', literal('')]]) }, { details: { parameter: 'x' } }],
  ])('keeps its errors (%#)', async (text, options, error) => {
    await expect(run(engine(), text, options)).rejects.toMatchObject(error);
  });

  test('evaluates a slow expression as if in place', async () => {
    const parameters = new Map([['text', literal('ab'.repeat(300_000))]]);
    const text = `SELECT ?n ?length (?one = ?other AS ?same) {
      VALUES ?n { 1 2 3 }
      FILTER(STRLEN(?text) > 0 && NOT EXISTS { VALUES ?n { 2 } })
      BIND(STRLEN(UCASE(?text)) + ?n AS ?length)
      BIND(BNODE(SUBSTR(?text, 1, 2)) AS ?one) BIND(BNODE("ab") AS ?other)
    } ORDER BY ?n`;
    expect(await lines(engine(), text, { parameters })).toEqual(['1 600001 true', '3 600003 true']);
  });

  test('ends with its request, running or waiting, and leaves the threads to others', async () => {
    const leaving = new AbortController();
    const text = `ASK { VALUES ?x { ${'1 '.repeat(1_000_000)} } }`;
    const outcomes = Array.from({ length: 6 }, () =>
      run(engine(), text, { signal: leaving.signal }).catch((e) => e.code),
    );
    setImmediate(() => leaving.abort());
    expect(await Promise.all(outcomes)).toEqual(Array(6).fill('CANCELLED'));
    await expect(run(engine(), text, { limits: { timeout: 1 } })).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await lines(engine(), `SELECT (1 AS ?n) { ${LONG_COMMENT} }`)).toEqual(['1']);
  });
});
