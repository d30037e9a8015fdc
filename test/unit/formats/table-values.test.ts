import { expect, it } from 'vitest';
import type { ImportOptions } from '../../../formats/import/stage-files.js';
import { read } from '../../support/formats/documents.js';

/** Reads a table with these cells in its column `v`. */
async function column(cells: readonly string[], delimiter = ',', options?: ImportOptions) {
  const rows = cells.map((cell, index) => `${index}${delimiter}"${cell}"\n`);
  const { lines, warnings } = await read('t.csv', `id${delimiter}v\n${rows.join('')}`, options);
  return { values: lines.flatMap((line) => line.split(' :v ').slice(1)), warnings };
}

const date = (text: string) => `"${text}"^^xsd:date`;
const dateTime = (text: string) => `"${text}"^^xsd:dateTime`;

it.each([
  [
    ['12', '-1.10', '.5', '123456789012345678901234567890'],
    ['12', '-1.10', '0.5', '123456789012345678901234567890'],
  ],
  [['1.5E+10'], ['"1.5E+10"^^xsd:double']],
  [
    ['1,234.5', '2,000'],
    ['1234.5', '2000'],
  ],
  [
    ['1.234,5', '2.000'],
    ['1234.5', '2000'],
  ],
  [
    ['1 234,5', '1\u202f000', '−3'],
    ['1234.5', '1000', '-3'],
  ],
  [
    ['TRUE', 'false'],
    ['true', 'false'],
  ],
  [
    ['2021-03-04', '2021/3/5', '4 Mar 2021', 'March 4, 2021'],
    ['2021-03-04', '2021-03-05', '2021-03-04', '2021-03-04'].map(date),
  ],
  [['03/04/2021', '25/04/2021'], ['2021-04-03', '2021-04-25'].map(date)],
  [['3/4/21', '4/25/99'], ['2021-03-04', '1999-04-25'].map(date)],
  [['03.04.2021'], [date('2021-04-03')]],
  [
    ['2021-03-04T10:00:00.5+01:00', '3/25/2021 12:05 AM'],
    ['2021-03-04T10:00:00.5+01:00', '2021-03-25T00:05:00'].map(dateTime),
  ],
])('reads the column %j', async (cells, values) => {
  expect(await column(cells)).toEqual({ values, warnings: [] });
});

it.each([
  [['12345', '00123']],
  [['+4930123']],
  [['12E3']],
  [['555 123']],
  [['192.168.100.200']],
  [['1.2.10']],
  [['2021-02-30']],
  [['NA']],
])('keeps the column %j as text', async (cells) => {
  expect(await column(cells)).toEqual({ values: cells.map((cell) => `"${cell}"`), warnings: [] });
});

it('warns when one cell keeps a column of numbers as text, and can be told otherwise', async () => {
  const cells = ['1', '2', 'three'];
  expect((await column(cells)).warnings).toEqual([
    expect.stringContaining('line 4: The column "v" is kept as text, because of "three"'),
  ]);
  await expect(column(cells, ',', { column: ['v=number'] })).rejects.toThrow(
    'line 4: "three" in the column "v" is not a number',
  );
});

it('takes n/a among numbers for no value, and says so', async () => {
  expect(await column(['1', 'n/a'])).toEqual({ values: ['1'], warnings: [expect.stringContaining('line 3: "n/a"')] });
});

it.each([
  ['03/04/2021', ',', '--date-order', { dateOrder: 'dmy' }, date('2021-04-03')],
  ['03/04/2021', ';', '--date-order', { dateOrder: 'mdy' }, date('2021-03-04')],
  ['1,234', ',', '--decimal', { decimal: 'point' }, '1234'],
  ['1.234', ';', '--decimal', { decimal: 'comma' }, '1234'],
] as const)('does not guess what %s means between "%s"', async (cell, delimiter, flag, options, value) => {
  await expect(column([cell], delimiter, { skipInvalid: true })).rejects.toThrow(
    new RegExp(`t.csv, line 2: "${cell}" .* ambiguous.*${flag}`),
  );
  expect((await column([cell], delimiter, options)).values).toEqual([value]);
});

it('goes by the delimiter where that is the custom, and by the other columns', async () => {
  expect((await column(['1.234'], ',')).values).toEqual(['1.234']);
  expect((await column(['1,234'], ';')).values).toEqual(['1.234']);
  const { lines } = await read('t.csv', 'id;a;b;c;d\n1;1.234;0,5;03/04/2021;25/04/2021\n');
  expect(lines).toEqual(expect.arrayContaining([':t1 :a 1234', `:t1 :c ${date('2021-04-03')}`]));
});

it('warns of amounts that stay text, and of a row of totals', async () => {
  expect((await column(['$12.50', '$3'])).warnings).toEqual([
    expect.stringContaining('kept as text, because of "$12.50"'),
  ]);
  expect((await read('t.csv', 'id,v\na,1\nTotal,1\n')).warnings).toEqual([
    expect.stringContaining('line 3: This row looks like a total'),
  ]);
});
