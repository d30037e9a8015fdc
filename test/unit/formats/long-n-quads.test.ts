import { availableParallelism } from 'node:os';
import { expect, test, vi } from 'vitest';
import { RDF, XSD } from '../../../core/terms/vocabulary.js';
import { Staging } from '../../../formats/staging/staging.js';
import { read } from '../../support/formats/documents.js';

const PADDING = 'x'.repeat(4000);
const BAD = '<urn:a> <urn:p> <not an IRI> .';
/** They lie a part or more apart, after the start that one thread reads alone. */
const ODD_LINES: Record<number, string> = {
  3000: `_:r <${RDF.reifies}> <<( _:b2999 <urn:p> "2999${PADDING}"@en )>> .`,
  3600: `<urn:a> <urn:p> "many"^^<${XSD.integer}> .`,
  4200: '# a comment',
  4800: BAD,
  5400: `<urn:a> <urn:p> "x"^^<${RDF.langString}> .`,
  6000: '<urn:a> <urn:p> "broken \0" .',
};

function documentOf(odd: Record<number, string>): Buffer {
  const plain = (n: number) => `_:b${n} <urn:p> "${n}${PADDING}"@en .`;
  const others = [`<urn:kgsql:term:%22x%22> <urn:p> "${PADDING}é" <urn:g> .\r`, `_:a\t<urn:p>\t"\\n${PADDING}" _:g.`];
  const lines = Array.from({ length: 8000 }, (_, n) => odd[n] ?? others[n % 10] ?? plain(n));
  const bytes = Buffer.from(lines.join('\n'));
  if (bytes.includes(0)) bytes[bytes.indexOf(0)] = 0xff;
  return bytes;
}

test.runIf(availableParallelism() > 1).each([
  ['plain lines', {}, []],
  ['odd lines too', ODD_LINES, [4801, 5401, 6001]],
  ['a long run of comments', Object.fromEntries(Array.from({ length: 1500 }, (_, n) => [2000 + n, `#${PADDING}`])), []],
])('two threads read a long document of %s as one does', async (_, odd, skippedLines) => {
  const document = documentOf(odd);
  const options = { skipInvalid: true, graph: '<urn:default>' };
  const addSpooled = vi.spyOn(Staging.prototype, 'addSpooled').mockClear();
  // Collapsing has to see every triple, so it keeps to one thread.
  const alone = await read('a.nq', document, { ...options, collapseReification: true });
  expect(addSpooled).not.toHaveBeenCalled();
  const shared = await read('a.nq', document, options);
  expect(addSpooled.mock.calls.filter(([{ size }]) => size > 0).length).toBeGreaterThan(3);

  expect(shared.lines.findIndex((line, index) => line !== alone.lines[index])).toBe(-1);
  expect(shared.lines.length).toBe(alone.lines.length);
  expect(shared).toMatchObject({ warnings: alone.warnings, unasserted: 0, skippedLines });
});

test('a fault far into a long document is reported with its line', async () => {
  await expect(read('a.nq', documentOf({ 4800: BAD }))).rejects.toThrow('a.nq, line 4801: "not an IRI" is not a valid');
});
