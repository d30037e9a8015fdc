import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { ImportOptions } from '../../../formats/import/stage-files.js';
import { IllTypedLiterals } from '../../../formats/staging/ill-typed-literals.js';
import { inputOf, PREFIXES, read, readAll } from '../../support/formats/documents.js';

const readFixture = (name: string, options?: ImportOptions) =>
  read(name, readFileSync(new URL(`../../fixtures/misread/${name}`, import.meta.url)), options);
const NAMESPACES = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:o="http://example.org/"';
const rdfXml = (body: string) =>
  `<rdf:RDF ${NAMESPACES}><rdf:Description rdf:about="http://example.org/a">${body}</rdf:Description></rdf:RDF>`;

describe('RDF/XML', () => {
  it('takes about and resource without a prefix, and gives an XML literal its namespaces', async () => {
    expect(await readFixture('plain-attributes.rdf')).toMatchObject({
      lines: [':a :p :b', ':a :note "<o:b xmlns:o=":">c</o:b>"^^rdf:XMLLiteral'],
      warnings: [],
    });
  });

  it.each([
    [
      '<o:p parseType="Other" xmlns="urn:x:"><a o:k="1"><o:b/></a><a xmlns=""/></o:p>',
      [':a :p "<a xmlns="urn:x:" xmlns:o=":" o:k="1"><o:b></o:b></a><a></a>"^^rdf:XMLLiteral'],
    ],
    ['<o:p xml:base="http://example.org/" rdf:resource="b"/>', [':a :p :b']],
    ['<o:p rdf:type="http://example.org/T"/>', [':a :p _:1', '_:1 rdf:type :T']],
  ])('reads %s', async (body, lines) => {
    expect((await read('a.rdf', rdfXml(body))).lines).toEqual(lines);
  });

  it('drops neither text nor attributes in silence', async () => {
    await expect(read('a.rdf', rdfXml('<o:p>some <o:b/> text</o:p>'))).rejects.toThrow('rdf:parseType="Literal"');
    await expect(read('a.rdf', rdfXml('loose'))).rejects.toThrow('line 1: The text "loose"');
    expect((await read('a.rdf', rdfXml('<o:p unit="kg">1</o:p>'))).warnings).toEqual([
      expect.stringContaining('"unit"'),
    ]);
  });
});

