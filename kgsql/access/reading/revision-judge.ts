import { columnsOfStatements } from '../../../core/columns/statement-columns.js';
import { groupBy, once, unique } from '../../../core/runtime/collections.js';
import { isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import type { Revision } from '../../../storage/log/commit-log.js';
import type { Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import { pastOf } from '../../views/history/past.js';
import { Judge } from '../judging/judge.js';
import { partTest } from '../judging/lineage.js';
import type { RuleEvaluator } from '../judging/rule-evaluator.js';

export interface RevisionRules {
  readonly today: RuleEvaluator;
  /** The same rules on another state of the graph. */
  on(state: Source): RuleEvaluator;
  /** The past is shown only to those who may write it too. */
  readonly needsWriting: boolean;
  /** The commits after this one are no past: the caller has been following them. */
  readonly followedSince: number;
}

/**
 * Decides which revisions of the log a caller sees. A revision is always traced to its entity in a state that held it,
 * since its statement may have been about one that is gone by now. In the past, today's graph then decides. A subscriber
 * is judged by the graph of the time, or they would never hear that something of theirs was deleted with its owner.
 */
export class RevisionJudge {
  readonly #judges = new Map<string, Promise<Judge>>();
  readonly #bounds = once(() => this.graph.log.bounds());

  constructor(
    private readonly graph: GraphReader,
    private readonly rules: RevisionRules,
  ) {}

  async shown(revisions: readonly Revision[], commit: number): Promise<Set<Revision>> {
    const shown = new Set<Revision>();
    if (revisions.length === 0) return shown;
    const { latest } = await this.#bounds();
    const isNews = commit > this.rules.followedSince;
    // Any state will do for a revision that stands alone, so these share today's.
    const standsAlone = isNews ? undefined : await this.#standingAlone(revisions);
    const stateOf = (revision: Revision): number =>
      standsAlone?.(revision) ? latest : Math.min(revision.until - 1, commit, latest);
    for (const [state, group] of groupBy(revisions, stateOf)) {
      const judge = await this.#judgeAt(state, isNews);
      for (const row of await judge.readable(columnsOfStatements(group))) shown.add(group[row]);
    }
    return shown;
  }

  async #standingAlone(revisions: readonly Revision[]): Promise<(revision: Revision) => boolean> {
    const { oldest, latest } = await this.#bounds();
    const ends = unique(revisions.flatMap(({ subject, object }) => [subject, object])).filter(
      (end) => !isLiteralId(end),
    );
    const lists = await this.graph.log.revisionsOf(Float64Array.from(ends), oldest, latest);
    const statements = new Set<TermId>(ends.filter((_, index) => lists[index].length > 0));
    const partKindOf = partTest(this.graph.terms);
    return ({ subject, predicate, object }) =>
      !statements.has(subject) && !statements.has(object) && !partKindOf(subject, predicate);
  }

  #judgeAt(state: number, isNews: boolean): Promise<Judge> {
    const { graph, rules } = this;
    const make = async (): Promise<Judge> => {
      // Without snapshots, the store itself may have moved on.
      const isPresent = state === (await this.#bounds()).latest && !(isNews && graph.log.awaitWriter);
      const held = isPresent ? graph : await pastOf(graph, state, rules.today.context.budget);
      return isNews ? new Judge(held, rules.on(held)) : new Judge(held, rules.today, rules.needsWriting);
    };
    const key = `${state} ${isNews}`;
    const judge = this.#judges.get(key) ?? make();
    this.#judges.set(key, judge);
    return judge;
  }
}
