import { SLOTS } from '../../../../core/terms/statement.js';
import type { Pattern } from '../../../algebra/algebra.js';
import { intersectionOf, isSubset } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import { rowsWorthHashing } from '../../cost/access.js';
import type { MatchOperator, MatchPlace, Place } from '../../operators/patterns.js';
import { estimateRows } from '../joins/isolation.js';
import type { PipelineBuilder } from '../pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, type Registers, type RequiredProperties } from '../planning.js';

const HASHED_BYTES_PER_STATEMENT = 96;
/** No one hash table takes more than this share of a request's memory, since probing needs none. */
const MEMORY_SHARE = 0.2;
/** Below this many rows either way is quick, and a source's estimate too rough to go by. */
const MIN_TO_HASH = 1024;

export function planPattern(
  node: Pattern,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  rows = estimateRows(node, input.properties, planning),
): PipelineBuilder {
  const { registers } = planning;
  const { certain, possible } = input.properties;
  const places = placesOf(node, registers).map(
    ({ slot, register, name }): MatchPlace => ({
      slot,
      name,
      register,
      bound: certain.has(name) ? 'all' : possible.has(name) ? 'some' : 'none',
    }),
  );
  const addsNothingNeeded = isSubset(intersectionOf(variablesOf(node).certain, required.needed), certain);
  const tally = tallyOf(node, places, required, planning);
  const operator: MatchOperator = {
    kind: 'match',
    pattern: node,
    places,
    // Where either would do, a tally is asked for as one that counts is, so that the source need keep only one.
    distinct: matchesOnce(node, tally && !node.graph ? { ...required, repeatsMatter: true } : required, planning),
    firstOnly: !required.repeatsMatter && addsNothingNeeded,
    tally,
    hashAfter: tally ? NO_LIMIT : hashThreshold(node, input.properties.rows, required, planning),
    expectedRows: rows,
    kept: registers.ofAll(required.needed),
  };
  planning.patternOrder.push(planning.statistics.numberOf(node));
  return input.pipe(operator, joinedWith(input.properties, node, rows));
}

export function placesOf(node: Pattern, registers: Registers): Place[] {
  const places: Place[] = [];
  for (const slot of SLOTS) {
    const operand = node[slot];
    if (operand?.kind === 'variable') places.push({ slot, name: operand.name, register: registers.of(operand.name) });
  }
  return places;
}

/** SPARQL sees a graph as a set of triples, so a triple that is stated twice must match once. */
export function matchesOnce(node: Pattern, required: RequiredProperties, { target }: Planning): boolean {
  return target.dialect === 'sparql' && required.repeatsMatter && !node.id;
}

/** A tally pays where a variable of the pattern is dropped, and the matches are either counted or need no counting. */
function tallyOf(
  node: Pattern,
  places: readonly MatchPlace[],
  { needed, repeatsMatter, limit }: RequiredProperties,
  { target, registers }: Planning,
): MatchOperator['tally'] {
  const dropsVariable = places.some(({ name, bound }) => bound === 'none' && !needed.has(name));
  const repeatsVariable = variablesOf(node).certain.size < places.length;
  if (!target.canTally || !dropsVariable || repeatsVariable) return undefined;
  if (!repeatsMatter) return limit === NO_LIMIT ? { count: undefined } : undefined;
  const count = node.tally?.count;
  return count !== undefined && needed.has(count) ? { count: registers.of(count) } : undefined;
}

function hashThreshold(
  node: Pattern,
  incomingRows: number,
  required: RequiredProperties,
  { statistics, target }: Planning,
): number {
  const { statements } = statistics.of(node);
  if (statements * HASHED_BYTES_PER_STATEMENT > target.maxMemory * MEMORY_SHARE) return NO_LIMIT;
  const threshold = Math.max(MIN_TO_HASH, rowsWorthHashing(statements, target.probeCost));
  return required.limit === NO_LIMIT && incomingRows > 2 * threshold ? 0 : threshold;
}
