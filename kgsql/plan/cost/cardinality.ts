import { SLOTS } from '../../../core/terms/statement.js';
import type { Algebra, Condition, Operand, Pattern, Repeat } from '../../algebra/algebra.js';
import { overlaps } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { Statistics } from './statistics.js';

/** The bound variables, each with the number of values that it ranges over. */
export type Domains = ReadonlyMap<string, number>;

/** What a `Repeat` and a `PathSearch` have in common. */
type Walk = Pick<Repeat, 'step' | 'stepFrom' | 'stepTo' | 'min' | 'max' | 'counted'>;

/** For a pattern that should wait until something else has bound its variable. */
const PROHIBITIVE = 1e12;
const TYPICAL_GRAPHS = 10;
const TYPICAL_DEPTH = 8;
/** The rows of a collection that is the same for all rows, and of one that is not. */
const TYPICAL_TABLE = 1000;
const TYPICAL_ITEMS = 3;
/** Estimates from deeper down would be guesswork, and each enclosing join asks for them again. */
const MAX_ESTIMATED_DEPTH = 12;
/** The step of a path is estimated up to three times, so it counts as this many levels of that depth. */
const REPEAT_WEIGHT = 2;

/** How many rows each incoming row becomes when it is joined with the node. */
export function fanOut(node: Algebra, bound: Domains, statistics: Statistics, depth = 0): number {
  if (depth > MAX_ESTIMATED_DEPTH) return 1;
  const of = (input: Algebra): number => fanOut(input, bound, statistics, depth + 1);
  const isBound = (operand: Operand): boolean => operand.kind === 'constant' || bound.has(operand.name);
  const isConnected = (): boolean => overlaps(bound.keys(), variablesOf(node).possible);

  switch (node.kind) {
    case 'pattern':
      return patternFanOut(node, bound, statistics);
    case 'hasType':
      return isBound(node.node) ? 1 : PROHIBITIVE;
    case 'repeat':
      return repeatFanOut(node, isBound(node.from), isBound(node.to), statistics, depth + 1);
    case 'pathSearch':
      return repeatFanOut(
        { ...node, min: 1, counted: node.mode === 'all' },
        isBound(node.from),
        isBound(node.to),
        statistics,
        depth + 1,
      );
    case 'unnest':
      return isConnected() ? 1 : node.args.every(({ kind }) => kind === 'constant') ? TYPICAL_TABLE : TYPICAL_ITEMS;
    case 'lateral': {
      const rows = of(node.left);
      const domains = new Map(bound);
      bind(domains, node.left, rows, statistics);
      return Math.min(rows * fanOut(node.right, domains, statistics, depth + 1), Number.MAX_SAFE_INTEGER);
    }
    case 'values': {
      const domains = node.variables.map((name) => bound.get(name)).filter((size) => size !== undefined);
      return node.rows.length / (domains.length === 0 ? 1 : Math.max(1, node.rows.length, ...domains));
    }
    case 'service':
      return !isBound(node.endpoint) ? PROHIBITIVE ** 2 : isConnected() ? 2 : PROHIBITIVE;
    case 'join':
      return joinFanOut(node.inputs, bound, statistics, depth + 1);
    case 'union':
      return node.inputs.reduce((sum, input) => sum + of(input), 0);
    case 'leftJoin':
    case 'minus':
      return of(node.left);
    case 'filter':
      return of(node.input) * selectivityOf(node.conditions);
    case 'group':
      return node.keys.length === 0 || isConnected() ? 1 : Math.max(1, of(node.input) / 10);
    case 'slice':
      return Math.min(of(node.input), isConnected() ? 1 : node.limit);
    case 'extend':
    case 'graph':
    case 'orderBy':
    case 'project':
    case 'distinct':
      return of(node.input);
  }
}

