import { readFileSync } from 'node:fs';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { serialize } from '../../../core/terms/serialize.js';
import { EXAMPLE, read } from '../../support/formats/documents.js';
import { expectSameQuads } from '../../support/formats/same-quads.js';

const context = { '@vocab': EXAMPLE, ex: EXAMPLE };
const nodes = Array.from({ length: 1500 }, (_, index) => ({
  '@id': `ex:n${index}`,
  '@type': 'Thing',
  owner: { '@id': '_:o' },
}));

it.each([
  ['first', { '@context': context, '@graph': nodes }, ''],
  ['last', { '@graph': nodes, '@context': context }, ''],
  ['around a named graph', { '@context': context, '@graph': nodes, '@id': 'ex:g' }, ' @:g'],
])('reads a large document in parts, with the context %s', async (_, document, graph) => {
  const { lines, prefixes } = await read('a.jsonld', JSON.stringify(document));
  const expected = nodes.flatMap((_, index) => [`:n${index} rdf:type :Thing${graph}`, `:n${index} :owner _:1${graph}`]);
  expect(lines.sort()).toEqual(expected.sort());
  expect([...prefixes]).toEqual([['ex', EXAMPLE]]);
});

it('reads a node that has a graph and properties of its own', async () => {
  const document = { '@context': context, '@id': 'ex:g', size: 1, '@graph': [{ '@id': 'ex:a', p: true }] };
  expect((await read('a.json', JSON.stringify(document))).lines.sort()).toEqual([':a :p true @:g', ':g :size 1']);
});

it('reads a document that has only a context', async () => {
  expect((await read('a.jsonld', JSON.stringify({ '@context': context, '@graph': [] }))).lines).toEqual([]);
});

it('fetches no remote context unless it is given a way to', async () => {
  const text = JSON.stringify({ '@context': 'http://contexts.invalid/a', '@id': 'ex:a', p: 1 });
  await expect(read('a.jsonld', text, { skipInvalid: true })).rejects.toMatchObject({
    code: 'FORBIDDEN',
    message: expect.stringMatching(/a.jsonld.*contexts.invalid.*--allow-remote/),
  });
  const loadContext = async () => JSON.stringify({ '@context': context });
  expect((await read('a.jsonld', text, { loadContext })).lines).toEqual([':a :p 1']);
});

it('names the line of a bad node, or skips that node', async () => {
  const text = '[{"@id": "urn:a", "urn:p": 1},\n{"@id": 7, "urn:p": 2},\n{"@id": "urn:c", "urn:p": 3}]';
  await expect(read('a.jsonld', text)).rejects.toThrow(/a.jsonld, line 2: .*@id/);
  expect(await read('a.jsonld', text, { skipInvalid: true })).toMatchObject({
    lines: ['urn:a urn:p 1', 'urn:c urn:p 3'],
    skipped: 1,
  });
});

it('warns of what JSON-LD ignores', async () => {
  const { lines, warnings } = await read(
    'a.jsonld',
    '[{"@id": "urn:a", "urn:p": 1},\n{"@id": "urn:b", "name": "B", "urn:p": 2}]',
  );
  expect(lines).toEqual(['urn:a urn:p 1', 'urn:b urn:p 2']);
  expect(warnings).toEqual([expect.stringMatching(/line 2: .*name/)]);
});