describe('a file in a format that cannot be read', () => {
  it('is refused as OWL/XML', async () => {
    await expect(readFixture('ontology-owlxml.owl')).rejects.toThrow(/This is OWL\/XML\. .*robot convert/);
  });

  it.each([
    ['a.xml', '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"><graph/></TriX>', 'TriX'],
    ['a.rdf', '<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head/></sparql>', 'SPARQL result in XML'],
    ['a.rdf', '<feed xmlns="http://www.w3.org/2005/Atom"><title>A</title></feed>', 'root <feed>'],
    ['a.xml', '<wiki xmlns="http://example.org/export/"><page>A</page></wiki>', 'root <wiki>'],
    ['a.csv', '<?xml version="1.0"?><rows><row>1,2</row></rows>', '<rows> has no namespace'],
    ['a.csv', '<!doctype html>\n<html lang=en><p>Not found, sorry', 'HTML page'],
    ['a.owl', 'format-version: 1.2\n\n[Term]\nid: GO:1\n', 'OBO'],
    ['a.owl', '# A zoo\nPrefix(:=<urn:a>)\nOntology(<urn:a>)', 'functional syntax'],
    ['a.omn', 'Prefix: : <urn:a>\nOntology: <urn:a>', 'Manchester syntax'],
    ['a.json', '{"head": {"vars": ["a"]}, "results": {"bindings": []}}', 'SPARQL result in JSON'],
    ['a.tsv', '?a\t?b\n<urn:a>\t"b"\n', 'SPARQL result in TSV'],
    ['a.json', '{"urn:a": {"urn:p": [{"value": "b", "type": "literal"}]}}', 'RDF/JSON'],
    ['a.ttl', 'PREFIX : <urn:>\nINSERT DATA { :a :p :b }', 'kgsql query -f'],
    ['a.hdt', '$HDT\x01', 'HDT'],
    ['a.csv', 'PAR1\x15\x04,', 'Parquet'],
    ['a.gml', 'graph [\n node [ id 1 ]\n]', 'GML'],
    ['a.csv', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\n', 'git lfs pull'],
  ])('is refused by name: %s with %j', async (name, content, title) => {
    await expect(read(name, content, { skipInvalid: true })).rejects.toThrow(title);
  });

  it('is read as the format that the user names', async () => {
    expect((await read('a.json', '{"head": {"vars": 1}}', { format: 'json' })).lines).toHaveLength(2);
  });
});

it.each([
  ['a.jsonl', '{"p": {"@id": "ex:b"}, "@id": "ex:a", "@context": {"ex": "http://example.org/", "p": "ex:p"}}'],
  ['a.rdf', `${PREFIXES}\n:a :p :b .`],
  ['a.csv', '<http://example.org/a> <http://example.org/p> <http://example.org/b> .\n'],
  ['a.ttl', rdfXml('<o:p rdf:resource="http://example.org/b"/>')],
  ['a.ttl', '{"@id": "http://example.org/a", "http://example.org/p": {"@id": "http://example.org/b"}}'],
])('reads %s by its content: %j', async (name, content) => {
  expect((await read(name, content)).lines).toEqual([':a :p :b']);
});

it('does not take JSON that was converted from XML for JSON-LD', async () => {
  expect((await read('a.json', '{"@id": "7", "name": "Ann"}')).lines).toEqual(['_:1 :%40id "7"', '_:1 :name "Ann"']);
});

describe('several << >> of one triple', () => {
  it('are separate edges, with a warning', async () => {
    const { lines, warnings } = await readFixture('star-same-triple.ttl');
    expect(lines.filter((line) => line.includes('worksFor'))).toHaveLength(2);
    expect(warnings).toEqual([expect.stringContaining('--merge-reifiers')]);
    expect((await read('a.ttl', `${PREFIXES} :a :p :b {| :q 1 |} .\n:a :p :b {| :q 2 |} .\n`)).warnings).toHaveLength(
      1,
    );
  });

  it('are one edge with --merge-reifiers', async () => {
    expect(await readFixture('star-same-triple.ttl', { mergeReifiers: true })).toMatchObject({
      lines: [':kim :worksFor :acme ~_:1', '_:1 :start 2019', '_:1 :end 2023'],
      warnings: [],
    });
  });

  it('are merged across files and when nested, but not when they are named', async () => {
    const inputs = [
      inputOf('a.ttl', `${PREFIXES} :x :y :z .\n:a :p :b {| :q 1 {| :r 2 |} |} .\n:a :p :b ~ :e .\n`),
      inputOf('b.ttl', `${PREFIXES} << << :a :p :b >> :q 1 >> :r 3 .`),
    ];
    const { lines } = await readAll(inputs, { mergeReifiers: true });
    expect(lines).toEqual([':a :p :b ~_:1', '_:1 :q 1 ~_:2', ':a :p :b ~:e', ':x :y :z', '_:2 :r 2', '_:2 :r 3']);
  });

  it.each([
    ['a.nt', '', ''],
    ['a.nq', '<urn:g> ', ' @urn:g'],
  ])('are read in %s with that flag only', async (name, graph, shown) => {
    const triple = '<urn:a> <urn:p> <urn:b>';
    const text = `${triple} ${graph}.\n<< ${triple} >> <urn:q> "1" ${graph}.\n<urn:c> <urn:r> <<${triple}>> ${graph}.\n`;
    await expect(read(name, text)).rejects.toThrow(/line 2: .*--merge-reifiers/);
    expect((await read(name, text, { mergeReifiers: true })).lines).toEqual(
      ['urn:a urn:p urn:b ~_:1', '_:1 urn:q "1"', 'urn:c urn:r _:1'].map((line) => line + shown),
    );
  });
});

it('says which character an IRI cannot hold', async () => {
  const { lines, skips } = await readFixture('space-in-iri.nt', { skipInvalid: true });
  expect(lines).toEqual([':ok :p "z"']);
  expect(skips.map(({ message }) => message)).toEqual([
    expect.stringMatching(/line 1: .*an IRI cannot hold a space\. Write %20/),
    expect.stringMatching(/line 2: .*an IRI cannot hold the character "/),
  ]);
  await expect(read('a.ttl', '<urn:a> <urn:p>\n <urn:a b> .')).rejects.toThrow(/line 2: .*cannot hold a space/);
});

it('counts ill-typed literals in one warning, and keeps them', async () => {
  const text = `${PREFIXES} PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    :a :p "2024-13-45"^^xsd:date, "2024-12-25"^^xsd:date, "x"^^xsd:integer, "x"^^:own .`;
  const { lines, warnings } = await read('a.ttl', text);
  expect(lines).toHaveLength(4);
  expect(warnings).toEqual([expect.stringMatching(/^a.ttl: 2 literals do not fit .*"2024-13-45" as xsd:date/)]);
});

it('lets no impossible date through its quick check', () => {
  const literals = new IllTypedLiterals();
  const padded = (number: number) => `${number}`.padStart(2, '0');
  for (let month = 0; month < 14; month++)
    for (let day = 0; day < 33; day++)
      literals.check(XSD.date, literal(`2023-${padded(month)}-${padded(day)}`, XSD.date));
  expect(literals.warning).toMatch(new RegExp(`^${14 * 33 - 365} literals`));
});
