import { request } from './client.js';
import { type Connection, ITEM, type Item, PAGE_INFO, type Statement } from './items.js';

export type Side = 'outgoing' | 'incoming';

export interface Link extends Statement {
  readonly graph: Item | null;
  readonly annotations: Pick<Connection<Statement>, 'nodes' | 'pageInfo'>;
}

const MOST_ANNOTATIONS = 4;

/** A page of the statements that start or end at a node, each with its first annotations. */
export async function linksOf(
  { id }: Item,
  side: Side,
  page: { readonly first: number; readonly after?: string | null },
  signal: AbortSignal,
): Promise<Connection<Link>> {
  const { statements } = await request<{ statements: Connection<Link> }>(
    `query Links($subject: ID, $object: ID, $first: Int, $after: String) {
      statements(subject: $subject, object: $object, first: $first, after: $after) {
        totalCount ${PAGE_INFO}
        nodes {
          ...Item
          graph { ...Name }
          annotations: outgoing(first: ${MOST_ANNOTATIONS}) { ${PAGE_INFO} nodes { ...Item } }
        }
      }
    } ${ITEM}`,
    { [side === 'outgoing' ? 'subject' : 'object']: id, ...page },
    signal,
  );
  return statements;
}

/** Statements with both ends among the items. */
export async function linksAmong(items: readonly Item[], first: number, signal: AbortSignal): Promise<Statement[]> {
  if (items.length < 2) return [];
  const { statements } = await request<{ statements: { nodes: Statement[] } }>(
    `query Among($ids: [ID!], $first: Int) {
      statements(where: { subject: { is: $ids }, object: { is: $ids } }, first: $first) { nodes { ...Item } }
    } ${ITEM}`,
    { ids: items.map(({ id }) => id), first },
    signal,
  );
  return statements.nodes;
}
