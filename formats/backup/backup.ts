import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { RestoredChanges } from '../../kgsql/api.js';
import type { CommitHeader } from '../../storage/log/commit-log.js';
import { Spool } from '../staging/spool.js';

const CHANGES_PER_PART = 4096;

/** A commit of a backup, or the state that its history starts from. */
export interface BackupCommit extends CommitHeader {
  readonly isBase: boolean;
}

/** Some changes of one commit. A commit has at least one part. */
export interface BackupPart {
  readonly commit: BackupCommit;
  readonly size: number;
}

/** A backup with history that has been read and checked. Its statements wait in a spool. */
export class Backup {
  readonly prefixes = new Map<string, string>();
  readonly sources = new Map<string, string>();
  readonly parts: BackupPart[] = [];
  readonly #spool = new Spool<RestoredChanges>();
  #commit: BackupCommit | undefined;
  #deleted: Term[] = [];
  #written: Statement[] = [];
  size = 0;

  get lastCommit(): BackupCommit | undefined {
    return this.#commit;
  }

  begin(commit: BackupCommit): void {
    this.endPart();
    this.#commit = commit;
  }

  write(statement: Statement): void {
    this.#written.push(statement);
    this.#count();
  }

  delete(id: Term): void {
    // A part's deletions come before its writes.
    if (this.#written.length > 0) this.endPart();
    this.#deleted.push(id);
    this.#count();
  }

  endPart(): void {
    const size = this.#deleted.length + this.#written.length;
    if (!this.#commit || (size === 0 && this.parts.at(-1)?.commit === this.#commit)) return;
    this.#spool.add({ deleted: this.#deleted, written: this.#written });
    this.parts.push({ commit: this.#commit, size });
    [this.#deleted, this.#written] = [[], []];
  }

  *changes(start: number, end: number): Iterable<RestoredChanges> {
    for (let part = start; part < end; part++) yield this.#spool.at(part);
  }

  close(): void {
    this.#spool.close();
  }

  #count(): void {
    this.size++;
    if (this.#deleted.length + this.#written.length === CHANGES_PER_PART) this.endPart();
  }
}
