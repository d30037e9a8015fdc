import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Algebra, Condition, Expression, Group, Operand, Pattern, Repeat } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';
import { overlaps } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { bind, type Domains, distinctIn, domainOf } from './domains.js';
import type { Statistics } from './statistics.js';

export const NOTHING_BOUND: Domains = new Map();

/** What a `Repeat` and a `PathSearch` have in common. */
type Walk = Pick<Repeat, 'step' | 'stepFrom' | 'stepTo' | 'min' | 'max' | 'counted'>;

/** For a pattern that should wait until something else has bound its variable. */
const PROHIBITIVE = 1e12;
/** Of a key whose domain is unknown. */
const TYPICAL_GROUP_SIZE = 10;
/** Of a computed value that is tested for equality. */
const TYPICAL_VALUES = 10;
/** The share of rows that pass a pattern which binds nothing. Below 1, so that it precedes one that only adds a value. */
const MAX_PASSING = 0.9;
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
  const alone = (input: Algebra): number => fanOut(input, NOTHING_BOUND, statistics, depth + 1);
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
    case 'filter': {
      const rows = of(node.input);
      return (
        rows * selectivityOf(node.conditions, (name) => domainOf(name, node.input, bound.get(name) ?? 0, statistics))
      );
    }
    case 'group':
      return matchingRows(node, groupsOf(node, alone(node.input), statistics), bound, statistics);
    case 'slice':
      return matchingRows(node, Math.min(alone(node.input), node.limit), bound, statistics);
    case 'project':
      return fanOut(node.input, visibleIn(node, bound), statistics, depth + 1);
    case 'extend':
    case 'graph':
    case 'orderBy':
    case 'distinct':
      return of(node.input);
  }
}

/** The share of rows that pass. `domain` gives that of a variable, or 0 if it is unknown. */
export function selectivityOf(conditions: readonly Condition[], domain: (name: string) => number): number {
  const sizeOf = (side: Expression): number => (side.kind === 'variable' ? domain(side.name) : 0);
  const shareKept = ({ expression, isPrefilter }: Condition): number => {
    if (isPrefilter) return 0.5;
    if (expression.kind !== 'call') return 0.3;
    if (expression.name === '!=') return 0.9;
    const isEquality = expression.name === '=' || expression.name === 'SAMETERM';
    const values = isEquality ? Math.max(...expression.args.map(sizeOf)) : 0;
    return isEquality ? 1 / (values >= 1 ? values : TYPICAL_VALUES) : 0.3;
  };
  return conditions.reduce((share, condition) => share * shareKept(condition), 1);
}

/** How many groups so many rows fall into. */
export function groupsOf({ keys, input }: Group, rows: number, statistics: Statistics): number {
  const combinations = keys.reduce(
    (product, key) => product * domainOf(key, input, rows / TYPICAL_GROUP_SIZE, statistics),
    1,
  );
  return Math.max(1, Math.min(rows, combinations));
}

/** The domains of the variables that the node has. A subquery's own variables may have the same names as others. */
export function visibleIn(node: Algebra, bound: Domains): Domains {
  const visible = new Map<string, number>();
  for (const name of variablesOf(node).mentioned) {
    const size = bound.get(name);
    if (size !== undefined) visible.set(name, size);
  }
  return visible;
}

/** Of the `rows` rows that the node has by itself, those that agree with one incoming row. */
function matchingRows(node: Algebra, rows: number, bound: Domains, statistics: Statistics): number {
  let matching = rows;
  for (const [name, size] of visibleIn(node, bound))
    matching /= Math.max(1, size, domainOf(name, node, rows, statistics));
  return matching;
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
  return fanOut(node.step, NOTHING_BOUND, statistics, depth + REPEAT_WEIGHT);
}

function patternFanOut(node: Pattern, bound: Domains, statistics: Statistics): number {
  let rows = statistics.of(node).statements;
  const given: Slot[] = [];
  let addsVariable = false;
  for (const slot of SLOTS) {
    const operand = node[slot];
    if (operand?.kind !== 'variable') continue;
    const domain = bound.get(operand.name);
    addsVariable ||= domain === undefined;
    if (domain === undefined) continue;
    rows /= Math.max(1, domain, distinctIn(node, slot, statistics));
    given.push(slot);
  }
  const isTest = given.length > 0 && !addsVariable;
  return Math.max(isTest ? Math.min(rows, MAX_PASSING) : rows, statistics.observedFanOut(node, given));
}

/**
 * Joins the inputs from the smallest up. A leaf is estimated again once earlier inputs have bound its variables. Doing
 * that for a nested input would take exponential time, so its first estimate is divided among their values.
 */
function joinFanOut(inputs: readonly Algebra[], bound: Domains, statistics: Statistics, depth: number): number {
  const sized = inputs.map((input) => ({ input, alone: fanOut(input, bound, statistics, depth) }));
  const domains = new Map(bound);
  let rows = 1;
  for (const { input, alone } of sized.sort((a, b) => a.alone - b.alone)) {
    if (inputsOf(input).length === 0) {
      rows *= fanOut(input, domains, statistics);
    } else {
      const newlyBound = new Map([...visibleIn(input, domains)].filter(([name]) => !bound.has(name)));
      rows *= matchingRows(input, alone, newlyBound, statistics);
    }
    bind(domains, input, rows, statistics);
  }
  return Math.min(rows, Number.MAX_SAFE_INTEGER);
}
