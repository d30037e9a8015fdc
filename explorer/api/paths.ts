import { type Item, lookUp } from './items.js';

export const PATH_DATATYPE = 'urn:kgsql:path';

/** By their ids. */
export interface Path {
  readonly nodes: readonly string[];
  readonly statements: readonly string[];
}

/** A path's label names only its first nodes. */
const MAX_NAMED_NODES = 8;

/** Reads the text of a path's literal, which anybody may have written. */
export function parsePath(text: string): Path | undefined {
  const areIds = (list: unknown): list is string[] =>
    Array.isArray(list) && list.every((id) => typeof id === 'string' && /^(["<]|[\w+.-]+:[^\s<>"]*$)/.test(id));
  try {
    const { nodes, statements } = JSON.parse(text);
    return areIds(nodes) && areIds(statements) ? { nodes, statements } : undefined;
  } catch {
    return undefined;
  }
}

/** As `lookUp`, but labels each of the paths by its nodes, in place of its text. */
export async function lookUpWithPaths(
  ids: readonly string[],
  paths: ReadonlyMap<string, Path>,
  signal: AbortSignal,
): Promise<Map<string, Item>> {
  const namedIn = (id: string): readonly string[] => paths.get(id)?.nodes.slice(0, MAX_NAMED_NODES) ?? [];
  const items = await lookUp([...ids, ...ids.flatMap(namedIn)], signal);
  const labelled = (id: string): Item => {
    const item = items.get(id) as Item;
    const path = paths.get(id);
    if (!path) return item;
    const labels = namedIn(id).map((node) => items.get(node)?.label);
    return { ...item, label: [...labels, ...(path.nodes.length > MAX_NAMED_NODES ? ['…'] : [])].join(' → ') };
  };
  return new Map(ids.map((id) => [id, labelled(id)]));
}
