import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { read } from '../../support/formats/documents.js';
import { temporaryFolder } from '../../support/stores.js';

const documentOf = (body: string, entities = '') =>
  `<!DOCTYPE rdf:RDF [${entities}]>
   <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://example.org/">
   <rdf:Description rdf:about="http://example.org/a">${body}</rdf:Description></rdf:RDF>`;
const readXml = (body: string, entities?: string) => read('a.rdf', documentOf(body, entities));

it('keeps all of a text that a comment or a CDATA section splits', async () => {
  expect((await readXml('<ex:p>a<!-- note -->b<![CDATA[<c>]]>\n</ex:p>')).lines).toEqual([':a :p "ab<c>\n"']);
});

it('keeps the escapes in an XML literal', async () => {
  const { lines } = await readXml('<ex:p rdf:parseType="Literal"><b title="&quot;">1 &lt; 2</b></ex:p>');
  expect(lines).toEqual([':a :p "<b title="&quot;">1 &lt; 2</b>"^^rdf:XMLLiteral']);
});

it('expands entities, also inside each other, and takes the prefixes', async () => {
  const entities = '<!ENTITY host "http://example.org"> <!ENTITY ex "&host;&#47;">';
  const { lines, prefixes } = await readXml('<ex:p rdf:resource="&ex;b"/>', entities);
  expect(lines).toEqual([':a :p :b']);
  expect([...prefixes]).toEqual([['ex', 'http://example.org/']]);
});

it('reads no file through an entity', async () => {
  const path = join(temporaryFolder(), 'private.txt');
  writeFileSync(path, 'private');
  const reading = readXml('<ex:p>&file;</ex:p>', `<!ENTITY file SYSTEM "${pathToFileURL(path)}">`);
  await expect(reading).rejects.toThrow('a.rdf, line 3: The XML entity &file; is external');
});

it.each([
  [
    'nested',
    '&e9;',
    Array.from(
      { length: 10 },
      (_, level) => `<!ENTITY e${level} "${(level ? `&e${level - 1};` : 'ha').repeat(10)}">`,
    ).join(''),
  ],
  ['repeated', '&big;'.repeat(10_000), `<!ENTITY big "${'x'.repeat(50_000)}">`],
  ['circular', '&a;', '<!ENTITY a "&b;"><!ENTITY b "&a;">'],
])('stops %s entities from blowing up', async (_, text, entities) => {
  await expect(readXml(`<ex:p>${text}</ex:p>`, entities)).rejects.toThrow(/line 3: The XML entity .* expands/);
});

it('refuses a document that is cut short, and XML that is not RDF', async () => {
  await expect(read('a.rdf', documentOf('').replace('</rdf:RDF>', ''))).rejects.toThrow('line 3: Unclosed tag');
  await expect(read('a.xml', '<?xml version="1.0"?>\n<catalog/>')).rejects.toThrow(
    'line 2: The element <catalog> has no namespace',
  );
});

it('skips a triple with a bad IRI', async () => {
  const result = await read('a.rdf', documentOf('<ex:p rdf:resource="http://a b"/>\n<ex:p>c</ex:p>'), {
    skipInvalid: true,
  });
  expect(result).toMatchObject({ lines: [':a :p "c"'], skippedLines: [3] });
});
