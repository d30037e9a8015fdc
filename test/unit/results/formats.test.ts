import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { blankNode, iri, languageLiteral, literal } from '../../../core/terms/term.js';
import { UNBOUND } from '../../../core/terms/term-id.js';
import { TransientTerms } from '../../../core/terms/transient-terms.js';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { SPARQL_CSV, SPARQL_TSV, SPREADSHEET_CSV } from '../../../formats/results/delimited.js';
import { PLAIN_JSON, SPARQL_JSON } from '../../../formats/results/json.js';
import { toJsonTerm } from '../../../formats/results/json-terms.js';
import { planLines } from '../../../formats/results/plan.js';
import type { ResultFormat } from '../../../formats/results/result-format.js';
import { tableLines } from '../../../formats/results/table.js';
import { writeRows } from '../../../formats/results/write-rows.js';
import { SPARQL_XML } from '../../../formats/results/xml.js';
import type { Row } from '../../../kgsql/api.js';

async function chunksOf(format: ResultFormat, rows: Row[]): Promise<string[]> {
  const budget = new Budget();
  const terms = new TransientTerms(budget);
  const columns = [0, 1].map((at) => Float64Array.from(rows, (row) => (row[at] ? terms.idOf(row[at]) : UNBOUND)));
  async function* batches() {
    yield { size: rows.length, columns };
  }
  const chunks: string[] = [];
  for await (const chunk of writeRows({ variables: ['a', 'b'], batches: batches(), terms }, format, budget)) {
    chunks.push(chunk.toString());
  }
  return chunks;
}

const written = async (format: ResultFormat, rows: Row[]) => (await chunksOf(format, rows)).join('');

const ROWS: Row[] = [
  [undefined, literal('1', XSD.integer)],
  [iri('urn:a?b&c'), undefined],
  [blankNode('b1'), languageLiteral('<"a",\tb>\r\n', 'en')],
];

