import { counted, formatNumber } from '../text.js';
import type { Answer, Row } from './answer.js';
import { request } from './client.js';
import { type Connection, ITEM, type Item, lookUp, PAGE_INFO, type Type } from './items.js';

/** The nodes that the search box and the facets have narrowed the graph to. */
export interface Selection {
  readonly search?: string;
  readonly type?: Type;
  readonly values: readonly { readonly predicate: Type; readonly node: Item }[];
}

export interface Class extends Type {
  readonly instanceCount: number;
}

export interface Facet {
  readonly predicate: Type;
  readonly count: number;
}

export interface FacetValue {
  readonly node: Item;
  readonly count: number;
}

const NODES_PER_REQUEST = 1_000;
const MAX_FACETS = 30;
const XSD = 'http://www.w3.org/2001/XMLSchema#';
const LARGEST_CLASSES = `SELECT ?class (COUNT(DISTINCT ?node) AS ?count) { ?node a ?class }
  GROUP BY ?class ORDER BY DESC(?count) ?class LIMIT 100`;

export async function completions(text: string, first: number, signal: AbortSignal): Promise<Item[]> {
  const query = `query Complete($text: String!, $first: Int) { completions(text: $text, first: $first) { ...Item } }`;
  return (await request<{ completions: Item[] }>(query + ITEM, { text, first }, signal)).completions;
}

/** The largest classes, by a query since `types` cannot sort by size. Datatypes, which can be types too, are left out. */
export async function classes(signal: AbortSignal): Promise<Class[]> {
  const { kgsql } = await request<{ kgsql: { rows: { count: number }[]; nodes: Type[] } }>(
    'query Classes($query: String!) { kgsql(query: $query) { rows nodes(variable: "class") { iri: id label } } }',
    { query: LARGEST_CLASSES },
    signal,
  );
  return kgsql.nodes
    .map((type, index) => ({ ...type, instanceCount: kgsql.rows[index].count }))
    .filter(({ iri }) => !iri.startsWith(XSD));
}

export async function members(
  selection: Selection,
  signal: AbortSignal,
  earlier: { readonly rows: readonly Row[]; readonly cursor: string | null } = { rows: [], cursor: null },
): Promise<Answer> {
  const page = `first: ${NODES_PER_REQUEST}, after: ${JSON.stringify(earlier.cursor)}`;
  const { nodes, pageInfo } = await select<Connection<Item>>(selection, `${PAGE_INFO} nodes { id }`, signal, page);
  const rows = [...earlier.rows, ...nodes.map(({ id }) => [id])];
  const answer = { summary: counted(rows.length, 'node'), columns: ['node'], rows, lookUp };
  if (!pageInfo.hasNextPage) return answer;
  const load = (signal: AbortSignal): Promise<Answer> =>
    members(selection, signal, { rows, cursor: pageInfo.endCursor });
  return { ...answer, summary: `The first ${formatNumber(rows.length)} nodes`, more: { label: 'Fetch more', load } };
}

export function facets(selection: Selection, signal: AbortSignal): Promise<{ totalCount: number; facets: Facet[] }> {
  return select(selection, `totalCount facets(first: ${MAX_FACETS}) { count predicate { iri label } }`, signal);
}

export async function facetValues(
  selection: Selection,
  predicate: Type,
  first: number,
  signal: AbortSignal,
): Promise<FacetValue[]> {
  const values = `values(first: ${first}) { count node { kind: __typename id shortId label } }`;
  const fields = `facets(predicates: ${JSON.stringify(predicate.iri)}) { ${values} }`;
  return (await select<{ facets: { values: FacetValue[] }[] }>(selection, fields, signal)).facets[0]?.values ?? [];
}

async function select<Selected>(
  { search, type, values }: Selection,
  fields: string,
  signal: AbortSignal,
  page = '',
): Promise<Selected> {
  const where = values.map(({ predicate, node }) => ({ predicate: predicate.iri, is: [node.id] }));
  const { nodes } = await request<{ nodes: Selected }>(
    `query Selection($search: String, $type: ID, $where: [Filter!]) {
      nodes(search: $search, type: $type, where: $where, ${page}) { ${fields} }
    }`,
    { search, type: type?.iri, where },
    signal,
  );
  return nodes;
}