it.each([
  [
    'lists and sets',
    { p: { '@list': [1, { '@list': [] }, { q: 2, '@id': 'ex:b' }] }, q: { '@set': [true, null] }, '@id': 'ex:a' },
  ],
  ['values', { p: [{ '@value': 'x', '@language': 'en' }, { '@value': 'y', '@type': 'ex:T' }, 'é😀', 7] }],
  ['reverse properties', { '@reverse': { p: [{ q: 1 }, { '@id': 'ex:b' }] }, '@included': [{ r: 2 }] }],
  [
    'maps',
    {
      '@context': [context, { n: { '@container': '@language' }, i: { '@container': '@id' } }],
      n: { en: 'a', id: 'b' },
      i: { 'ex:b': { p: 1 } },
    },
  ],
  ['a context inside', { p: { q: 1, '@context': { q: 'ex:inner' } }, q: 2 }],
  [
    'a type’s own context',
    { '@context': [context, { T: { '@context': { p: 'ex:scoped' } } }], p: 1, '@type': 'T', q: { p: 2 } },
  ],
  [
    'the same under an alias',
    { '@context': [context, { kind: '@type', T: { '@context': { p: 'ex:scoped' } } }], p: 1, kind: 'T' },
  ],
  [
    'index, type and graph maps',
    {
      '@context': [
        context,
        {
          i: { '@container': '@index', '@index': 'q' },
          t: { '@container': '@type' },
          g: { '@container': ['@graph', '@id'] },
        },
      ],
      i: { one: { p: 1 }, '@none': { p: 2 } },
      t: { T: ['ex:b', { p: 3 }] },
      g: { 'ex:g': { p: 4 } },
    },
  ],
  [
    'containers, nests and reverse terms',
    {
      '@context': [
        context,
        {
          l: { '@container': '@list' },
          g: { '@container': '@graph' },
          n: '@nest',
          r: { '@reverse': 'ex:p', '@type': '@id' },
        },
      ],
      l: [1, [2, 3], null],
      g: [{ p: 1 }, { p: 2 }],
      n: { q: 1, n: { q: 2 } },
      r: 'ex:b',
    },
  ],
  [
    'coerced values and a property’s own context',
    {
      '@context': [
        context,
        {
          '@language': 'en',
          v: { '@type': '@vocab' },
          d: { '@type': 'ex:T' },
          u: { '@language': null },
          s: { '@context': { p: 'ex:inner' } },
        },
      ],
      v: 'Thing',
      d: ['a', 1],
      u: 'b',
      s: { p: 'c', q: { p: 'd' } },
      constructor: 'e',
    },
  ],
  ['graphs in graphs', { '@graph': [{ '@graph': [{ p: 1 }], '@id': 'ex:g' }, { p: { '@graph': { q: 2 } } }] }],
])('agrees with Oxigraph on %s', async (_, members) => {
  const text = JSON.stringify({ '@context': context, ...members });
  const oxigraph = new Store();
  oxigraph.load(text, { format: 'jsonld' });
  const expected = oxigraph.dump({ format: 'nq' });
  const { statements } = await read('a.jsonld', text);
  const actual = statements.map(
    ({ subject, predicate, object, graph }) =>
      `${[subject, predicate, object].map(serialize).join(' ')} ${graph ? serialize(graph) : ''} .`,
  );
  expectSameQuads(actual.join('\n'), expected);
});

const readFixture = (name: string) =>
  read(name, readFileSync(new URL(`../../fixtures/misread/${name}`, import.meta.url)));

it('keeps every digit of an integer, and an IRI with an IPv6 address', async () => {
  expect(await readFixture('lossy.jsonld')).toMatchObject({
    lines: [':a :n 1234567890123456789', ':a :p http://[2001:db8::1]/x'],
    warnings: [],
  });
});

it('writes doubles and JSON in their canonical forms, and a decimal as one', async () => {
  const values =
    '[1.5, 2.0, 1e21, {"@value": 0.25, "@type": "http://www.w3.org/2001/XMLSchema#decimal"}, {"@value": {"b": [1.0], "a": null}, "@type": "@json"}]';
  expect((await read('a.jsonld', `{"@id": "urn:a", "urn:p": ${values}}`)).lines).toEqual(
    ['"1.5E0"^^xsd:double', '2', '"1.0E21"^^xsd:double', '0.25', '"{"a":null,"b":[1]}"^^rdf:JSON'].map(
      (term) => `urn:a urn:p ${term}`,
    ),
  );
});

