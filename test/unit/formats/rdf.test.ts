import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { readStatements } from '../../../formats/import/read-statements.js';
import { rdfFormatOfFile, rdfFormatOfMediaType } from '../../../formats/rdf-formats.js';
import { bytesOf, type Content, inputOf, PREFIXES, read, readAll } from '../../support/formats/documents.js';

describe('N-Triples and N-Quads', () => {
  const lines = [
    '<urn:a> <urn:p> "x"@EN-gb <urn:g> .',
    '_:a <urn:p> "x"^^<http://www.w3.org/2001/XMLSchema#string> _:g .',
    '_:a <urn:p> _:b-1 .',
    '_:r <http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies> <<( _:a <urn:p> _:b-1 )>> .',
    '<urn:kgsql:term:%22x%22> <urn:p> "007"^^<urn:type> .',
  ];
  const expected = [
    '_:1 urn:p _:2 ~_:3',
    'urn:a urn:p "x"@en-GB @urn:g',
    '_:1 urn:p "x" @_:4',
    '"x" urn:p "007"^^urn:type',
  ];

  it.each([
    ['as usual', lines.join('\n')],
    ['with CRLF', lines.join('\r\n')],
    ['with CR', lines.join('\r')],
    ['with other spacing', lines.map((line) => `\t${line.replaceAll(' ', '  ')} # note`).join('\n\n')],
  ])('reads lines spelled %s', async (_, text) => {
    expect((await read('a.nq', text)).lines).toEqual(expected);
    expect((await readAll([inputOf('a.nq', text, 1)])).lines).toEqual(expected);
  });

  it('names the file, the line and the cause, or skips the line', async () => {
    const text =
      '<urn:a> <urn:p> "1" .\r\n\r\n<urn:a> <urn:p> <b c> .\r\n<urn:a> <urn:p> "2" <urn:g> .\r\n<urn:a> <urn:p> "3" .';
    await expect(read('a.nt', text)).rejects.toMatchObject({
      code: 'SYNTAX_ERROR',
      message: 'a.nt, line 3: "b c" is not a valid IRI: an IRI cannot hold a space. Write %20 in its place.',
      details: { file: 'a.nt', line: 3 },
    });
    expect(await read('a.nt', text, { skipInvalid: true })).toMatchObject({
      lines: ['urn:a urn:p "1"', 'urn:a urn:p "3"'],
      skipped: 2,
      skippedLines: [3, 4],
    });
  });
});

