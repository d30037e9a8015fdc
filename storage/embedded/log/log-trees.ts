import { textOf } from '../../../core/terms/term.js';
import { makeId, serialOf, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { CHANGE_KINDS, type Commit, type LogEntry, type Revision } from '../../log/commit-log.js';
import { Tree } from '../btree/tree.js';
import { treeOf, type Version } from '../read/version.js';
import {
  COUNTERS,
  COUNTS,
  type Counters,
  FIRST_ENTRY,
  HEADER,
  type LogState,
  type LogTreeName,
  wasIssued,
} from './layout.js';

/** Before its first commit a store has no counters on record, and all that it holds belongs to commit 0. */
const ALL_ISSUED: Counters = { nextMinted: Infinity, nextTerm: Infinity };

/** Reads the rows that `layout.ts` describes, in one version of the store. */
export class LogTrees {
  readonly state: LogState;
  /** Ids come in runs, so the commit that issued the last one has likely issued the next. */
  #lastIssuer = { commit: 0, before: ALL_ISSUED, after: ALL_ISSUED };

  constructor(private readonly version: Version) {
    this.state = version.state.log;
  }

  tree(name: LogTreeName): Tree {
    return new Tree(this.version, this.state.roots[name]);
  }

  commit(number: number): Commit | undefined {
    const header = this.tree('commits').first([number, HEADER]);
    const counts = this.tree('commits').first([number, COUNTS]);
    if (!header || !counts) return undefined;
    const [, , time, author, message] = header;
    const [, , inserted, updated, deleted] = counts;
    return { number, time, author: this.#text(author), message: this.#text(message), inserted, updated, deleted };
  }

  counters(commit: number): Counters {
    const row = this.tree('commits').first([commit, COUNTERS]);
    return row ? { nextMinted: row[2], nextTerm: row[3] } : ALL_ISSUED;
  }

  *entries(commit: number, start: number): Generator<LogEntry> {
    const tree = this.tree('commits');
    const runsUpToStart = tree.rank([commit, FIRST_ENTRY + start + 1]) - tree.rank([commit, FIRST_ENTRY]);
    if (runsUpToStart === 0) return;
    const firstRun = tree.rowAt(tree.rank([commit, FIRST_ENTRY]) + runsUpToStart - 1);
    for (const [, position, kind, id, length] of tree.rows([commit], [commit, firstRun[1]])) {
      for (let step = Math.max(0, FIRST_ENTRY + start - position); step < length; step++) {
        yield { kind: CHANGE_KINDS[kind], id: makeId(serialOf(id) + step, tagOf(id)) };
      }
    }
  }

  /** The commit that began a present statement. */
  startOf(id: TermId): number {
    return this.tree('starts').first([id])?.[1] ?? this.#issuerOf(id);
  }

  /** The revisions of a statement that held after the commit, or as of it, and have ended. Oldest first. */
  *endedRevisions(id: TermId, commit: number): Generator<Revision> {
    for (const [, until, since, graph] of this.tree('lifetimes').rows([id], [id, commit + 1])) {
      const [, , subject, predicate, object] = this.tree('triples').first([id, until]) as Float64Array;
      yield { subject, predicate, object, graph, id, since, until };
    }
  }

  presentRevision(id: TermId): Revision | undefined {
    const row = treeOf(this.version, 'id').first([id]);
    if (!row) return undefined;
    const [, subject, predicate, object, graph] = row;
    return { subject, predicate, object, graph, id, since: this.startOf(id), until: Infinity };
  }

  #issuerOf(id: TermId): number {
    const last = this.#lastIssuer;
    if (wasIssued(id, last.after) && !wasIssued(id, last.before)) return last.commit;
    // One past the latest is the commit that this transaction is about to make.
    let [low, high] = [this.state.oldest, this.state.latest + 1];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (wasIssued(id, this.counters(middle))) high = middle;
      else low = middle + 1;
    }
    const before = low === this.state.oldest ? { nextMinted: 0, nextTerm: 0 } : this.counters(low - 1);
    this.#lastIssuer = { commit: low, before, after: this.counters(low) };
    return low;
  }

  #text(id: TermId): string | undefined {
    return id === 0 ? undefined : textOf(this.version.termAt(serialOf(id)));
  }
}
