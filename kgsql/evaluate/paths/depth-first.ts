import { NOT_FOUND } from '../../../core/columns/row-table.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { BreadthFirstTree } from './breadth-first.js';
import { endsOf, type Origin, PAUSE, type Search, type SearchSpace } from './search.js';
import type { Step } from './step-table.js';

const STEPS_PER_CHECK = 1024;

/** Whether a path that has come to the node in so many steps can still be continued to one that is wanted. */
type Prospect = (node: TermId, length: number) => boolean;

/** A node of the path so far, and the range of its steps. The path goes on by the one before `next`. */
interface Frame {
  readonly node: TermId;
  next: number;
  readonly end: number;
}

/** Every path that repeats no node, between an origin and any node. */
export function* allFrom(origin: Origin, space: SearchSpace): Search {
  const tree = new BreadthFirstTree(origin.node, origin.table, space);
  yield* enumerate(origin, undefined, tree, space, (node, length) => length < space.max && space.mayPass(node));
}

/** The same between two nodes. Distances to the end, found from there, keep the search out of most blind alleys. */
export function* allBetween(from: TermId, to: TermId, space: SearchSpace): Search {
  const forward = new BreadthFirstTree(from, space.forward, space, { mayReturn: true });
  const backward = new BreadthFirstTree(to, space.backward, space);
  while (backward.frontierSize > 0 && forward.depth + backward.depth < space.max) {
    if (forward.frontierSize === 0 && forward.find(to) === NOT_FOUND) return;
    const growsForward = forward.frontierSize > 0 && forward.frontierSize <= backward.frontierSize;
    yield* (growsForward ? forward : backward).advance();
  }
  yield* enumerate({ node: from, table: space.forward }, to, forward, space, (node, length) => {
    if (node === to || !space.mayPass(node)) return false;
    const number = backward.find(node);
    if (number !== NOT_FOUND) return length + backward.depthOf(number) <= space.max;
    return backward.frontierSize > 0 && length + backward.depth < space.max;
  });
}

/** First `tree` grows to load the steps a level at a time, since a depth-first search would ask for one node at a time. */
function* enumerate(
  origin: Origin,
  target: TermId | undefined,
  tree: BreadthFirstTree,
  space: SearchSpace,
  hasProspect: Prospect,
): Search {
  while (tree.frontierSize > 0) yield* tree.advance((node) => hasProspect(node, tree.depth));

  const { table } = origin;
  const frames: Frame[] = [];
  const visited = new Set<TermId>();
  const enter = (node: TermId): void => {
    const [next, end] = table.rangeOf(node);
    frames.push({ node, next, end });
    visited.add(node);
  };
  const steps = (): Step[] => {
    const taken = frames.map(({ node, next }) => table.stepAt(next - 1, node));
    return table.isForward ? taken : taken.reverse();
  };

  enter(origin.node);
  for (let count = 1; frames.length > 0; count++) {
    if (count % STEPS_PER_CHECK === 0 && space.budget.shouldPause()) yield PAUSE;
    const { length } = frames;
    const frame = frames[length - 1];
    if (frame.next === frame.end) {
      visited.delete(frame.node);
      frames.pop();
      continue;
    }
    const node = table.ends[0][frame.next++];
    const isNew = !visited.has(node);
    if ((isNew || node === origin.node) && (target === undefined || node === target)) {
      const { from, to } = endsOf(origin, node);
      yield { kind: 'found', from, to, length, steps };
    }
    if (isNew && hasProspect(node, length)) enter(node);
  }
}
