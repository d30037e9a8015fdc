import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Algebra, Pattern } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';
import { variablesOf } from '../analysis/variables.js';
import type { Statistics } from './statistics.js';

/**
 * The bound variables, each with its domain: the number of terms that its values are drawn from. That is not the number
 * of rows. A million offers may name thirty vendors, and one offer's vendor is still one of thirty.
 */
export type Domains = ReadonlyMap<string, number>;

/** The nodes that some rows have been joined with, the latest first. Their variables' domains are worked out on demand. */
export interface Lineage {
  readonly node: Algebra;
  readonly earlier: Lineage | undefined;
}

const UNKNOWN = Number.POSITIVE_INFINITY;
const TYPICAL_GRAPHS = 10;

/** The domain of a variable in the node's rows. Nothing is known of a computed value, which is taken to be `fallback`. */
export function domainOf(name: string, node: Algebra, fallback: number, statistics: Statistics): number {
  return domainAlong(name, { node, earlier: undefined }, fallback, statistics);
}

export function domainAlong(
  name: string,
  lineage: Lineage | undefined,
  fallback: number,
  statistics: Statistics,
): number {
  let size = UNKNOWN;
  for (let link = lineage; link; link = link.earlier) size = Math.min(size, sizeIn(link.node, name, statistics));
  return size === UNKNOWN ? fallback : size;
}

/** Updates the domains for a join with the node, which gave `rows` rows. */
export function bind(domains: Map<string, number>, node: Algebra, rows: number, statistics: Statistics): void {
  for (const name of variablesOf(node).certain) {
    const size = sizeIn(node, name, statistics);
    const known = domains.get(name);
    domains.set(name, size === UNKNOWN ? (known ?? rows) : Math.min(size, known ?? size));
  }
}

export function distinctIn(node: Pattern, slot: Slot, statistics: Statistics): number {
  const { statements, distinct } = statistics.of(node);
  return slot === 'id' ? statements : slot === 'graph' ? TYPICAL_GRAPHS : distinct[slot];
}

function sizeIn(node: Algebra, name: string, statistics: Statistics): number {
  if (!variablesOf(node).certain.has(name)) return UNKNOWN;
  if (node.kind === 'values') return node.rows.length;
  if (node.kind === 'pattern') {
    let size = UNKNOWN;
    for (const slot of SLOTS) {
      const operand = node[slot];
      if (operand?.kind === 'variable' && operand.name === name)
        size = Math.min(size, distinctIn(node, slot, statistics));
    }
    return size;
  }
  // The right side of an OPTIONAL or a MINUS does not narrow the left.
  const inputs = node.kind === 'leftJoin' || node.kind === 'minus' ? [node.left] : inputsOf(node);
  const sizes = inputs.map((input) => sizeIn(input, name, statistics));
  return node.kind === 'union'
    ? sizes.reduce((largest, size) => Math.max(largest, size), 0)
    : sizes.reduce((smallest, size) => Math.min(smallest, size), UNKNOWN);
}