describe('Turtle and TriG', () => {
  it('suspects a missing dot', async () => {
    await expect(read('a.ttl', `${PREFIXES} :a :p :b\n:c :p :d .`)).rejects.toThrow(
      /line 2: .*dot missing at the end of line 1/,
    );
  });

  it('reads a very long line, and counts the lines after it', async () => {
    const text = `${PREFIXES}${`:a :p "${'😀'.repeat(50)}" . `.repeat(2000)}\n:a :p 1 .\n:a :p 2 .\n`;
    expect((await read('a.ttl', text)).statements).toHaveLength(2002);
    await expect(read('a.ttl', `${text}:a :p .`)).rejects.toThrow('line 4');
  });

  it('refuses a relative IRI when there is no base', async () => {
    await expect(read('a.ttl', '\n<a> <urn:p> 1 .')).rejects.toThrow('line 2: The IRI "a" is relative');
  });

  it.each([
    ['a bad word', ':a :p 1 .\nnonsense here\n:b :p 2 .', [2]],
    ['a missing dot', ':a :p 1 .\n:x :p 9\n:b :p 2 .', [3]],
    ['an open string', ':a :p 1 .\n:x :p "nine .\n:b :p 2 .', [2]],
    ['an open long string', ':a :p 1 .\n:x :p """nine .\n:b :p 2 .', [2]],
    ['an unknown prefix', ':a :p 1 .\n:x :p 8 ;\n  un:known 9 ;\n  :q [ :r 10 ] .\n\n:b :p 2 .', [3]],
    ['a long string after the fault', ':a :p 1 .\n:x :p ? , """\n:y :p 9 .\n""" .\n:b :p 2 .', [2]],
    ['two faults', '\n? .\n:a :p 1 .\n? .\n:b :p 2 .', [2, 4]],
    ['an end that is cut off', ':a :p 1 .\n:b :p 2 .\n:x :p', [3]],
    ['a refused term', ':a :p 1 .\n:b :p 2 ;\n  :q <relative> .', [3]],
  ])('skips only the statement with %s', async (_, text, skippedLines) => {
    for (const pieceSize of [1, Infinity]) {
      const result = await readAll([inputOf('a.ttl', PREFIXES + text, pieceSize)], { skipInvalid: true });
      expect(result).toMatchObject({ lines: [':a :p 1', ':b :p 2'], skippedLines });
    }
  });

  it('keeps the base, the blank nodes and the graph across a skipped statement', async () => {
    const text = `${PREFIXES} BASE <http://example.org/>\n:g {\n  _:x :p 1 .\n  ? .\n  _:x :p <b> .\n}\n:h { ? }\n:c :p 3 .`;
    expect(await read('a.trig', text, { skipInvalid: true })).toMatchObject({
      lines: ['_:1 :p 1 @:g', '_:1 :p :b @:g', ':c :p 3'],
      skippedLines: [4, 7],
    });
  });

  it('stops where a skip would put statements in the wrong graph', async () => {
    await expect(read('a.trig', `${PREFIXES}\nun:known {\n:a :p 1 .\n}`, { skipInvalid: true })).rejects.toThrow(
      'line 2',
    );
  });

  it('takes the first declaration of each prefix, but none of the standard ones', async () => {
    const { prefixes } = await read('a.ttl', 'PREFIX a: <urn:1:> PREFIX a: <urn:2:> PREFIX xsd: <urn:3:>');
    expect([...prefixes]).toEqual([['a', 'urn:1:']]);
  });
});

it('keeps the blank nodes of each file apart, and gives a file the same ones each time', async () => {
  const files = ['a.nt', 'b.nt', 'a.nt'].map((name) => inputOf(name, '_:x <urn:p> _:x .'));
  expect((await readAll(files)).lines).toEqual(['_:1 urn:p _:1', '_:2 urn:p _:2', '_:1 urn:p _:1']);
});

it.each([':g', 'http://example.org/g', '<http://example.org/g>'])(
  'moves only the default graph to %s',
  async (graph) => {
    const { lines } = await read('a.trig', `${PREFIXES} :a :p 1 . :h { :a :p 2 }`, { graph });
    expect(lines).toEqual([':a :p 1 @:g', ':a :p 2 @:h']);
  },
);

it.each([
  ['Turtle', `# note\n${PREFIXES} :a :p "b" .`],
  ['N-Triples', '<http://example.org/a> <http://example.org/p> "b" .'],
  ['TriG', '{ <http://example.org/a> <http://example.org/p> "b" }'],
  ['JSON-LD', '[{"@id": "http://example.org/a", "http://example.org/p": "b"}]'],
  [
    'RDF/XML',
    '<r:Description xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" r:about="http://example.org/a"><p xmlns="http://example.org/">b</p></r:Description>',
  ],
  [
    'kgsql',
    `{"format":"kgsql","version":1}\n["http://example.org/a","http://example.org/p","\\"b\\"","urn:kgsql:${'0'.repeat(24)}:1"]\n{"statements":1}`,
  ],
])('knows %s by its content', async (_, text) => {
  expect((await read('standard input', text)).lines).toEqual([':a :p "b"']);
});

