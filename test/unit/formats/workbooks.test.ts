import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { stageFiles } from '../../../formats/import/stage-files.js';
import { Staging } from '../../../formats/staging/staging.js';
import { inputOf, read } from '../../support/formats/documents.js';
import { readFixtures } from '../../support/formats/table-fixtures.js';

const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value: number | string, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const row = (...cells: (string | number)[]) =>
  `<row>${cells.map((cell) => (typeof cell === 'number' ? number(cell) : cell.startsWith('<') ? cell : text(cell))).join('')}</row>`;
const relationships = (targets: string[][]) =>
  `<Relationships>${targets.map(([type, target], index) => `<Relationship Id="r${index}" Type="x/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** The style 1 has the given number format. A sheet whose name starts with a dot is hidden. */
function workbook(sheets: Record<string, string>, { format = 'General', is1904 = false, strings = '' } = {}) {
  const names = Object.keys(sheets);
  const list = names.map(
    (name, index) => `<sheet name="${name}" r:id="r${index}"${name[0] === '.' ? ' state="hidden"' : ''}/>`,
  );
  const parts: Record<string, string> = {
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${is1904}"/><sheets>${list.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...names.map((_, index) => ['worksheet', `/xl/${index}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'strings.xml'],
    ]),
    'xl/styles.xml': `<s><numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, index) => [`xl/${index}.xml`, `<w><sheetData>${sheets[name]}</sheetData></w>`]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}

async function column(cells: (string | number)[], settings?: Parameters<typeof workbook>[1]) {
  const sheet = row('id', 'v') + cells.map((cell, index) => row(index, cell)).join('');
  const { lines, warnings } = await read('t.xlsx', workbook({ Sheet1: sheet }, settings));
  return { values: lines.flatMap((line) => line.split(' :v ').slice(1)), warnings };
}

it('reads a workbook that XlsxWriter wrote', async () => {
  expect(await readFixtures(['Staff.xlsx'])).toMatchObject({
    lines: [
      'rdf:type :Staff',
      ':name "Zoë"',
      ':born "1990-04-03"^^xsd:date',
      ':seen "2021-03-04T10:30:15"^^xsd:dateTime',
      ':starts "09:15:00"^^xsd:time',
      ':zip "17500"',
      ':pay 1.234',
      ':double 2.468',
      ':active true',
    ].map((rest) => `:staff1 ${rest}`),
    warnings: [],
  });
});

it.each([
  [44259, 'm/d/yy', false, '"2021-03-04"^^xsd:date'],
  [42797, '[$-409]d-mmm;@', true, '"2021-03-04"^^xsd:date'],
  [59, 'yyyy-mm-dd', false, '"1900-02-28"^^xsd:date'],
  [61, 'yyyy-mm-dd', false, '"1900-03-01"^^xsd:date'],
  [44259.5, 'yyyy-mm-dd', false, '"2021-03-04T12:00:00"^^xsd:dateTime'],
  [44259, 'yyyy-mm-dd hh:mm', false, '"2021-03-04T00:00:00"^^xsd:dateTime'],
  [0.4270833333333333, 'hh:mm', true, '"10:15:00"^^xsd:time'],
  [1.5, '[h]:mm', false, '"PT36H0M0S"^^xsd:dayTimeDuration'],
  [123, '00000', false, '"00123"'],
  [0.25, '0%', false, '0.25'],
  [5, '[Red]0.0 "days"', false, '5'],
  [1500, '0.00E+00', false, '1500'],
  ['1.1000000000000001', 'General', false, '1.1'],
  [1e9, 'yyyy', false, '1000000000'],
])('reads %s in the format %s (1904: %s)', async (value, format, is1904, expected) => {
  expect(await column([number(value, 1)], { format, is1904 })).toEqual({ values: [expected], warnings: [] });
});

it('reads shared strings in runs, formulas that give text, and ISO dates', async () => {
  const strings = '<si><r><t>a_x000D_\n</t></r><r><t>b</t></r><rPh><t>no</t></rPh></si>';
  expect((await column(['<c t="s"><v>0</v></c>', '<c t="str"><f>X</f><v>c</v></c>'], { strings })).values).toEqual([
    '"a\nb"',
    '"c"',
  ]);
  expect((await column(['<c t="d"><v>2021-03-04T00:00:00</v></c>'])).values).toEqual(['"2021-03-04"^^xsd:date']);
});

it('gives a column of mixed cells one type', async () => {
  expect((await column([1, '2'])).values).toEqual(['1', '2']);
  expect((await column(['1.5', '2'])).values).toEqual(['1.5', '2']);
  expect((await column([17500, '00123'])).values).toEqual(['"17500"', '"00123"']);
  expect(await column([1, 'n/a'])).toEqual({ values: ['1'], warnings: [expect.stringContaining('"n/a"')] });
});

it('warns of errors, and of formulas that were never calculated', async () => {
  expect(await column(['<c t="e"><v>#NAME?</v></c>', '<c><f>A1</f></c>', 1])).toEqual({
    values: ['1'],
    warnings: [
      expect.stringContaining('t.xlsx, sheet "Sheet1", row 2: A cell holds an error'),
      expect.stringContaining('row 3: A formula has no saved result'),
    ],
  });
});

it('finds the header below a title, and places cells by their address', async () => {
  const sheet = `${row('Parts')}<row r="3">${text('id')}${text('a')}${text('b')}</row>${row(1, '<c r="C4"><v>7</v></c>')}${row(2)}`;
  expect(await read('t.xlsx', workbook({ Sheet1: sheet }))).toMatchObject({
    lines: [':t1 rdf:type :T', ':t1 :b 7', ':t2 rdf:type :T'],
    warnings: [expect.stringContaining('row 3: This is taken for the header')],
  });
});

it('reads every visible sheet, or the one that --sheet names', async () => {
  const file = workbook({
    Part: row('id') + row(1),
    Empty: '',
    Uses: row('a', 'b') + row(1, 2),
    '.Old': row('id') + row(3),
  });
  const all = await read('standard input', file);
  expect(all.lines).toEqual([':part1 rdf:type :Part', '_:1 rdf:type :Uses', '_:1 :a 1', '_:1 :b 2']);
  expect(all.warnings).toEqual([
    expect.stringContaining('hidden sheet ".Old"'),
    expect.stringContaining('"Part", "Uses"'),
  ]);
  const edges = { from: 'a=Part', to: 'b=Part' };
  for (const sheet of ['uses', '3'])
    expect((await read('t.xlsx', file, { ...edges, sheet })).lines).toEqual([':part1 :uses :part2 ~_:1']);
  await expect(read('t.xlsx', file, edges)).rejects.toThrow('--sheet picks one');
  await expect(read('t.xlsx', file, { sheet: 'x' })).rejects.toThrow('the sheets are "Part", "Empty"');
});

it('leaves out a sheet of notes', async () => {
  const file = workbook({ Intro: row('Figures are in euros'), Sheet1: row('id') + row(1) });
  expect(await read('t.xlsx', file)).toMatchObject({
    lines: [':t1 rdf:type :T'],
    warnings: [expect.stringContaining('"Intro" seems to hold notes')],
  });
});

it('refuses a damaged workbook, and other kinds by name', async () => {
  const file = workbook({ S: row('id') + row('<c t="s"><v>9</v></c>') });
  await expect(read('t.xlsx', file)).rejects.toThrow('sheet "S", row 2: The workbook is damaged');
  await expect(read('t.xlsx', file.subarray(0, -30))).rejects.toThrow('damaged or cut short');
  await expect(read('t.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'))).rejects.toThrow(/\.xls\).*\.xlsx/);
  const ods = zipSync({ mimetype: strToU8('application/vnd.oasis.opendocument.spreadsheet') }, { level: 0 });
  await expect(read('t.ods', ods)).rejects.toThrow(/\.ods.*\.xlsx/);
});

it('obeys the limit on unpacked size', async () => {
  const file = workbook({ S: row('v') + row(1).repeat(10_000) });
  const budget = new Budget({ ...DEFAULT_LIMITS, maxDecompressedSize: 100_000 });
  expect(file.length).toBeLessThan(10_000);
  await expect(stageFiles([inputOf('t.xlsx', file)], new Staging(), new Map(), budget, {})).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});
