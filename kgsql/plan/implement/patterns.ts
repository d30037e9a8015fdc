import { SLOTS } from '../../../core/terms/statement.js';
import type { GraphScope } from '../../../storage/source.js';
import type { Pattern } from '../../algebra/algebra.js';
import { match, type Place } from '../../evaluate/patterns/match.js';
import { intersectionOf, isSubset } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { rowsWorthHashing } from '../cost/join-order.js';
import { constantsOf } from '../cost/statistics.js';
import { describePattern } from '../describe.js';
import { estimateRows } from './isolation.js';
import type { Pipeline } from './pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, queryLog, type RequiredProperties } from './planning.js';

const HASHED_BYTES_PER_STATEMENT = 96;
/** No one hash table takes more than this share of a request's memory, since probing needs none. */
const MEMORY_SHARE = 0.2;
/** Below this many rows either way is quick, and a source's estimate too rough to go by. */
const MIN_TO_HASH = 1024;

export function planPattern(
  node: Pattern,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
  rows = estimateRows(node, input.properties, planning),
): Pipeline {
  const { registers, context } = planning;
  const { certain, possible } = input.properties;
  const places: Place[] = [];
  for (const slot of SLOTS) {
    const operand = node[slot];
    if (operand?.kind !== 'variable') continue;
    const bound = certain.has(operand.name) ? 'all' : possible.has(operand.name) ? 'some' : 'none';
    places.push({ slot, register: registers.of(operand.name), bound });
  }
  const hashAfter = hashThreshold(node, input.properties.rows, required, planning);
  const { graphs, distinct } = viewOf(node, required, planning);
  const { queries, trace } = queryLog(planning);
  const operator = match(
    {
      graphs,
      distinct,
      constants: constantsOf(node, context.source),
      places,
      kept: registers.ofAll(required.needed),
      firstOnly:
        !required.repeatsMatter && isSubset(intersectionOf(variablesOf(node).certain, required.needed), certain),
      hashAfter,
      trace,
    },
    context,
  );
  const name = places.every(({ bound }) => bound === 'none') ? 'Scan' : hashAfter === 0 ? 'HashJoin' : 'IndexJoin';
  return input.pipe(
    { name, detail: () => describePattern(node), operator, queries },
    joinedWith(input.properties, node, rows),
  );
}

/** Which statements a pattern sees. */
export function viewOf(
  node: Pattern,
  required: RequiredProperties,
  planning: Planning,
): { graphs: GraphScope; distinct: boolean } {
  return {
    graphs: node.graph ? planning.namedGraphs : planning.activeGraphs,
    distinct: planning.context.dialect === 'sparql' && required.repeatsMatter && !node.id,
  };
}

function hashThreshold(
  node: Pattern,
  incomingRows: number,
  required: RequiredProperties,
  { statistics, context }: Planning,
): number {
  const { statements } = statistics.of(node);
  if (statements * HASHED_BYTES_PER_STATEMENT > context.budget.limits.maxMemory * MEMORY_SHARE) return NO_LIMIT;
  const threshold = Math.max(MIN_TO_HASH, rowsWorthHashing(statements, statistics.probeCost));
  return required.limit === NO_LIMIT && incomingRows > 2 * threshold ? 0 : threshold;
}
