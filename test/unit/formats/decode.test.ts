import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeFile, decodeText } from '../../../formats/text/decode.js';
import { bytesOf, inputOf, joined, PREFIXES, read, readAll } from '../../support/formats/documents.js';

const TEXT = 'name: “Zoë” ß“ 5 €\n';

async function decode(bytes: Uint8Array, pieceSize?: number, encoding?: string) {
  const warnings: string[] = [];
  const text = await joined(
    decodeText(bytesOf(bytes, pieceSize), { encoding, warn: (message) => warnings.push(message) }),
  );
  return { text, warnings };
}

describe.each([1, 3, Infinity])('decoding in pieces of %d bytes', (pieceSize) => {
  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', false],
    ['utf-16le', true],
    ['utf-16be', false],
    ['utf-16be', true],
    ['utf-32le', true],
  ])('reads %s (byte-order mark: %s)', async (encoding, addBOM) => {
    const text = `${TEXT}😀`;
    expect(await decode(iconv.encode(text, encoding, { addBOM }), pieceSize)).toEqual({ text, warnings: [] });
  });

  it('reads Windows-1252 with a warning', async () => {
    const { text, warnings } = await decode(iconv.encode(TEXT, 'windows-1252'), pieceSize);
    expect(text).toBe(TEXT);
    expect(warnings).toEqual([expect.stringContaining('Windows-1252')]);
  });
});

it('turns to Windows-1252 when the first such byte comes late', async () => {
  const late = 'plain text\n'.repeat(50_000) + TEXT;
  const { text, warnings } = await decode(iconv.encode(late, 'windows-1252'));
  expect(text === late).toBe(true);
  expect(warnings).toHaveLength(1);
});

it('takes the encoding that it is told, or that XML declares', async () => {
  expect(await decode(iconv.encode('Łódź', 'iso-8859-2'), undefined, 'iso-8859-2')).toEqual({
    text: 'Łódź',
    warnings: [],
  });
  const xml = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>';
  expect(await decode(iconv.encode(xml, 'iso-8859-2'))).toEqual({ text: xml, warnings: [] });
  await expect(decode(Buffer.from('a'), undefined, 'klingon')).rejects.toThrow('"klingon" is unknown');
});

describe('a stray byte in a UTF-8 file', () => {
  const damaged = (before: string, after: string) =>
    Buffer.concat([Buffer.from(before), Buffer.of(0xe9), Buffer.from(after)]);

  it.each([
    ['a.nt', damaged('<urn:a> <urn:p> "é é" .\n<urn:a> <urn:p> "', '" .\n')],
    ['a.ttl', damaged('<urn:a> <urn:p> "é é" .\n<urn:a> <urn:p> "', '" .\n')],
    ['a.csv', damaged('é,è\n1,', '\n2,b\n')],
    ['a.json', damaged('{"a": "é é",\n"b": "', '"}')],
  ])('is a bad line of %s', async (name, bytes) => {
    await expect(read(name, bytes)).rejects.toThrow(/line 2: .* broken character.*--encoding/);
    const { lines, skippedLines } = await read(name, bytes, { skipInvalid: true });
    expect(skippedLines).toEqual([2]);
    expect(lines).not.toEqual([]);
  });

  it('is an error in a query file', async () => {
    await expect(decodeFile(damaged('é é\n', ''), 'q.rq', () => {})).rejects.toThrow('q.rq, line 2');
  });
});

it('decodes a whole query file', async () => {
  expect(await decodeFile(iconv.encode('ASK { ?s ?p "é" }', 'utf-16'), 'q.rq', () => {})).toBe('ASK { ?s ?p "é" }');
});

describe('compressed files', () => {
  const packed = gzipSync(`${PREFIXES} :a :p :b .`);

  it.each(['a.TTL.GZ', 'a.ttl', 'standard input'])('unpacks gzip in %s', async (name) => {
    expect((await readAll([inputOf(name, packed, 1)])).lines).toEqual([':a :p :b']);
  });

  it('refuses gzip that is cut short', async () => {
    await expect(read('a.ttl.gz', packed.subarray(0, -9))).rejects.toThrow(
      'a.ttl.gz: The gzip data is damaged or cut short',
    );
  });

  it('says what to do with a spreadsheet', async () => {
    await expect(read('a.xlsx', 'PK\x03\x04....')).rejects.toThrow('save the sheet as CSV');
  });
});
