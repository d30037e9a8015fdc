import { append } from '../../../core/runtime/collections.js';
import { type Column, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import type { PathMode } from '../../algebra/algebra.js';
import { shortestBetween, shortestFrom } from './breadth-first.js';
import { cheapestBetween, cheapestFrom } from './cheapest-first.js';
import { allBetween, allFrom } from './depth-first.js';
import type { FoundPath, Search, SearchSpace } from './search.js';

/** From this many other ends for each node, one search from the node is cheaper than a search between each pair. */
const MIN_TARGETS_TO_SHARE = 32;

type Rows = readonly number[];

/** One search, and the incoming rows that each of its paths is for. */
export interface Task {
  start(space: SearchSpace): Search;
  rowsFor(path: FoundPath): Rows;
}

/** The searches that answer a batch of rows with these ends, and the rows that bind neither end. */
export function tasksFor(mode: PathMode, starts: Column, ends: Column): { tasks: Task[]; unanchored: Rows } {
  const byStart = new Map<TermId, number[]>();
  const byEnd = new Map<TermId, number[]>();
  const anchored: number[] = [];
  const unanchored: number[] = [];
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] === UNBOUND && ends[row] === UNBOUND) unanchored.push(row);
    else if (ends[row] === UNBOUND) append(byStart, starts[row], row);
    else if (starts[row] === UNBOUND) append(byEnd, ends[row], row);
    else anchored.push(row);
  }
  const tasks = [
    ...Array.from(byStart, ([node, rows]) => taskFrom(mode, node, 'forward', rows)),
    ...Array.from(byEnd, ([node, rows]) => taskFrom(mode, node, 'backward', rows)),
    ...tasksBetween(mode, anchored, starts, ends),
  ];
  return { tasks, unanchored };
}

export function taskFrom(mode: PathMode, node: TermId, direction: 'forward' | 'backward', rows: Rows): Task {
  return { start: (space) => searchFrom(mode, node, direction, undefined, space), rowsFor: () => rows };
}

export function taskBetween(mode: PathMode, from: TermId, to: TermId, rows: Rows): Task {
  const start = (space: SearchSpace): Search => {
    if (mode === 'cheapest') return cheapestBetween(from, to, space);
    return mode === 'all' ? allBetween(from, to, space) : shortestBetween(from, to, space, mode === 'allShortest');
  };
  return { start, rowsFor: () => rows };
}

function tasksBetween(mode: PathMode, rows: Rows, starts: Column, ends: Column): Task[] {
  const [byStart, byEnd] = [groupByBoth(rows, starts, ends), groupByBoth(rows, ends, starts)];
  const direction = byStart.size <= byEnd.size ? 'forward' : 'backward';
  const isForward = direction === 'forward';
  return [...(isForward ? byStart : byEnd)].flatMap(([node, targets]): Task[] => {
    // Only a search between two nodes can keep ALL from trying every path that leads elsewhere.
    if (mode === 'all' || targets.size < MIN_TARGETS_TO_SHARE) {
      return Array.from(targets.values(), (own) => taskBetween(mode, starts[own[0]], ends[own[0]], own));
    }
    const start = (space: SearchSpace): Search => searchFrom(mode, node, direction, targets, space);
    return [{ start, rowsFor: ({ from, to }) => targets.get(isForward ? to : from) as Rows }];
  });
}

function searchFrom(
  mode: PathMode,
  node: TermId,
  direction: 'forward' | 'backward',
  targets: ReadonlyMap<TermId, Rows> | undefined,
  space: SearchSpace,
): Search {
  const origin = { node, table: space[direction], targets };
  if (mode === 'cheapest') return cheapestFrom(origin, space);
  return mode === 'all' ? allFrom(origin, space) : shortestFrom(origin, space, mode === 'allShortest');
}

function groupByBoth(rows: Rows, first: Column, second: Column): Map<TermId, Map<TermId, number[]>> {
  const groups = new Map<TermId, Map<TermId, number[]>>();
  for (const row of rows) {
    const group = groups.get(first[row]) ?? new Map<TermId, number[]>();
    groups.set(first[row], group);
    append(group, second[row], row);
  }
  return groups;
}