it.each([
  ['a.nt', `<urn:a> <urn:p> "a"^^<${RDF.langString}> .`],
  ['a.ttl', `${PREFIXES}\n:a :p 1 .\n:a :p "a"^^rdf:dirLangString .`],
  ['a.jsonld', JSON.stringify({ '@id': 'urn:a', 'urn:p': { '@value': 'a', '@type': RDF.langString } })],
  [
    'a.rdf',
    `<r:RDF xmlns:r="${STANDARD_PREFIXES.rdf}">
      <r:Description><r:value r:datatype="${RDF.langString}">a</r:value></r:Description></r:RDF>`,
  ],
])('refuses a literal that lacks its language in %s', async (name, text) => {
  await expect(read(name, `${text}\n`)).rejects.toThrow('language');
});

it('warns of an empty file', async () => {
  expect(await read('a.nt', '')).toMatchObject({ lines: [], warnings: ['a.nt: This is empty.'] });
});

it('does not take prose for a table', async () => {
  await expect(read('notes.txt', 'Dear reader\nthis is no data\n')).rejects.toThrow(
    'notes.txt: Neither the name nor the content',
  );
  expect((await read('rows.txt', 'id;a\n1;2\n')).lines).toEqual([':rows1 rdf:type :Rows', ':rows1 :a 2']);
});

it('knows N-Quads by its content', async () => {
  const { lines } = await read('data', '<urn:a> <urn:p> "1" .\n<urn:a> <urn:p> "2" <urn:g> .\n');
  expect(lines).toEqual(['urn:a urn:p "1"', 'urn:a urn:p "2" @urn:g']);
});

it('finds a format by its media type or its extension, in any case', () => {
  expect(rdfFormatOfMediaType('Text/Turtle; charset=utf-8')?.name).toBe('turtle');
  expect(rdfFormatOfFile('DATA.NQ.GZ')?.name).toBe('nquads');
  expect(rdfFormatOfFile('nq')).toBeUndefined();
});

describe('a document from the network', () => {
  async function statements(content: Content, limits = {}) {
    const budget = new Budget({ ...DEFAULT_LIMITS, ...limits });
    const all = [];
    for await (const batch of readStatements(bytesOf(content), { name: 'the body', budget })) all.push(...batch);
    return all;
  }

  it('has fresh blank nodes each time', async () => {
    const [[first], [second]] = await Promise.all([statements('_:x <urn:p> 1 .'), statements('_:x <urn:p> 1 .')]);
    expect(first.subject).not.toBe(second.subject);
  });

  it('must be RDF', async () => {
    await expect(statements('id,name\n1,Ann\n')).rejects.toThrow('none of the RDF formats');
  });

  it.each([
    ['Turtle', `<urn:a> <urn:p> ${'('.repeat(200)}`],
    ['JSON-LD', `{"@graph": ${'['.repeat(200)}`],
    ['RDF/XML', `<?xml version="1.0"?>${'<a xmlns="urn:x:">'.repeat(200)}`],
  ])('may not nest %s without end', async (_, text) => {
    await expect(statements(text)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      details: { limit: 'maxNesting', line: 1 },
    });
  });

  it('may not spell gigabytes with a huge prefix', async () => {
    const text = `PREFIX : <urn:${'x'.repeat(500_000)}> :a :p ${':b, '.repeat(5000)} :b .`;
    await expect(statements(text)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  it('stops at its timeout inside one large JSON-LD node', async () => {
    const text = JSON.stringify({
      '@id': 'urn:a',
      'urn:p': Array.from({ length: 400_000 }, () => ({ '@type': 'urn:T' })),
    });
    await expect(statements(text, { timeout: 300 })).rejects.toMatchObject({ code: 'TIMEOUT' });
    await expect(statements(text, { maxMemory: 2 ** 20 })).rejects.toMatchObject({ details: { limit: 'maxMemory' } });
  });

  it('may not unpack to more than the limit', async () => {
    const refused = statements(gzipSync(' '.repeat(1_000_000)), { maxDecompressedSize: 100_000 });
    await expect(refused).rejects.toMatchObject({ details: { limit: 'maxDecompressedSize' } });
  });
});
