import { rowsWhere } from '../../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { Commit, CommitLog, LogBounds, LogEntry, PageComparator, Revision } from '../../log/commit-log.js';
import type { StatementIndex } from '../../statement-index.js';
import type { Version } from '../read/version.js';
import { wasIssued } from './layout.js';
import { LogTrees } from './log-trees.js';

const BYTES_PER_REVISION = 150;
/** A look-up in a tree takes as long as reading this many rows into a hash table. */
const ROWS_PER_LOOKUP = 4;
const STEPS_PER_CHECK = 256;

export class EmbeddedLog implements CommitLog {
  #lookups = 0;
  /** The ids in `starts` that began after a commit, once there have been enough look-ups to pay for reading them all. */
  #restarted: { readonly root: number; readonly commit: number; readonly ids: RowTable } | undefined;

  constructor(
    private readonly version: Version,
    readonly former: () => StatementIndex,
    readonly comparator: PageComparator,
    private readonly budget: Budget,
  ) {}

  async bounds(): Promise<LogBounds> {
    const { oldest, latest } = this.version.state.log;
    return { oldest, latest };
  }

  async commits(numbers: readonly number[]): Promise<(Commit | undefined)[]> {
    const trees = new LogTrees(this.version);
    return numbers.map((number) => trees.commit(number));
  }

  async entries(commit: number, start: number, limit: number): Promise<LogEntry[]> {
    const entries: LogEntry[] = [];
    for (const entry of new LogTrees(this.version).entries(commit, start)) {
      if (entries.length === limit) break;
      entries.push(entry);
    }
    return entries;
  }

  async revisionsOf(ids: Column, from: number, to: number): Promise<Revision[][]> {
    const trees = new LogTrees(this.version);
    const budget = this.budget.share();
    const lists: Revision[][] = [];
    let steps = 0;
    for (const id of ids) {
      const revisions: Revision[] = [];
      for (const revision of allRevisions(trees, id, from)) {
        if (++steps % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
        if (revision.since > to) break;
        budget.reserve(BYTES_PER_REVISION);
        revisions.push(revision);
      }
      lists.push(revisions);
    }
    budget.releaseAll();
    return lists;
  }

  async unchangedSince(commit: number, ids: Column): Promise<Uint32Array> {
    const trees = new LogTrees(this.version);
    const counters = trees.counters(commit);
    const starts = trees.tree('starts');
    const exceptions = starts.count([]);
    if (exceptions === 0) return rowsWhere(ids.length, (row) => wasIssued(ids[row], counters));
    this.#lookups += ids.length;
    if (this.#lookups * ROWS_PER_LOOKUP < exceptions) {
      return rowsWhere(
        ids.length,
        (row) => wasIssued(ids[row], counters) && (starts.first([ids[row]])?.[1] ?? 0) <= commit,
      );
    }
    const restarted = await this.#restartedAfter(commit, trees);
    return rowsWhere(ids.length, (row) => wasIssued(ids[row], counters) && restarted.findId(ids[row]) === NOT_FOUND);
  }

  async #restartedAfter(commit: number, trees: LogTrees): Promise<RowTable> {
    const root = trees.state.roots.starts;
    if (this.#restarted?.root === root && this.#restarted.commit === commit) return this.#restarted.ids;
    const ids = new RowTable(1, this.budget);
    for await (const rows of trees.tree('starts').inBatches(this.budget)) {
      const later = Float64Array.from(
        rows.filter((row) => row[1] > commit),
        (row) => row[0],
      );
      ids.addAll([later], later.length);
    }
    this.#restarted?.ids.release();
    this.#restarted = { root, commit, ids };
    return ids;
  }
}

function* allRevisions(trees: LogTrees, id: number, from: number): Generator<Revision> {
  yield* trees.endedRevisions(id, from);
  const present = trees.presentRevision(id);
  if (present) yield present;
}
