import type { Algebra } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';

const depths = new WeakMap<Algebra, number>();

/** How deeply groups are nested in the node: 0 if it has none, and 1 if none is inside another. */
export function groupDepthOf(node: Algebra): number {
  const inputs = inputsOf(node);
  if (inputs.length === 0) return 0;
  const depth =
    depths.get(node) ??
    Number(node.kind === 'group') + inputs.reduce((deepest, input) => Math.max(deepest, groupDepthOf(input)), 0);
  depths.set(node, depth);
  return depth;
}