it.each([
  ['{"@value": 1, "@language": "en"}', '@language must be a string'],
  ['{"@value": [1]}', '@value must be'],
  ['{"@value": 1, "urn:q": 2}', 'cannot have "urn:q"'],
  ['{"@list": [], "@id": "urn:b"}', 'no other key than @index'],
  ['{"@reverse": {"urn:q": 1}}', '@reverse takes only nodes'],
  ['{"@type": 1}', '@type must be'],
  ['{"@context": {"id": "@id"}, "id": "urn:b", "@id": "urn:c"}', 'stand for @id'],
  ['{"@context": 1}', 'context'],
])('refuses %s with its line', async (value, cause) => {
  const reading = read('a.jsonld', `{"@id": "urn:a",\n"urn:p": ${value}}`);
  await expect(reading).rejects.toMatchObject({ message: expect.stringContaining(cause), details: { line: 2 } });
});

it('warns of a repeated key, and counts what else it leaves out', async () => {
  const { warnings } = await read('a.jsonld', '{"@id": "urn:a", "urn:p": 1,\n"urn:p": {"@id": "a b"}}');
  expect(warnings).toEqual([expect.stringMatching(/line 2: .*repeated key "urn:p", and 1 more/)]);
});

it('reads a document on each line, and can skip a broken one', async () => {
  const line = (index: number) => JSON.stringify({ '@context': context, '@id': `ex:n${index}`, p: index });
  expect((await read('a.ndjson', `${line(1)}\n${line(2)}\n`)).lines).toEqual([':n1 :p 1', ':n2 :p 2']);
  expect(await read('a.jsonl', `${line(1)}\n{"p":\n${line(3)}\n`, { skipInvalid: true })).toMatchObject({
    lines: [':n1 :p 1', ':n3 :p 3'],
    skippedLines: [2],
  });
});

it('does not reuse the plain numbers that older stores have as the labels of its blank nodes', async () => {
  const { statements } = await read('a.jsonld', '{"urn:p": {"urn:q": {"@list": [1]}}}');
  const labels = new Set(statements.map(({ subject }) => subject.replace(/^_:b[0-9a-f]{16}/, '')));
  expect([...labels].sort()).toEqual(['-j0', '-j1', '-j2']);
});

it('reads schema.org with no network', async () => {
  expect((await readFixture('schema-org.jsonld')).lines).toEqual([
    '_:1 rdf:type http://schema.org/Book',
    '_:1 http://schema.org/name "An Example"',
  ]);
});

it.each(
  [
    'http://schema.org',
    'https://schema.org/',
    'http://www.schema.org',
    'schema.org',
    'https://schema.org/docs/jsonldcontext.json',
    ['https://schema.org/docs/jsonldcontext.jsonld', { ex: EXAMPLE }],
  ].map((address) => [address]),
)('gives links and dates their types under the context %j', async (address) => {
  const document = { '@context': address, id: 'urn:a', url: 'urn:b', birthDate: '2001-02-03', genre: 'urn:c' };
  expect((await read('a.json', JSON.stringify(document), { baseIri: 'file:///a.json' })).lines).toEqual([
    'urn:a http://schema.org/url urn:b',
    'urn:a http://schema.org/birthDate "2001-02-03"^^http://schema.org/Date',
    'urn:a http://schema.org/genre "urn:c"',
  ]);
});

it('takes the contexts that it is given, and no lookalike for schema.org', async () => {
  const readWith = (address: string, contexts = {}) =>
    read('a.jsonld', JSON.stringify({ '@context': address, '@id': 'ex:a', p: 1 }), { contexts, baseIri: 'file:///a' });
  const text = JSON.stringify({ '@context': context });
  expect((await readWith('https://schema.org/', { 'https://schema.org': text })).lines).toEqual([':a :p 1']);
  expect((await readWith('own.jsonld', { 'own.jsonld': JSON.stringify(context) })).lines).toEqual([':a :p 1']);
  for (const address of ['http://schema.org.invalid/', 'http://contexts.invalid/schema.org'])
    await expect(readWith(address)).rejects.toThrow('--context URL=FILE');
});
