import type { Budget } from '../../core/runtime/budget.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import type { Source } from '../../storage/source.js';
import type { Algebra, Pattern } from '../algebra/algebra.js';
import { expressionsOf, inputsOf, visitAll } from '../algebra/traverse.js';
import type { Dialect } from '../dialect.js';
import { asksElsewhere } from './analysis/conditions.js';
import { PlanCache, type PreparedQuery } from './cache.js';
import { type Observation, Statistics, USUAL_PROBE_COST } from './cost/statistics.js';
import { implement } from './implement/implement.js';
import type { Goal, Target } from './implement/planning.js';
import type { Plan } from './operators/operators.js';
import { Bindings, parameterize } from './parameters.js';
import { rewrite } from './rewrite/passes.js';
import { findTypeRoles, resolveTypes } from './rewrite/resolve-types.js';
import { tallyPatterns } from './rewrite/tally-patterns.js';

export interface PlanRequest {
  readonly where: Algebra;
  readonly goal: Goal;
  readonly dialect: Dialect;
  /** The plan's estimates will be shown, so they must be this request's own. */
  readonly isExplained: boolean;
}

/** A plan, and the terms that one request runs it with. */
export interface BoundPlan {
  readonly plan: Plan;
  readonly bindings: Bindings;
  /** Plans the query again, knowing more. Absent where the first plan must be kept. The result is never cached. */
  readonly replan?: ((observations: readonly Observation[]) => Plan) | undefined;
}

/**
 * Turns algebra into a plan:
 *
 * 1. `resolveTypes` asks the source what each `[r C]` can mean. No other step takes a fact from the data.
 * 2. `parameterize` takes the terms out, which leaves the query's shape.
 * 3. `rewrite` runs the rewriting passes on the shape, and `tallyPatterns` follows if the source can count matches.
 * 4. The source estimates the size of each pattern, with the request's terms put back.
 * 5. `implement` chooses the order of joins and the physical operators.
 *
 * Steps 3 and 5 are cached. They see only the shape, the goal and the target, which are the key, and the estimates,
 * which decide how fast a plan is but never what it answers. So a cached plan is right for any terms, on any source
 * and after any write, and nothing has to be invalidated. It is reused while the estimates are near those it was made
 * for, which covers both a graph that has changed and a term that is much rarer or commoner than the last one.
 *
 * The cache saves about 15% of the CPU time of the benchmark's two look-ups, measured in process.
 */
export class Planner {
  readonly #cache = new PlanCache();

  async plan({ where, goal, dialect, isExplained }: PlanRequest, source: Source, budget: Budget): Promise<BoundPlan> {
    checkSize(where, budget);
    if (budget.shouldPause()) await budget.pause();
    const rolesOf = await findTypeRoles(where, source, budget);
    const resolved = rolesOf ? resolveTypes(where, rolesOf) : where;
    const parameterized = parameterize(resolved);
    const { shape, bindings } = parameterized ?? { shape: resolved, bindings: new Bindings() };
    const target: Target = {
      dialect,
      canSolve: source.solve !== undefined,
      canTally: source.tally !== undefined,
      probeCost: source.probeCost ?? USUAL_PROBE_COST,
      maxMemory: budget.limits.maxMemory,
    };

    const key = parameterized && JSON.stringify([shape, goal, target]);
    const query = (key && this.#cache.get(key)) || prepare(shape, target);
    const statistics = await Statistics.gather(query.patterns, bindings, source);
    // The pages of an unordered result only fit together if their plans do not depend on what was asked before.
    const mustBeExact = isExplained || query.hasUnorderedSlice;
    const cached = query.plans.find((each) =>
      mustBeExact ? each.statistics.equals(statistics) : each.statistics.isNear(statistics),
    );
    const replan =
      query.hasUnorderedSlice || query.asksElsewhere
        ? undefined
        : (seen: readonly Observation[]): Plan =>
            implement(query.algebra, goal, target, statistics.correctedBy(seen), budget);
    if (cached) return { plan: cached.plan, bindings, replan };

    if (budget.shouldPause()) await budget.pause();
    const plan = implement(query.algebra, goal, target, statistics, budget);
    if (key) this.#cache.add(key, query, plan, statistics);
    return { plan, bindings, replan };
  }
}

function prepare(shape: Algebra, { dialect, canTally }: Target): PreparedQuery {
  const rewritten = rewrite(shape, dialect);
  const algebra = canTally ? tallyPatterns(rewritten) : rewritten;
  const patterns: Pattern[] = [];
  let hasUnorderedSlice = false;
  let isRemote = false;
  visitAll(algebra, (node) => {
    if (node.kind === 'pattern') patterns.push(node);
    if (node.kind === 'slice' && !isOrdered(node.input)) hasUnorderedSlice = true;
    isRemote ||= asksElsewhere(node);
  });
  return { algebra, patterns, hasUnorderedSlice, asksElsewhere: isRemote, plans: [] };
}

function isOrdered(node: Algebra): boolean {
  return node.kind === 'project' || node.kind === 'distinct' ? isOrdered(node.input) : node.kind === 'orderBy';
}

/** Rewriting and choosing operators cannot pause for other requests, so their input is limited. */
function checkSize(where: Algebra, { limits: { maxPatterns } }: Budget): void {
  let patterns = 0;
  visitAll(where, (node) => {
    const keys = node.kind === 'group' ? node.keys.length : 0;
    patterns += Number(inputsOf(node).length === 0) + expressionsOf(node).length + keys;
    if (patterns > maxPatterns) throw limitExceeded('maxPatterns', maxPatterns);
  });
}
