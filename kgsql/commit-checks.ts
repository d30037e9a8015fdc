import type { ChangeSet } from '../storage/log/change-set.js';
import type { Reader, Writer } from './api.js';

/** A transaction whose work is done, and which is not yet recorded. */
export interface PendingCommit {
  /** Sees the whole graph as the commit would leave it, whatever the caller's view. It must change no statement. */
  readonly writer: Writer;
  /** The net changes, of which there is at least one. */
  readonly changes: ChangeSet;
  /** For a caller under access rules, the graph and the changes as they see them. An error may tell of nothing else. */
  readonly visible?: { readonly reader: Reader; readonly changes: ChangeSet } | undefined;
  /** The commit is replayed from a backup, and was checked when it was first made. */
  readonly isRestored: boolean;
}

/** Runs before each commit, by every route, while other writers wait. If it throws, nothing is written. */
export type CommitCheck = (commit: PendingCommit) => Promise<void>;
