import type { Group } from '../../algebra/algebra.js';
import { canBeLookedUp } from '../analysis/lookups.js';
import { intersectionOf, NO_NAMES } from '../analysis/names.js';
import { groupDepthOf } from '../analysis/nesting.js';
import { variablesOf } from '../analysis/variables.js';
import { planGroup } from '../implement/group.js';
import { estimateRows, planHashJoin, planSeparately } from '../implement/joins/isolation.js';
import { costOfJoining } from '../implement/joins/join-steps.js';
import { type PipelineBuilder, UNIT_ROW } from '../implement/pipeline.js';
import { joinedWith, type Planning, type RequiredProperties } from '../implement/planning.js';
import type { Restriction } from '../operators/operators.js';

/** A restricted group is planned twice, and so are those inside it. This bounds the doubling. */
const MAX_NESTED_GROUPS = 2;
/** The restricted plan is made for at most so many keys. With more, the whole group is often cheaper. */
const PLANNED_KEYS = 256;

/**
 * Joins rows with a group. If they bind its keys, only their groups need to be computed (magic sets), which turns a
 * pass over all offers into one over a few products'. Whether that is cheaper depends on how many different keys come,
 * so both ways are planned, and the join chooses as it runs.
 */
export function planJoinWithGroup(
  node: Group,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const restriction = restrictionOf(node, input, planning);
  if (!restriction) return planSeparately(node, input, required, planning);
  const whole = planHashJoin(node, input, required, planning);
  return input.pipe(
    { ...whole, kind: 'groupJoin', restriction },
    joinedWith(input.properties, node, estimateRows(node, input.properties, planning)),
  );
}

function restrictionOf(node: Group, input: PipelineBuilder, planning: Planning): Restriction | undefined {
  const keys = intersectionOf(intersectionOf(node.keys, variablesOf(node.input).certain), input.properties.certain);
  if (keys.size === 0 || groupDepthOf(node.input) > MAX_NESTED_GROUPS || !canBeLookedUp(node.input)) return undefined;

  const rows = Math.max(1, Math.min(input.properties.rows, PLANNED_KEYS));
  const start = input.branch({ certain: keys, possible: keys, substituted: NO_NAMES, rows, isUnit: false });
  const costPerKey = costOfJoining(node.input, start.properties, planning) / rows;
  // Keys that have been spent are wasted if the whole group follows after all, so they get half of its cost.
  const maxKeys = Math.floor(costOfJoining(node.input, UNIT_ROW, planning) / costPerKey / 2);
  if (!(maxKeys >= 1)) return undefined;
  return { keys: planning.registers.ofAll(keys), pipeline: planGroup(node, start, planning).build(), maxKeys };
}
