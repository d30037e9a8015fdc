import type { Algebra } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';
import { differenceOf, type Names, NO_NAMES, unionOf, unionOfAll } from './names.js';
import { variablesIn, variablesOf } from './variables.js';

const known = new WeakMap<Algebra, Names>();

/**
 * The variables that an UNNEST in the node reads from the rows before the node. Where there are any, the node cannot be
 * evaluated by itself and joined afterwards: it must be given those rows.
 */
export function lateralReadsOf(node: Algebra): Names {
  let reads = known.get(node);
  if (!reads) {
    reads = analyse(node);
    known.set(node, reads);
  }
  return reads;
}

function analyse(node: Algebra): Names {
  if (node.kind === 'unnest') return unionOfAll(node.args.map(variablesIn));
  const reads = inputsOf(node).map(lateralReadsOf);
  if (reads.every(({ size }) => size === 0)) return NO_NAMES;
  if (node.kind !== 'lateral' && node.kind !== 'leftJoin') return unionOfAll(reads);
  return unionOf(reads[0], differenceOf(reads[1], variablesOf(node.left).certain));
}
