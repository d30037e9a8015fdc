import type { Slot } from '../../../core/terms/statement.js';

/**
 * The orders in which statements are kept, each a tree of whole rows. `graph` comes before `id`, so that the parallel
 * statements of a graph are neighbours. The `graph` order leaves out the default graph.
 */
export const ORDERS = {
  spo: ['subject', 'predicate', 'object', 'graph', 'id'],
  pso: ['predicate', 'subject', 'object', 'graph', 'id'],
  pos: ['predicate', 'object', 'subject', 'graph', 'id'],
  osp: ['object', 'subject', 'predicate', 'graph', 'id'],
  id: ['id', 'subject', 'predicate', 'object', 'graph'],
  graph: ['graph', 'subject', 'predicate', 'object', 'id'],
} as const satisfies Record<string, readonly Slot[]>;

export type OrderName = keyof typeof ORDERS;

export const ORDER_NAMES = Object.keys(ORDERS) as OrderName[];

type Given = Readonly<Partial<Record<Slot, unknown>>>;

/** The order in which statements with the given slots lie together. The graph is left to the caller. */
export function orderFor({ subject, predicate, object, id }: Given): OrderName {
  if (id !== undefined) return 'id';
  if (object !== undefined && predicate === undefined) return 'osp';
  if (subject !== undefined || predicate === undefined) return 'spo';
  return object === undefined ? 'pso' : 'pos';
}

/** The given values that lead the order. */
export function prefixOf<T>(order: OrderName, given: Readonly<Partial<Record<Slot, T>>>): T[] {
  const prefix: T[] = [];
  for (const slot of ORDERS[order]) {
    const value = given[slot];
    if (value === undefined) break;
    prefix.push(value);
  }
  return prefix;
}

export function positionOf(order: OrderName, slot: Slot): number {
  return ORDERS[order].indexOf(slot);
}
