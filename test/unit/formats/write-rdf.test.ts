import fc from 'fast-check';
import { type Quad, Store } from 'oxigraph';
import { describe, expect, it } from 'vitest';
import type { Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { writeRdf } from '../../../formats/export/write-rdf.js';
import { RDF_FORMATS, type RdfFormatName } from '../../../formats/rdf-formats.js';
import { EXAMPLE, joined, PREFIXES, read } from '../../support/formats/documents.js';
import { comparable, mintedId, randomGraphs } from '../../support/formats/random-graphs.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { longTerm } from '../../support/short-terms.js';

const prefixes = new Map([['', EXAMPLE]]);
const write = (statements: Statement[], format: RdfFormatName, reifiers = true) =>
  joined(writeRdf([statements], format, { reifiers, prefixes }));

/** Lines of `subject predicate object [id [graph]]`, in which `#2` is the minted id of the line with that index. */
function statementsOf(...lines: string[]): Statement[] {
  return lines.map((line, index) => {
    const terms = line
      .split(' ')
      .map((word): Term => (word.startsWith('#') ? mintedId(Number(word.slice(1))) : longTerm(word)));
    const [subject, predicate, object, id = mintedId(index), graph = null] = terms;
    return { subject, predicate, object, id, graph };
  });
}

async function trig(statements: Statement[], reifiers?: boolean): Promise<string> {
  const text = await write(statements, 'trig', reifiers);
  return text
    .replace(/^@prefix.*/gm, '')
    .replace(/<urn:kgsql:0{24}:(\d+)>/g, '#$1')
    .replace(/\s+/g, ' ')
    .trim();
}

describe('reifiers', () => {
  it.each([
    [
      'nowhere in plain RDF',
      [':a rdf:type :C', ':b :p 1', ':a :p 1.10', ':a :p true'],
      ':a a :C ; :p 1.10, true . :b :p 1 .',
    ],
    ['for a named id', [':a :p :b :e'], ':a :p :b ~ :e .'],
    ['for an id that is a subject', [':a :p :b', '#0 :q 1'], ':a :p :b ~ #0 . #0 :q 1 .'],
    ['for an id that is an object', [':a :p :b', ':c :q #0'], ':a :p :b ~ #0 . :c :q #0 .'],
    ['for parallel statements', [':a :p :b', ':a :q 1', ':a :p :b'], ':a :p :b ~ #0 ~ #2 ; :q 1 .'],
    ['not for one triple in two graphs', [':a :p :b', ':a :p :b #1 :g'], ':a :p :b . :g { :a :p :b . }'],
    [
      'without the triple where it is not asserted',
      [':r kgsql:subject :a', ':r kgsql:predicate :p', ':r kgsql:object :b'],
      ':r rdf:reifies <<( :a :p :b )>> .',
    ],
  ])('are written %s', async (_, lines, expected) => {
    expect(await trig(statementsOf(...lines))).toBe(expected);
  });

  it('are left out unless asked for', async () => {
    expect(await trig(statementsOf(':a :p :b :e'), false)).toBe(':a :p :b .');
  });
});

it('gives a literal subject a stand-in', async () => {
  expect(await trig(statementsOf('"x"@en :p 1'))).toBe('<urn:kgsql:term:%22x%22%40en> :p 1 .');
});

it.each([
  [':a :1 1', 'the predicate <http://example.org/1>'],
  [':a :p "\x01"', 'the control character'],
])('says what RDF/XML cannot spell in %j', async (line, message) => {
  await expect(write(statementsOf(line), 'rdfxml')).rejects.toThrow(message);
});

for (const { name, mediaTypes } of RDF_FORMATS) {
  it(`writes ${name} in which Oxigraph finds the triples of N-Quads`, FUZZ_OPTIONS, async () => {
    const load = (text: string, format: string) => {
      const store = new Store();
      store.load(text, { format });
      // JSON-LD has a stand-in for a triple term, which the next test reads back.
      const shown = (object: Quad['object']) =>
        name === 'jsonld' && (object.termType === 'Quad' || object.value.startsWith('urn:kgsql:term:%3C%3C'))
          ? 'a triple term'
          : object;
      const triples = store.match().map(({ subject, predicate, object }) => `${subject} ${predicate} ${shown(object)}`);
      return [...new Set(triples.map((triple) => triple.replace(/_:\w+/g, '_:')))].sort();
    };
    const property = fc.asyncProperty(randomGraphs, async (graph) => {
      const reifiers = name !== 'jsonld' && name !== 'rdfxml';
      expect(load(await write(graph, name), mediaTypes[0]).length > 0).toBe(graph.length > 0);
      expect(load(await write(graph, name, reifiers), mediaTypes[0])).toEqual(
        load(await write(graph, 'nquads', reifiers), 'nq'),
      );
    });
    await fc.assert(property, fuzzParameters({ embedded: 60, neo4j: 60 }));
  });
}

for (const format of ['trig', 'nquads', 'jsonld'] as const) {
  it(`reads its ${format} back to the same graph`, FUZZ_OPTIONS, async () => {
    const property = fc.asyncProperty(randomGraphs, async (graph) => {
      const { statements } = await read('a', await write(graph, format), {
        format,
        collapseReification: format === 'jsonld',
      });
      expect(comparable(statements)).toEqual(comparable(graph));
    });
    await fc.assert(property, fuzzParameters({ embedded: 300, neo4j: 300 }));
  });
}

it('reads nested triple terms back from RDF/XML', async () => {
  const { statements, lines } = await read('a.ttl', `${PREFIXES} _:a :says <<( _:a :p <<( :b :q "x"@ar--rtl )>> )>> .`);
  const text = await write([{ ...statements[0], id: mintedId(0), graph: null }], 'rdfxml');
  expect((await read('a.rdf', text)).lines).toEqual(lines);
});
