import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange, rowsWhere } from '../../../core/columns/columns.js';
import { inBatches, NO_STATEMENTS, pickStatements, StatementBuilder } from '../../../core/columns/statement-columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import { iri, literal } from '../../../core/terms/term.js';
import { makeId, serialOf, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { type ChangeSet, idsOf } from '../../log/change-set.js';
import { CHANGE_KINDS, type Commit, sizeOf } from '../../log/commit-log.js';
import type { LogEnd } from '../../log/next-commit.js';
import { SortedRows } from '../btree/sorted-rows.js';
import { Tree } from '../btree/tree.js';
import { TreeWriter } from '../btree/tree-writer.js';
import type { PendingState } from '../commit/pending-state.js';
import {
  COUNTERS,
  COUNTS,
  type Counters,
  FIRST_ENTRY,
  HEADER,
  type LogState,
  type LogTreeName,
  MAX_ROWS_AT_ONCE,
  wasIssued,
} from './layout.js';
import { LogTrees } from './log-trees.js';

/** Authors and messages are in the dictionary, under a datatype that keeps them out of the word index. */
const COMMIT_TEXT = iri(`${STANDARD_PREFIXES.kgsql}commitText`);

/** Adds one commit, or a further part of the latest, to the log of a pending state. */
export class LogWriter {
  /** The log as the transaction found it. */
  readonly #before: LogTrees;
  readonly #writer: TreeWriter;
  #state: LogState;

  constructor(
    private readonly pending: PendingState,
    private readonly commit: Commit,
    private readonly budget: Budget,
  ) {
    this.#before = new LogTrees(pending);
    this.#writer = new TreeWriter(pending, budget);
    this.#state = this.#before.state;
  }

  /** `atStart` are the store's counters before the transaction. In a store's first commit, they mark off commit 0. */
  async write(changes: ChangeSet, atStart: Counters): Promise<void> {
    const { number } = this.commit;
    const isFirst = this.#before.tree('commits').count([]) === 0;
    const previous = isFirst ? atStart : this.#before.counters(number - 1);
    const ended = changes.map(({ before }) => before);
    for await (const statements of regroup(ended, this.budget)) await this.#end(statements);
    await this.#start(changes, previous);

    const rows = new ColumnBuilder();
    if (isFirst) rows.append([0, COUNTERS, atStart.nextMinted, atStart.nextTerm, 0]);
    this.#appendRecord(rows);
    await this.#appendEntries(rows, changes);
    await this.#rewrite('commits', { removed: this.#recordOf(number), added: rows });
    this.pending.log = { ...this.#state, latest: number };
  }

  /** Makes the present the state that the history starts from. The log holds nothing else. */
  async writeBase(): Promise<void> {
    const { number } = this.commit;
    const rows = new ColumnBuilder();
    this.#appendRecord(rows);
    await this.#rewrite('commits', { removed: this.#recordOf(number), added: rows });
    this.pending.log = { ...this.#state, oldest: number, latest: number };
  }

  /** Moves revisions that this commit ends into the log. */
  async #end(statements: StatementColumns): Promise<void> {
    const { subject, predicate, object, graph, id } = statements;
    const until = this.commit.number;
    const [starts, lifetimes, triples] = [new ColumnBuilder(), new ColumnBuilder(), new ColumnBuilder()];
    const [oldStarts, former] = [this.#before.tree('starts'), new Tree(this.pending, this.#before.state.former.id)];
    const isNewlyFormer = new Uint8Array(id.length);
    const byId = await sortRowsInTurns(rowRange(0, id.length), id, this.budget);
    await this.budget.inChunks(id.length, (start, end) => {
      for (const row of byId.subarray(start, end)) {
        const exception = oldStarts.first([id[row]]);
        if (exception) starts.append(exception);
        const since = this.#before.startOf(id[row]);
        lifetimes.append([id[row], until, since, graph[row], 0]);
        triples.append([id[row], until, subject[row], predicate[row], object[row]]);
        isNewlyFormer[row] = Number(!former.first([id[row], subject[row], predicate[row], object[row], graph[row]]));
      }
    });
    await this.#rewrite('starts', { removed: starts });
    await this.#rewrite('lifetimes', { added: lifetimes });
    await this.#rewrite('triples', { added: triples });
    const added = pickStatements(
      statements,
      rowsWhere(id.length, (row) => isNewlyFormer[row] === 1),
    );
    this.#state = {
      ...this.#state,
      former: await this.#writer.rewriteOrders(this.#state.former, NO_STATEMENTS, added),
    };
  }

  /** Notes the new revisions whose ids are older than this commit. */
  async #start(changes: ChangeSet, previous: Counters): Promise<void> {
    const older = new ColumnBuilder();
    for (const { after } of changes) {
      await this.budget.inChunks(after.id.length, (start, end) => {
        for (let row = start; row < end; row++) if (wasIssued(after.id[row], previous)) older.push(after.id[row]);
      });
    }
    const ids = older.column();
    const byId = await sortRowsInTurns(rowRange(0, ids.length), ids, this.budget);
    const rows = new ColumnBuilder();
    await this.budget.inChunks(ids.length, (start, end) => {
      for (const row of byId.subarray(start, end)) rows.append([ids[row], this.commit.number, 0, 0, 0]);
    });
    await this.#rewrite('starts', { added: rows });
  }

  #appendRecord(rows: ColumnBuilder): void {
    const { number, time, author, message, inserted, updated, deleted } = this.commit;
    if (number > 0) {
      rows.append([number, HEADER, time, internText(author, this.pending), internText(message, this.pending)]);
      rows.append([number, COUNTS, inserted, updated, deleted]);
    }
    const { nextMinted, nextTerm } = this.pending.state;
    rows.append([number, COUNTERS, nextMinted, nextTerm, 0]);
  }

  async #appendEntries(rows: ColumnBuilder, changes: ChangeSet): Promise<void> {
    const { number } = this.commit;
    const earlierParts = this.#before.commit(number);
    let position = FIRST_ENTRY + (earlierParts ? sizeOf(earlierParts) : 0);
    for (const batch of changes) {
      const ids = idsOf(batch);
      const kind = CHANGE_KINDS.indexOf(batch.kind);
      let first = 0;
      await this.budget.inChunks(ids.length, (start, end) => {
        for (let row = start; row < end; row++) {
          if (ids[row + 1] === makeId(serialOf(ids[row]) + 1, tagOf(ids[row]))) continue;
          rows.append([number, position + first, kind, ids[first], row + 1 - first]);
          first = row + 1;
        }
      });
      position += ids.length;
    }
  }

  /** The rows that an earlier part of the commit left, and that this part replaces. */
  #recordOf(number: number): ColumnBuilder {
    const rows = new ColumnBuilder();
    for (const field of [HEADER, COUNTS, COUNTERS])
      rows.append(this.#before.tree('commits').first([number, field]) ?? []);
    return rows;
  }

  /** The rows were appended in the tree's order. */
  async #rewrite(
    name: LogTreeName,
    { removed, added }: Partial<Record<'removed' | 'added', ColumnBuilder>>,
  ): Promise<void> {
    const sorted = (rows?: ColumnBuilder): SortedRows => (rows ? SortedRows.presorted(rows.column()) : SortedRows.NONE);
    const root = await this.#writer.rewrite(this.#state.roots[name], sorted(removed), sorted(added));
    this.#state = { ...this.#state, roots: { ...this.#state.roots, [name]: root } };
  }
}

