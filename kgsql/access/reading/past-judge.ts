import { columnsOfStatements, pickStatements } from '../../../core/columns/statement-columns.js';
import { groupBy, once, unique } from '../../../core/runtime/collections.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import { isResourceId, type TermId } from '../../../core/terms/term-id.js';
import type { Revision } from '../../../storage/log/commit-log.js';
import type { Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import { pastOf } from '../../views/history/past.js';
import { Judge } from '../judging/judge.js';
import { partTest } from '../judging/lineage.js';
import type { RuleEvaluator } from '../judging/rule-evaluator.js';
import { Rebirths } from './rebirths.js';

export interface PastRules {
  readonly today: RuleEvaluator;
  /** The same rules on another state of the graph. */
  on(state: Source): RuleEvaluator;
  /** The past is shown only to those who may write it too. */
  readonly needsWriting: boolean;
  /** The commits after this one are no past: the caller has been following them. */
  readonly followedSince: number;
}

/**
 * Decides what a caller sees of the past. A statement is traced to its entity in a state that held it, since it may have
 * been about one that is gone by now, and then today's graph decides. The graph of the time is asked in two cases:
 *
 * - Alone, for a subscriber, who would otherwise never hear that something of theirs was deleted with its owner.
 * - As well, if the entity has since been deleted and made again. Anybody can do that, and must not gain its past by it.
 */
export class PastJudge {
  readonly #bounds = once(() => this.graph.log.bounds());
  readonly #rebirths: Rebirths;

  constructor(
    private readonly graph: GraphReader,
    private readonly rules: PastRules,
  ) {
    this.#rebirths = new Rebirths(graph, rules.today.context.budget);
  }

  /** Gives the rows to show among statements of `past`, which is the graph as of the commit. */
  filterAt(commit: number, past: Source): (statements: StatementColumns) => Promise<Uint32Array> {
    const judge = new Judge(past, this.rules.today, this.rules.needsWriting);
    return (statements) => this.#readable(statements, judge, () => commit);
  }

  /** Those to show among revisions that held at some commit up to the given one. */
  async shown(revisions: readonly Revision[], commit: number): Promise<Set<Revision>> {
    const shown = new Set<Revision>();
    if (revisions.length === 0) return shown;
    const { latest } = await this.#bounds();
    const isNews = commit > this.rules.followedSince;
    const heldAt = ({ until }: Revision): number => Math.min(until - 1, commit, latest);
    // Any state will do to trace a revision that stands alone, so these share today's.
    const standsAlone = isNews ? undefined : await this.#standingAlone(revisions);
    for (const [state, group] of groupBy(revisions, (each) => (standsAlone?.(each) ? latest : heldAt(each)))) {
      const statements = columnsOfStatements(group);
      const held = await this.#graphAt(state, isNews);
      const judge = isNews
        ? new Judge(held, this.rules.on(held))
        : new Judge(held, this.rules.today, this.rules.needsWriting);
      const rows = await (isNews
        ? judge.readable(statements)
        : this.#readable(statements, judge, (row) => heldAt(group[row])));
      judge.release();
      for (const row of rows) shown.add(group[row]);
    }
    return shown;
  }

  async #readable(statements: StatementColumns, judge: Judge, heldAt: (row: number) => number): Promise<Uint32Array> {
    const rows = await judge.readable(statements);
    const entities = await judge.entitiesOf(pickStatements(statements, rows));
    const rebirths = await this.#rebirths.of(unique(entities.flat()));
    const ofEarlierLife = rows.filter((row, index) =>
      entities[index].some((entity) => heldAt(row) < (rebirths.get(entity) ?? 0)),
    );
    const refused = new Set(ofEarlierLife);
    for (const [state, group] of groupBy(ofEarlierLife, heldAt)) {
      const held = await this.#graphAt(state, false);
      const then = new Judge(held, this.rules.on(held), this.rules.needsWriting);
      for (const index of await then.readable(pickStatements(statements, Uint32Array.from(group))))
        refused.delete(group[index]);
      then.release();
    }
    return rows.filter((row) => !refused.has(row));
  }

  async #standingAlone(revisions: readonly Revision[]): Promise<(revision: Revision) => boolean> {
    const { oldest, latest } = await this.#bounds();
    const ends = unique(revisions.flatMap(({ subject, object }) => [subject, object])).filter(isResourceId);
    const lists = await this.graph.log.revisionsOf(Float64Array.from(ends), oldest, latest);
    const statements = new Set<TermId>(ends.filter((_, index) => lists[index].length > 0));
    const partKindOf = partTest(this.graph.terms);
    return ({ subject, predicate, object }) =>
      !statements.has(subject) && !statements.has(object) && !partKindOf(subject, predicate);
  }

  /** Without snapshots, the store itself may have moved on since the latest commit, which `isExact` rules out. */
  async #graphAt(commit: number, isExact: boolean): Promise<GraphReader> {
    const { graph, rules } = this;
    const isPresent = commit === (await this.#bounds()).latest && !(isExact && graph.log.awaitWriter);
    return isPresent ? graph : pastOf(graph, commit, rules.today.context.budget);
  }
}
