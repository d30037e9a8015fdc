import type { Algebra } from '../../algebra/algebra.js';
import { join, project } from '../../algebra/build.js';
import { mapInputs } from '../../algebra/traverse.js';
import { canFail } from '../analysis/conditions.js';
import { groupDepthOf } from '../analysis/nesting.js';
import { variablesOf } from '../analysis/variables.js';
import { estimateRows, planSeparately } from '../implement/joins/isolation.js';
import { costOfJoining } from '../implement/joins/join-steps.js';
import { PipelineBuilder, UNIT_ROW } from '../implement/pipeline.js';
import {
  type CommonJoin,
  joinedWith,
  NO_LIMIT,
  type Occurrence,
  type Planning,
  type RequiredProperties,
} from '../implement/planning.js';
import type { SharedOperator, SharedRows } from '../operators/operators.js';
import { planWhole } from '../pushdown/pushdown.js';
import { type JoinSite, joinSitesOf } from './join-sites.js';
import { largestOverlap, type Overlap, type Part } from './overlap.js';

// SPARQL cannot name a subquery, so a query that compares rows with their own average or maximum says the same patterns
// twice. `shareJoins` finds such patterns, and wraps each occurrence in a subquery of its own, which `planOccurrence`
// reads from rows that are computed once. Neo4j then runs one Cypher query for two in BSBM's queries 4, 5, 6 and 8.

/** The common rows take no more than this share of a request's memory. */
const MEMORY_SHARE = 0.1;
/** A join shares its parts only if they alone cost at most this many times what the whole join does. */
const MAX_COST_RATIO = 1.5;
/** Rows that would match less than this share of the common ones are better looked up in the store. */
const MIN_SHARE_READ = 0.25;

interface Sharer {
  readonly site: JoinSite;
  /** From the parts of the first occurrence to those of this site. */
  readonly overlap: Overlap;
}

/** Gives algebra that means the same, and adds the subqueries that it has made to `planning.occurrences`. */
export function shareJoins(root: Algebra, planning: Planning): Algebra {
  if (groupDepthOf(root) === 0 || canFail(root)) return root;
  let sites = joinSitesOf(root);
  const inputsNow = new Map<Algebra, Algebra[]>();
  for (let sharers = bestSharers(sites, planning); sharers; sharers = bestSharers(sites, planning)) {
    const common = { node: joinOf(sharers[0].overlap.parts.keys()), needed: new Set<string>() };
    for (const sharer of sharers) inputsNow.set(sharer.site.join, withSubquery(sharer, common, planning));
    sites = sites.filter((site) => !inputsNow.has(site.join));
  }
  const rebuild = (node: Algebra): Algebra => {
    if (planning.occurrences.has(node)) return node;
    const inputs = inputsNow.get(node);
    return inputs ? join(inputs.map(rebuild)) : mapInputs(node, rebuild);
  };
  return inputsNow.size === 0 ? root : rebuild(root);
}

/** The joins that share the largest overlap which is worth computing by itself. */
function bestSharers(sites: readonly JoinSite[], planning: Planning): Sharer[] | undefined {
  const candidates = sites
    .flatMap((site, index) =>
      sites.slice(index + 1).map((other) => [...largestOverlap(site.parts, other.parts).parts.keys()]),
    )
    .filter((parts) => parts.length > 1)
    .sort((a, b) => b.length - a.length);
  for (const parts of candidates) {
    planning.budget.check();
    const node = joinOf(parts);
    if (estimateRows(node, UNIT_ROW, planning) > maxRowsOf(variablesOf(node).possible.size, planning)) continue;
    const cost = costOfJoining(node, UNIT_ROW, planning);
    const sharers = sites
      .map((site) => ({ site, overlap: largestOverlap(parts, site.parts) }))
      .filter(({ overlap }) => overlap.parts.size === parts.length)
      .filter(({ site }) => cost <= MAX_COST_RATIO * costOfJoining(site.filtered, UNIT_ROW, planning));
    if (sharers.length > 1 && sharers.some(({ site }) => site.isGrouped)) return sharers;
  }
  return undefined;
}

/** The inputs of the sharer's join, with one subquery in place of the shared ones. */
function withSubquery({ site, overlap }: Sharer, common: CommonJoin, planning: Planning): Algebra[] {
  const shared = Array.from(overlap.parts.values(), ({ node }) => node);
  const subquery = project(join(shared), [...overlap.names.values()]);
  planning.occurrences.set(subquery, { common, names: overlap.names });
  return [subquery, ...site.join.inputs.filter((input) => !shared.includes(input))];
}

/** Plans a subquery that `shareJoins` made. Gives nothing if the incoming rows need only a little of it. */
export function planOccurrence(
  node: Algebra,
  { common, names }: Occurrence,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder | undefined {
  const { properties } = input;
  const size = estimateRows(node, UNIT_ROW, planning);
  if (!properties.isUnit) {
    const isSelective = estimateRows(node, properties, planning) < size * MIN_SHARE_READ;
    return isSelective ? undefined : planSeparately(node, input, required, planning);
  }
  const { registers } = planning;
  const read = [...names].filter(([, own]) => required.needed.has(own));
  for (const [first] of read) common.needed.add(first);
  const operator: SharedOperator = {
    kind: 'shared',
    index: commonJoinsOf(planning).indexOf(common),
    columns: read.map(([first, own]) => [registers.of(own), registers.of(first)]),
  };
  return input.pipe(operator, joinedWith(properties, node, size));
}

/** Called last, when it is known which variables the occurrences read. */
export function planCommonJoins(planning: Planning): SharedRows[] {
  return commonJoinsOf(planning).map(({ node, needed }) => {
    const required = { needed, repeatsMatter: true, limit: NO_LIMIT };
    const pipeline = planWhole(node, new PipelineBuilder(UNIT_ROW), required, planning).build();
    return { pipeline, registers: planning.registers.ofAll(needed), maxRows: maxRowsOf(needed.size, planning) };
  });
}

function commonJoinsOf({ occurrences }: Planning): CommonJoin[] {
  return [...new Set(Array.from(occurrences.values(), ({ common }) => common))];
}

function maxRowsOf(columns: number, { target }: Planning): number {
  return (target.maxMemory * MEMORY_SHARE) / (Math.max(1, columns) * Float64Array.BYTES_PER_ELEMENT);
}

function joinOf(parts: Iterable<Part>): Algebra {
  return join(Array.from(parts, ({ node }) => node));
}
