// Access rules, from end to end. They are enforced in two places, and nowhere else.
//
// Reading. The engine hands a request a view of its snapshot, and the request holds nothing else. The view reads
// statements from the store and has the `Judge` drop the hidden ones. The judge traces each to its entities (`Lineage`)
// and asks the rules, as queries over a whole batch (`RuleEvaluator`). So that a user's few statements need not be sought
// among everybody's, the view first runs the rules backwards, and starts from the subjects that they give
// (`ReadableSubjects`). That only narrows what is read: each statement that is shown has been judged.
//
// Writing. An update runs on the transaction of a `Guard`, which shows what the caller could read when it began, with the
// caller's own changes. So nothing that they write opens anything to them before it has been checked. `checkChanges`
// then judges the net changes before the commit, and one refusal undoes them all.

import type { Budget } from '../../core/runtime/budget.js';
import { SLOTS, type StatementColumns } from '../../core/terms/statement.js';
import type { CommitLog } from '../../storage/log/commit-log.js';
import type { Source } from '../../storage/source.js';
import type { GraphReader } from '../../storage/store.js';
import type { Algebra } from '../algebra/algebra.js';
import { visitAll } from '../algebra/traverse.js';
import { Context } from '../evaluate/context.js';
import type { Planner } from '../plan/planner.js';
import { readablePart } from '../views/access/readable.js';
import { readableLog } from '../views/access/readable-log.js';
import { pastOf, upTo } from '../views/history/past.js';
import type { StatementFilter } from '../views/indexes/statement-filter.js';
import { ReifierView } from '../views/reifiers/reifier-view.js';
import { Judge } from './judging/judge.js';
import { type BoundRule, isRuleFailure, RuleEvaluator } from './judging/rule-evaluator.js';
import type { NestingCache } from './reading/nesting-cache.js';
import { PastJudge } from './reading/past-judge.js';
import { ReadableSubjects } from './reading/readable-subjects.js';
import { lowerRulePattern } from './rules/pattern.js';
import { type Caller, type Rule, rulesOf } from './rules/rule.js';

const NO_PREFIXES: ReadonlyMap<string, string> = new Map();

export interface ViewOptions {
  /** Shows the graph as this commit left it. */
  readonly asOf?: number | undefined;
  /** For a subscription: the commits after this one are news to the caller, and not the past. */
  readonly followedSince?: number | undefined;
}

/** One caller's rules, for one request. */
export class Access {
  private constructor(
    private readonly caller: Caller,
    private readonly rules: readonly BoundRule[],
    private readonly planner: Planner,
    readonly budget: Budget,
  ) {}

  static async open(caller: Caller, graph: GraphReader, planner: Planner, budget: Budget): Promise<Access> {
    const own = rulesOf(caller);
    const prefixes = own.some(({ where }) => where.undeclaredPrefixes.size > 0)
      ? await graph.settings('prefixes')
      : NO_PREFIXES;
    const rules = own.map((rule) => ({ ...rule, pattern: patternOf(rule, prefixes, caller) }));
    return new Access(caller, rules, planner, budget);
  }

  /** The rules, as they hold on a graph. */
  rulesOn(graph: Source): RuleEvaluator {
    const source = this.rules.some(({ pattern }) => pattern && readsReifiers(pattern))
      ? new ReifierView(graph, this.budget, async () => false)
      : graph;
    const context = new Context(source, this.budget, 'kgsql', undefined, this.planner);
    return new RuleEvaluator(this.rules, context, this.caller.onFailure);
  }

  /** What the caller sees of a snapshot. */
  async viewOf(
    present: GraphReader,
    nesting: NestingCache,
    { asOf, followedSince }: ViewOptions,
  ): Promise<GraphReader> {
    const { budget } = this;
    const rules = this.rulesOn(present);
    const pastJudge = this.#pastJudge(present, rules, followedSince);
    const log = readableLog(present.log, (revisions, commit) => pastJudge.shown(revisions, commit), budget);
    if (asOf === undefined) {
      const judge = new Judge(present, rules);
      const subjects = new ReadableSubjects(present, rules, nesting.at(present, rules.context));
      return readablePart(
        present,
        filterOf((statements) => judge.readable(statements), subjects),
        log,
        budget,
      );
    }
    const past = await pastOf(present, asOf, budget);
    const filter = filterOf(pastJudge.filterAt(asOf, past), new ReadableSubjects(past, rules));
    return readablePart(past, filter, upTo(asOf, log), budget);
  }

  /** What the caller sees of a transaction's log. */
  logOf(graph: GraphReader, rules: RuleEvaluator): CommitLog {
    const judge = this.#pastJudge(graph, rules);
    return readableLog(graph.log, (revisions, commit) => judge.shown(revisions, commit), this.budget);
  }

  #pastJudge(graph: GraphReader, today: RuleEvaluator, followedSince = Infinity): PastJudge {
    const on = (state: Source): RuleEvaluator => this.rulesOn(state);
    return new PastJudge(graph, { today, on, needsWriting: !this.caller.sharesHistory, followedSince });
  }
}

export function filterOf(
  keep: (statements: StatementColumns) => Promise<Uint32Array>,
  subjects: Pick<ReadableSubjects, 'of'>,
): StatementFilter {
  return {
    slots: SLOTS,
    keep: (statements) => keep(statements as StatementColumns),
    subjects: (pattern, limit) => subjects.of(pattern, limit),
  };
}

function patternOf(
  rule: Rule,
  prefixes: ReadonlyMap<string, string>,
  { user, onFailure }: Caller,
): Algebra | undefined {
  try {
    return lowerRulePattern(rule.where, prefixes, user);
  } catch (error) {
    if (!isRuleFailure(error)) throw error;
    onFailure?.(rule, error.message);
    return undefined;
  }
}

function readsReifiers(pattern: Algebra): boolean {
  let reads = false;
  visitAll(pattern, (node) => {
    reads ||= node.kind === 'pattern' && node.reading !== undefined;
  });
  return reads;
}
