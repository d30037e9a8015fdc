import type { Slot } from '../../../core/terms/statement.js';
import { NO_KEY } from '../keys.js';
import { propertiesOf } from '../layout.js';

/** The Cypher that differs between reading an index forwards and backwards. */
export interface PageOrder {
  /** A key that every stored key follows, from which a first page starts. */
  readonly start: string;
  /** The comparison that holds if its left side follows its right side. */
  readonly follows: '>' | '<';
  readonly keyword: 'ASC' | 'DESC';
}

const ASCENDING: PageOrder = { start: NO_KEY, follows: '>', keyword: 'ASC' };
/** Every key starts with an ASCII character. */
const DESCENDING: PageOrder = { start: '\u{10FFFF}', follows: '<', keyword: 'DESC' };

export function pageOrder(descending: boolean | undefined): PageOrder {
  return descending ? DESCENDING : ASCENDING;
}

/** The keys of an ORDER BY on slots of a statement's node. */
export function sortKeys(node: string, slots: readonly Slot[], { keyword }: PageOrder): string {
  return slots.map((slot) => `${propertiesOf(node, [slot])} ${keyword}`).join(', ');
}
