import fc from 'fast-check';
import { graphql } from 'graphql';
import { expect, test } from 'vitest';
import { rowsWhere } from '../../../core/columns/columns.js';
import type { Term } from '../../../core/terms/term.js';
import { FilteredIndex } from '../../../kgsql/views/indexes/filtered.js';
import { graphOver } from '../../../kgsql/views/indexes/graph-over.js';
import type { View } from '../../../kgsql/views/view.js';
import { createSchema } from '../../../schema/schema.js';
import { loadExample } from '../../support/service.js';
import { storedStatements } from '../../support/shared-engine.js';
import { emptyEngine } from '../../support/stores.js';

function hiding(hidden: ReadonlySet<Term>): View {
  return (graph, budget) => {
    const keep = async ({ id }: any) => rowsWhere(id.length, (row) => !hidden.has(graph.terms.termOf(id[row])));
    return graphOver(new FilteredIndex(graph, { slots: ['id'], keep }, budget), {
      log: graph.log,
      rolesOf: (ids) => graph.rolesOf(ids),
      findByWord: (index, prefix) => graph.findByWord(index, prefix),
      settings: (section) => graph.settings(section),
    });
  };
}

const NODE = `id label types { iri } outgoing { totalCount nodes { id } } incoming { totalCount nodes { id } }`;
const FIELDS: Record<string, string> = {
  node: `node(id: ":bolt") { ${NODE} neighbours { totalCount nodes { id } } }`,
  nodes: `nodes(first: 500) { totalCount nodes { ${NODE} } } sorted: nodes(search: "b") { totalCount nodes { id } }`,
  statements: 'statements(first: 500) { totalCount nodes { id label } }',
  types: 'types { totalCount nodes { iri instanceCount instances { nodes { id } } } }',
  graphs: 'graphs { id }',
  shortestPath: 'shortestPath(from: ":bolt", to: ":tejo") { id }',
  kgsql: 'kgsql(query: "SELECT ?s ?p ?o { ?s ?p ?o } ORDER BY ?s ?p ?o", entailment: RDFS) { rows }',
};

test('through a view, GraphQL answers as a store that holds only what the view shows', async () => {
  const engine = await emptyEngine();
  await loadExample(engine);
  const schema = createSchema(engine);
  const source = `{ ${Object.values(FIELDS).join('\n')} }`;
  const ask = (view?: View) => graphql({ schema, source, contextValue: { kgsql: { view } } });
  const ids = (await storedStatements(engine)).map(({ id }) => id);
  const [hidden] = fc.sample(fc.subarray(ids, { minLength: ids.length >> 2, maxLength: ids.length >> 1 }), { seed: 1 });

  const [whole, viewed] = [await ask(), await ask(hiding(new Set(hidden)))];
  await engine.write((writer) => writer.delete(hidden));
  expect(viewed.errors).toBeUndefined();
  expect(viewed).toEqual(await ask());
  expect(viewed).not.toEqual(whole);
});
