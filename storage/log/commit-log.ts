// The commit log, as both stores keep it.
//
// A statement's life is a series of revisions, each of which holds from one commit up to a later one. The latest
// revision is the statement in the indexes of the present, and the log adds only the number of the commit that began
// it. A revision that ends moves to a second set of indexes, `former`. A commit lists the ids that it touched, and
// what it did to one is read from the revisions on either side of it. So no statement is stored twice, and a query on
// the present never reads the log.

import { badInput, type KgsqlError } from '../../core/runtime/errors.js';
import type { Slot, Statement, StatementColumns } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Column, TermId } from '../../core/terms/term-id.js';
import type { StatementIndex } from '../statement-index.js';

export interface Counts {
  readonly inserted: number;
  readonly updated: number;
  readonly deleted: number;
}

export const NO_COUNTS: Counts = { inserted: 0, updated: 0, deleted: 0 };

export interface Authorship {
  readonly author?: string | undefined;
  readonly message?: string | undefined;
}

export interface CommitHeader extends Authorship {
  readonly number: number;
  /** In milliseconds since 1970. */
  readonly time: number;
}

export interface Commit extends CommitHeader, Counts {}

/** How a write is to be recorded. */
export interface CommitOptions extends Authorship {
  /** An earlier commit of the same import. The write becomes a further part of it if it can: see `nextCommit`. */
  readonly continues?: number | undefined;
  /** Restores a commit from a backup under its own number and time. A base is the state that the history starts from. */
  readonly restores?: { readonly number: number; readonly time: number; readonly isBase: boolean } | undefined;
}

export const CHANGE_KINDS = ['added', 'changed', 'deleted'] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

export type Change =
  | { readonly kind: 'added' | 'deleted'; readonly statement: Statement }
  | { readonly kind: 'changed'; readonly statement: Statement; readonly before: Statement };

/** The graph can be read as of any commit from `oldest` to `latest`. The changes of `oldest` itself are not kept. */
export interface LogBounds {
  readonly oldest: number;
  readonly latest: number;
}

export interface LogEntry {
  readonly kind: ChangeKind;
  readonly id: TermId;
}

/** What a statement said from the commit `since` up to, but without, the commit `until`. */
export interface Revision extends Readonly<Record<Slot, TermId>> {
  /** For a revision that is older than the log, some number up to its `oldest`. */
  readonly since: number;
  /** `Infinity` for a present statement. */
  readonly until: number;
}

/** The order of a store's pages, by which those of the present and those of `former` can be merged. */
export interface PageComparator {
  compareCursors(a: string, b: string): number;
  compareTerms(a: Term, b: Term): number;
}

export interface CommitLog {
  /**
   * Present on a log that hides some revisions from its reader: the log with all of them. Nothing from it may be shown,
   * and nor may the counts of this log's commits, which include the hidden changes.
   */
  readonly whole?: CommitLog | undefined;

  readonly comparator: PageComparator;

  /** An index of changed and deleted statements: at least those that were valid at some commit from `from` to `to`. */
  former(from: number, to: number): StatementIndex;

  bounds(): Promise<LogBounds>;

  /** Commit 0 has no record. */
  commits(numbers: readonly number[]): Promise<(Commit | undefined)[]>;

  /** The statements that a commit touched, each once, in the order of their writing, from position `start` on. */
  entries(commit: number, start: number, limit: number): Promise<LogEntry[]>;

  /** The revisions of each id that hold as of some commit from `from` to `to`, oldest first. */
  revisionsOf(ids: Column, from: number, to: number): Promise<Revision[][]>;

  /** Given the ids of present statements, the positions of those that have not been written since the commit. */
  unchangedSince(commit: number, ids: Column): Promise<Uint32Array>;

  /** Given statements from `former(commit, commit)`, the positions of those that held as of that commit. */
  heldAt(commit: number, statements: StatementColumns): Promise<Uint32Array>;

  /** Present on a store without snapshots, where a reader may meet half of a commit. Waits until that is whole. */
  readonly awaitWriter?: (() => Promise<void>) | undefined;
}

export function addCounts(a: Counts, b: Counts): Counts {
  return { inserted: a.inserted + b.inserted, updated: a.updated + b.updated, deleted: a.deleted + b.deleted };
}

export function sizeOf({ inserted, updated, deleted }: Counts): number {
  return inserted + updated + deleted;
}

export function holdsAt({ since, until }: Revision, commit: number): boolean {
  return since <= commit && commit < until;
}

export function dropped(what: string, oldest: number): KgsqlError {
  return badInput(`${what} has been dropped by kgsql compact. The oldest state that is kept is commit ${oldest}.`, {
    oldest,
  });
}