describe('result formats', () => {
  it('writes SPARQL JSON that holds each term exactly', async () => {
    const text = fc.string({ unit: fc.constantFrom('a', ' ', '"', '\\', '\n', '\0', '\x1f', '^', '@', 'é', '😀') });
    const term = fc.oneof(
      fc.constantFrom(undefined, iri('urn:a'), blankNode('b')),
      text.map((each) => literal(each)),
      text.map((each) => literal(each, XSD.date)),
      fc.tuple(text, fc.constantFrom('en', 'ar--rtl')).map(([each, tag]) => languageLiteral(each, tag)),
    );
    const property = fc.asyncProperty(fc.array(fc.tuple(term, term)), async (rows) => {
      const bindings = rows.map(([a, b]) => ({ a: a && toJsonTerm(a), b: b && toJsonTerm(b) }));
      expect(JSON.parse(await written(SPARQL_JSON, rows))).toEqual({
        head: { vars: ['a', 'b'] },
        results: { bindings },
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('writes plain JSON', async () => {
    expect(JSON.parse(await written(PLAIN_JSON, []))).toEqual([]);
    expect(JSON.parse(await written(PLAIN_JSON, ROWS.slice(0, 2)))).toEqual([
      { a: null, b: 1 },
      { a: 'urn:a?b&c', b: null },
    ]);
  });

  it('writes CSV and TSV', async () => {
    expect(await written(SPARQL_CSV, ROWS)).toBe('a,b\r\n,1\r\nurn:a?b&c,\r\n_:b1,"<""a"",\tb>\r\n"\r\n');
    expect(await written(SPARQL_TSV, ROWS)).toBe('?a\t?b\n\t1\n<urn:a?b&c>\t\n_:b1\t"<\\"a\\",\\tb>\\r\\n"@en\n');
  });

  it('escapes XML, and refuses what XML cannot carry', async () => {
    const xml = await written(SPARQL_XML, ROWS);
    expect(xml).toContain('<result><binding name="a"><uri>urn:a?b&amp;c</uri></binding></result>');
    expect(xml).toContain('<literal xml:lang="en">&lt;"a",\tb&gt;&#13;\n</literal>');
    expect(await written(SPARQL_XML, [[literal('😀'), undefined]])).toContain('<literal>😀</literal>');
    await expect(written(SPARQL_XML, [[literal('\x01'), undefined]])).rejects.toThrow('U+0001');
  });

  it('keeps text from running as a formula in a spreadsheet, and leaves numbers alone', async () => {
    const formulas = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', '  =1', '＝1'];
    const rows = formulas.map((text) => [literal(text), literal('-1.5', XSD.decimal)]);
    expect(parse(await written(SPREADSHEET_CSV, rows)).slice(1)).toEqual(formulas.map((text) => [`'${text}`, '-1.5']));
    expect(await written(SPREADSHEET_CSV, [[literal('a;=1'), literal('-1+A1', XSD.integer)]])).toBe(
      `a,b\r\n"a;=1",'-1+A1\r\n`,
    );
  });

  it('cuts one batch of long values into several chunks', async () => {
    const long = literal('x'.repeat(100_000));
    const chunks = await chunksOf(SPARQL_CSV, Array(50).fill([long, undefined]));
    expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThan(250_000);
    expect(chunks.join('')).toHaveLength(5 + 50 * 100_003);
  });

  it('draws a table with prefixes and with no control characters', () => {
    const rows = [
      [iri('urn:x:東京'), literal('2024-01-01', XSD.date)],
      [literal('\x1b[2J'), literal('1.10', XSD.decimal)],
      [undefined, literal('true', XSD.boolean)],
    ];
    expect(tableLines(['a', 'b'], rows, new Map([['', 'urn:x:']]))).toEqual([
      'a            b',
      '───────────  ──────────────────────',
      ':東京        "2024-01-01"^^xsd:date',
      '"\\u001B[2J"  1.10',
      '             true',
    ]);
  });

  it('draws a plan as a tree', () => {
    const leaf = { detail: '', estimatedRows: 2.4, actualRows: 3, milliseconds: 0.5, queries: [], children: [] };
    const children = [
      { ...leaf, operator: 'Scan', queries: ['MATCH (s)\nRETURN s'] },
      { ...leaf, operator: 'Values', detail: '?x' },
    ];
    expect(planLines({ ...leaf, operator: 'Join', children })).toEqual([
      'Join  (estimated 2, actual 3, 0.50 ms)',
      '├─ Scan  (estimated 2, actual 3, 0.50 ms)',
      '│     > MATCH (s)',
      '│     > RETURN s',
      '└─ Values ?x  (estimated 2, actual 3, 0.50 ms)',
    ]);
  });
});

it('each format writes a nested triple term', () => {
  const triple = tripleTerm(blankNode('b'), iri('urn:p'), tripleTerm(iri('urn:a'), iri('urn:p'), literal('"x", <y>')));
  expect(JSON.parse(SPARQL_JSON.cell(triple))).toMatchObject({
    type: 'triple',
    value: {
      subject: { type: 'bnode', value: 'b' },
      object: { type: 'triple', value: { object: { value: '"x", <y>' } } },
    },
  });
  expect(SPARQL_XML.cell(triple)).toBe(
    '<triple><subject><bnode>b</bnode></subject><predicate><uri>urn:p</uri></predicate><object>' +
      '<triple><subject><uri>urn:a</uri></subject><predicate><uri>urn:p</uri></predicate><object>' +
      '<literal>"x", &lt;y&gt;</literal></object></triple></object></triple></binding>',
  );
  expect(SPARQL_TSV.cell(triple)).toBe('<<( _:b <urn:p> <<( <urn:a> <urn:p> "\\"x\\", <y>" )>> )>>');
  expect(SPARQL_CSV.cell(triple)).toBe('"<<( _:b urn:p <<( urn:a urn:p """"""x"""", <y>"" )>> )>>"');
});
