import { request } from './client.js';
import { type Connection, ITEM, type Item, PAGE_INFO, type Statement } from './items.js';

export type Side = 'outgoing' | 'incoming';

export interface Link extends Statement {
  readonly annotations: Pick<Connection<Statement>, 'nodes' | 'pageInfo'>;
}

const MAX_ANNOTATIONS = 4;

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
          annotations: outgoing(first: ${MAX_ANNOTATIONS}) { ${PAGE_INFO} nodes { ...Item } }
        }
      }
    } ${ITEM}`,
    { [side === 'outgoing' ? 'subject' : 'object']: id, ...page },
    signal,
  );
  return statements;
}

/** The statements that link the items. If some items are statements, only links to or from those are returned. */
export async function linksAmong(items: readonly Item[], first: number, signal: AbortSignal): Promise<Statement[]> {
  const statements = items.filter(({ kind }) => kind === 'Statement');
  const others = items.filter(({ kind }) => kind !== 'Statement');
  const between = async (subjects: readonly Item[], objects: readonly Item[]): Promise<Statement[]> => {
    if (subjects.length === 0 || objects.length === 0) return [];
    const found = await request<{ statements: Connection<Statement> }>(
      `query Between($subjects: [ID!], $objects: [ID!], $first: Int) {
        statements(where: { subject: { is: $subjects }, object: { is: $objects } }, first: $first) { nodes { ...Item } }
      } ${ITEM}`,
      { subjects: subjects.map(({ id }) => id), objects: objects.map(({ id }) => id), first },
      signal,
    );
    return found.statements.nodes;
  };
  if (statements.length === 0) return between(items, items);
  return (await Promise.all([between(statements, items), between(others, statements)])).flat();
}
