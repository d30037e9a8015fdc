import { newRowNumbers } from '../../../core/columns/allocate.js';
import { rowsWhere } from '../../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type StatementColumns } from '../../../core/terms/statement.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import {
  type Commit,
  type CommitLog,
  holdsAt,
  type LogBounds,
  type LogEntry,
  type PageComparator,
  type Revision,
} from '../../log/commit-log.js';
import type { StatementIndex } from '../../statement-index.js';
import { Tree } from '../btree/tree.js';
import type { Version } from '../read/version.js';
import { type Counters, type LogTreeName, wasIssued } from './layout.js';
import { LogTrees } from './log-trees.js';
import type { PastCache } from './past-cache.js';

const BYTES_PER_REVISION = 150;
const STEPS_PER_CHECK = 256;

export class EmbeddedLog implements CommitLog {
  #counters: { readonly commit: number; readonly value: Counters } | undefined;

  constructor(
    private readonly version: Version,
    readonly former: () => StatementIndex,
    readonly comparator: PageComparator,
    private readonly budget: Budget,
    /** Only for a committed version. */
    private readonly cache: PastCache | undefined,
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
    const budget = this.budget.child();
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
    if (this.#counters?.commit !== commit) this.#counters = { commit, value: trees.counters(commit) };
    const counters = this.#counters.value;
    const starts = trees.tree('starts');
    const restarted = await this.#table('starts', commit, ids.length, 1, (row) =>
      row[1] > commit ? [row[0]] : undefined,
    );
    const rows = newRowNumbers(ids.length);
    let count = 0;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (!wasIssued(id, counters)) continue;
      if (restarted ? restarted.findId(id) === NOT_FOUND : (starts.first([id])?.[1] ?? 0) <= commit)
        rows[count++] = row;
    }
    return rows.subarray(0, count);
  }

  async heldAt(commit: number, statements: StatementColumns): Promise<Uint32Array> {
    const trees = new LogTrees(this.version);
    const heldBy = (id: TermId): TermId[] | undefined => {
      const [revision] = trees.endedRevisions(id, commit);
      return revision && holdsAt(revision, commit) ? SLOTS.map((slot) => revision[slot]) : undefined;
    };
    const { id } = statements;
    const held = await this.#table('lifetimes', commit, id.length, SLOTS.length, ([ended, until, since]) =>
      since <= commit && commit < until ? heldBy(ended) : undefined,
    );
    const columns = SLOTS.map((slot) => statements[slot]);
    if (held) return rowsWhere(id.length, (row) => held.find(columns, row) !== NOT_FOUND);
    return rowsWhere(
      id.length,
      (row) => heldBy(id[row])?.every((term, place) => term === columns[place][row]) ?? false,
    );
  }

  /** A cached table of the tuples that the rows of a tree give, if it is worth having. */
  #table(
    name: LogTreeName,
    commit: number,
    lookups: number,
    width: number,
    tupleOf: (row: Float64Array) => readonly TermId[] | undefined,
  ): Promise<RowTable | undefined> | undefined {
    const root = this.version.state.log.roots[name];
    const tree = new Tree(this.version, root);
    return this.cache?.find(`${name} ${root} ${commit}`, tree.count([]), lookups, async () => {
      const table = new RowTable(width);
      for await (const rows of tree.inBatches(this.budget)) {
        const tuples = rows.map(tupleOf).filter((tuple) => tuple !== undefined);
        const columns = Array.from({ length: width }, (_, place) => Float64Array.from(tuples, (tuple) => tuple[place]));
        table.addAll(columns, tuples.length);
      }
      return table;
    });
  }
}

function* allRevisions(trees: LogTrees, id: TermId, from: number): Generator<Revision> {
  yield* trees.endedRevisions(id, from);
  const present = trees.presentRevision(id);
  if (present) yield present;
}
