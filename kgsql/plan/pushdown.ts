import type { ConjunctPattern, Place } from '../../storage/conjunction.js';
import { SLOTS, type Slot } from '../../storage/statement.js';
import type { Algebra, Pattern } from '../algebra/algebra.js';
import { solve } from '../evaluate/solve.js';
import { describePattern } from './describe.js';
import type { JoinStep } from './join-order.js';
import { isSubset, outside, within } from './names.js';
import { viewOf } from './patterns.js';
import type { Flow, Pipeline } from './pipeline.js';
import { type Demand, joinedWith, type Planning, queryLog } from './planning.js';
import { variablesOf } from './variables.js';

/** Cypher's planner slows down sharply on longer queries. */
const MOST_PATTERNS = 16;

/** The patterns at the start of the steps that the source can take as one conjunction: none, or at least two. */
export function leadingConjunction(steps: readonly JoinStep[], flow: Flow, planning: Planning): Pattern[] {
  if (!planning.context.source.solve) return [];
  const patterns: Pattern[] = [];
  for (const { input } of steps.slice(0, MOST_PATTERNS)) {
    if (input.kind !== 'pattern' || !isSubset(within(variablesOf(input).certain, flow.possible), flow.certain)) break;
    patterns.push(input);
  }
  return patterns.length > 1 ? patterns : [];
}

export function planConjunction(
  patterns: readonly Pattern[],
  rows: number,
  input: Pipeline,
  demand: Demand,
  planning: Planning,
): Pipeline {
  const { registers, context } = planning;
  const { source } = context;
  if (!source.solve) throw new Error('The source takes no conjunctions.');
  const node: Algebra = { kind: 'join', inputs: patterns };
  const variables = variablesOf(node).certain;
  const wanted = outside(within(variables, demand.needed), input.flow.certain);
  const { queries, trace } = queryLog(planning);
  const operator = solve(
    {
      patterns: patterns.map((pattern) => conjunct(pattern, demand, planning)),
      given: registers.ofAll(within(variables, input.flow.certain)),
      wanted: registers.ofAll(wanted),
      passed: registers.ofAll(outside(demand.needed, wanted)),
      repeatsMatter: demand.repeatsMatter,
      trace,
    },
    { solve: source.solve.bind(source) },
  );
  const detail = (): string => patterns.map(describePattern).join(' . ');
  return input.pipe({ name: 'Conjunction', detail, operator, queries }, joinedWith(input.flow, node, rows));
}

function conjunct(pattern: Pattern, demand: Demand, planning: Planning): ConjunctPattern {
  const places: Partial<Record<Slot, Place>> = {};
  for (const slot of SLOTS) {
    const operand = pattern[slot];
    if (operand?.kind === 'variable') places[slot] = { variable: planning.registers.of(operand.name) };
    if (operand?.kind === 'constant') places[slot] = { constant: planning.context.source.terms.idOf(operand.term) };
  }
  return { places, ...viewOf(pattern, demand, planning) };
}
