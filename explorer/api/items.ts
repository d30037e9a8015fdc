import { request } from './client.js';

export const RDF_TYPE = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type';
export const RDFS_LABEL = 'http://www.w3.org/2000/01/rdf-schema#label';

export interface Type {
  readonly iri: string;
  readonly label: string;
}

/** A node of the graph, as the page shows it. */
export interface Item {
  readonly kind: 'Resource' | 'Literal' | 'Statement' | 'TripleTerm';
  readonly id: string;
  readonly shortId: string;
  readonly label: string;
  /** Of a resource. */
  readonly types?: readonly Type[];
  /** Of a statement. */
  readonly predicate?: Type;
}

/** A statement with its ends. One that is nested too deeply in an answer comes as a plain `Item`. */
export interface Statement extends Item {
  readonly predicate: Type;
  readonly subject: Item;
  readonly object: Item;
  readonly graph?: Item | null;
}

export interface Connection<Member> {
  readonly nodes: Member[];
  readonly totalCount: number;
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

/** Defines the fragment `Item`, which follows statements about statements three deep. */
export const ITEM = `
  fragment Item on Node { ...Name ... on Statement { subject { ...End } object { ...End } } }
  fragment End on Node { ...Name ... on Statement { subject { ...FarEnd } object { ...FarEnd } } }
  fragment FarEnd on Node { ...Name ... on Statement { subject { ...Name } object { ...Name } } }
  fragment Name on Node {
    kind: __typename id shortId label(language: ${JSON.stringify(navigator.languages)})
    ... on Resource { types { iri label } }
    ... on Statement { predicate { iri label } graph { kind: __typename id shortId label } }
  }`;

export function isStatement(item: Item): item is Statement {
  return 'subject' in item;
}

/** Whether the statement only gives its subject's label, which the drawing shows already. */
export function isLabelling({ subject, predicate, object }: Statement): boolean {
  return predicate.iri === RDFS_LABEL || (object.kind === 'Literal' && object.label === subject.label);
}

/** Selects `fields` of many nodes in one request, whether or not the graph mentions them. */
export async function selectEach<Selected>(
  ids: readonly string[],
  fields: string,
  signal: AbortSignal,
): Promise<Selected[]> {
  if (ids.length === 0) return [];
  const rows = ids.map((id, index) => `(${index} ${asKgsql(id)})`);
  const { kgsql } = await request<{ kgsql: { nodes: Selected[] } }>(
    `query Each($query: String!) { kgsql(query: $query) { nodes(variable: "node") { ${fields} } } } ${ITEM}`,
    { query: `SELECT ?node { VALUES (?index ?node) { ${rows.join(' ')} } } ORDER BY ?index` },
    signal,
  );
  return kgsql.nodes;
}

/** A command names a stored blank node as `<_:b7>`, also inside a triple term. */
function asKgsql(id: string): string {
  if (!id.startsWith('<<(')) return id.startsWith('"') ? id : `<${id}>`;
  return id.replace(/"(?:[^"\\]|\\.)*"|(?<= )_:\S+/g, (word) => (word.startsWith('"') ? word : `<${word}>`));
}

export type Triple = Pick<Statement, 'subject' | 'predicate' | 'object'>;

export async function partsOf(tripleTerm: Item, signal: AbortSignal): Promise<Triple> {
  const fields = '... on TripleTerm { subject { ...Item } predicate { iri label } object { ...Item } }';
  return (await selectEach<Triple>([tripleTerm.id], fields, signal))[0];
}

export async function lookUp(ids: readonly string[], signal: AbortSignal): Promise<Map<string, Item>> {
  const distinct = [...new Set(ids)];
  const items = await selectEach<Item>(distinct, '...Item', signal);
  return new Map(distinct.map((id, index) => [id, items[index]]));
}