export function logEndOf(pending: PendingState, budget: Budget): LogEnd {
  const trees = new LogTrees(pending);
  const { oldest, latest } = trees.state;
  const lifetimes = trees.tree('lifetimes');
  const overlaps = async ({ inserted, updated, deleted }: Commit, changes: ChangeSet): Promise<boolean> => {
    let found = false;
    for (const batch of changes) {
      const isAdded = batch.kind === 'added';
      if ((isAdded ? deleted : inserted + updated) === 0) continue;
      const isTouched = (id: TermId): boolean =>
        isAdded ? lifetimes.first([id, latest]) !== undefined : trees.startOf(id) === latest;
      const ids = idsOf(batch);
      await budget.inChunks(ids.length, (start, end) => {
        found ||= ids.subarray(start, end).some(isTouched);
      });
    }
    return found;
  };
  return { oldest, latest, latestCommit: trees.commit(latest), overlaps };
}

/** The id of a commit's author or message, or 0 for none. */
export function internText(text: string | undefined, pending: PendingState): TermId {
  return text === undefined ? 0 : pending.intern(literal(text, COMMIT_TEXT));
}

/** The same statements in batches of `MAX_ROWS_AT_ONCE`, as each batch costs a rewrite of the trees. */
async function* regroup(batches: readonly StatementColumns[], budget: Budget): AsyncGenerator<StatementColumns> {
  let group = new StatementBuilder();
  for (const batch of batches) {
    for await (const part of inBatches(batch, budget)) {
      group.append(part);
      if (group.size < MAX_ROWS_AT_ONCE) continue;
      yield group.columns();
      group = new StatementBuilder();
    }
  }
  if (group.size > 0) yield group.columns();
}
