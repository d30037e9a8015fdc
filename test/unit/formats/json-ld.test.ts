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
