import type { Edge, Multiplicity } from './model.js';
import { bounded, distinct } from './solutions.js';

/** All that a pattern sees of a walk: its two ends, and the statement that its id slot names. */
export interface Walk {
  readonly first: Edge;
  readonly last: Edge;
  readonly named: Edge;
}

export function isClosure({ min, max }: Multiplicity): boolean {
  return !Number.isFinite(min) || !Number.isFinite(max);
}

/** Rules 4 to 13 of appendix A.3: the walks over `edges` of every length in the range. */
export function walksOver(edges: readonly Edge[], multiplicity: Multiplicity): Walk[] {
  const { follows, min, max } = multiplicity;
  // A walk that exceeds the finite bound by more than the number of statements has a cycle that can be cut out.
  const finiteEnds = [min, max].filter(Number.isFinite).map(Math.abs);
  const longest = Math.max(1, ...finiteEnds) + (isClosure(multiplicity) ? edges.length : 0);
  const successors = (edge: Edge): Edge[] =>
    edges.filter((next) => next.subject === (follows === 'ids' ? edge.id : edge.object));

  const found: Walk[] = [];
  let walks = edges.map((edge) => ({ first: edge, last: edge }));
  for (let length = 1; length <= longest; length++) {
    if (min <= length && length <= max) found.push(...walks.map((walk) => ({ ...walk, named: walk.last })));
    if (min <= -length && -length <= max) found.push(...walks.map((walk) => ({ ...walk, named: walk.first })));
    const longer = walks.flatMap(({ first, last }) => successors(last).map((next) => ({ first, last: next })));
    walks = isClosure(multiplicity) ? distinct(longer) : bounded(longer);
  }
  return found;
}