export function selectivityOf(conditions: readonly Condition[]): number {
  const shareKept = ({ expression, isPrefilter }: Condition): number =>
    isPrefilter ? 0.5 : expression.kind === 'call' && expression.name === '!=' ? 0.9 : 0.3;
  return conditions.reduce((share, condition) => share * shareKept(condition), 1);
}

/** Updates the domains for a join with the node, which gave `rows` rows. */
export function bind(domains: Map<string, number>, node: Algebra, rows: number, statistics: Statistics): void {
  const narrow = (name: string, size: number): void => {
    domains.set(name, Math.min(size, domains.get(name) ?? size));
  };
  if (node.kind !== 'pattern') {
    for (const name of variablesOf(node).certain) narrow(name, rows);
    return;
  }
  for (const slot of SLOTS) {
    const operand = node[slot];
    if (operand?.kind === 'variable') narrow(operand.name, distinctIn(node, slot, statistics));
  }
}

/** How many nodes a walk from one node reaches, going with the steps or against them. */
export function reachOf(node: Walk, direction: 'forward' | 'backward', statistics: Statistics, depth = 0): number {
  const start = direction === 'forward' ? node.stepFrom : node.stepTo;
  const branching = fanOut(node.step, new Map([[start, 1]]), statistics, depth + REPEAT_WEIGHT);
  let reach = node.min === 0 ? 1 : 0;
  for (let length = 1; length <= Math.min(node.max, TYPICAL_DEPTH); length++) reach += branching ** length;
  return Math.min(reach, node.counted ? PROHIBITIVE : 1 + stepsOf(node, statistics, depth));
}

function repeatFanOut(node: Walk, hasFrom: boolean, hasTo: boolean, statistics: Statistics, depth: number): number {
  if (hasFrom && hasTo) return 0.5;
  if (hasFrom || hasTo) return reachOf(node, hasFrom ? 'forward' : 'backward', statistics, depth);
  return node.min === 0 ? PROHIBITIVE : stepsOf(node, statistics, depth) * reachOf(node, 'forward', statistics, depth);
}

function stepsOf(node: Walk, statistics: Statistics, depth: number): number {
  return fanOut(node.step, new Map(), statistics, depth + REPEAT_WEIGHT);
}

function patternFanOut(node: Pattern, bound: Domains, statistics: Statistics): number {
  let rows = statistics.of(node).statements;
  for (const slot of SLOTS) {
    const operand = node[slot];
    const domain = operand?.kind === 'variable' ? bound.get(operand.name) : undefined;
    if (domain !== undefined) rows /= Math.max(1, domain, distinctIn(node, slot, statistics));
  }
  return rows;
}

function distinctIn(node: Pattern, slot: (typeof SLOTS)[number], statistics: Statistics): number {
  const { statements, distinct } = statistics.of(node);
  return slot === 'id' ? statements : slot === 'graph' ? TYPICAL_GRAPHS : distinct[slot];
}

/**
 * Joins the inputs from the smallest up. A leaf is estimated again once earlier inputs have bound its variables. Doing
 * that for a nested input would take exponential time, so it is just taken to be selective if it shares a variable.
 */
function joinFanOut(inputs: readonly Algebra[], bound: Domains, statistics: Statistics, depth: number): number {
  const sized = inputs.map((input) => ({ input, alone: fanOut(input, bound, statistics, depth) }));
  const domains = new Map(bound);
  let rows = 1;
  for (const { input, alone } of sized.sort((a, b) => a.alone - b.alone)) {
    const isLeaf = input.kind === 'pattern' || input.kind === 'hasType' || input.kind === 'values';
    const isNewlyConnected = [...variablesOf(input).certain].some((name) => domains.has(name) && !bound.has(name));
    rows *= isLeaf ? fanOut(input, domains, statistics) : isNewlyConnected ? Math.min(alone, 2) : alone;
    bind(domains, input, rows, statistics);
  }
  return Math.min(rows, Number.MAX_SAFE_INTEGER);
}
