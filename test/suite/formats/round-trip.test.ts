import fc from 'fast-check';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import type { Statement } from '../../../core/terms/statement.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { RDF_FORMATS } from '../../../formats/rdf-formats.js';
import { exported, inputOf, PREFIXES } from '../../support/formats/documents.js';
import { comparable, randomGraphs } from '../../support/formats/random-graphs.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { replaceContents, sharedEngine, storedStatements } from '../../support/shared-engine.js';
import { longTerm } from '../../support/short-terms.js';

const engine = sharedEngine();
const clear = () => replaceContents(engine(), async () => {});
const byId = (statements: Statement[]) => Object.fromEntries(statements.map((statement) => [statement.id, statement]));

for (const format of ['kgsql', 'trig', 'nquads'] as const) {
  it(`exports any graph as ${format} and imports it back`, FUZZ_OPTIONS, async () => {
    const property = fc.asyncProperty(randomGraphs, async (graph) => {
      await replaceContents(engine(), (writer) => writer.insert(graph));
      const file = await exported(engine(), format);
      await clear();
      await importFiles(engine(), [inputOf('standard input', file)]);
      const statements = await storedStatements(engine());
      if (format === 'kgsql') expect(byId(statements)).toEqual(byId(graph));
      else expect(comparable(statements)).toEqual(comparable(graph));
    });
    await fc.assert(property, fuzzParameters({ embedded: 40, neo4j: 10 }));
  });
}

it('keeps units and lists through TriG, and gives Oxigraph every RDF format', async () => {
  const pattern = ':tube :weighs ["887" ?d xsd:decimal] ; :sizes [(1 2 3) :item] . ?d :unit :gram';
  await replaceContents(engine(), (writer) => writer.execute(`${PREFIXES} INSERT ${pattern} WHERE {}`));
  for (const { name, mediaTypes } of RDF_FORMATS) {
    const oxigraph = new Store();
    oxigraph.load(await exported(engine(), name), { format: mediaTypes[0] });
    expect(oxigraph.query(`${PREFIXES} ASK { :tube :weighs 887.0 . ?d :unit :gram }`), name).toBe(true);
  }
  const file = await exported(engine(), 'trig');
  await clear();
  await importFiles(engine(), [inputOf('a.trig', file)]);
  expect((await engine().execute(`${PREFIXES} ASK { ${pattern} }`)).boolean).toBe(true);
});

it('exports one graph, and warns when it merges several', async () => {
  await replaceContents(engine(), (writer) =>
    writer.execute(`${PREFIXES} INSERT DATA { :a :p "1" GRAPH :g { :a :p "2" } }`),
  );
  const warnings: string[] = [];
  const objects = async (graph?: string | null) => {
    const options = { graph: graph && longTerm(graph), onWarning: (message: string) => warnings.push(message) };
    return (await exported(engine(), 'ntriples', options as object)).match(/"\d" \./g)?.sort();
  };
  expect([await objects(null), await objects(':g'), warnings]).toEqual([['"1" .'], ['"2" .'], []]);
  expect([await objects(), warnings]).toEqual([['"1" .', '"2" .'], [expect.stringContaining('written as one')]]);
});
