import type { Budget } from '../../core/runtime/budget.js';
import { unique } from '../../core/runtime/collections.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Statement } from '../../core/terms/statement.js';
import { isLiteral, type Term } from '../../core/terms/term.js';
import {
  addCounts,
  type Commit,
  type CommitHeader,
  type CommitLog,
  type Counts,
  type LogBounds,
  NO_COUNTS,
  sizeOf,
} from '../../storage/log/commit-log.js';
import {
  decodeTransition,
  kindOf,
  type LoggedChange,
  type Transition,
  transitionAt,
} from '../../storage/log/transition.js';
import { BATCH_SIZE } from '../../storage/source.js';
import type { GraphReader } from '../../storage/store.js';
import { checkChangesKept, checkKept } from './as-of.js';
import { type CommitRange, transitionsAbout } from './node-history.js';

const BYTES_PER_CHANGE = 400;
/** Each level of annotations costs a call to the store, and a chain of them may be as long as its commit. */
const MAX_DELETED_DEPTH = 16;

/** A change, with its place among those of its commit. */
export type PlacedChange = LoggedChange & { readonly position: number };

/** A commit as a reader is shown it. It has its counts if they were at hand. */
export type ShownCommit = CommitHeader & Partial<Counts>;

/** The commit log of a graph, in terms. It ends at the commit that was the latest when it was opened. */
export class History {
  readonly #counts = new Map<number, Promise<Counts>>();

  private constructor(
    private readonly graph: GraphReader,
    readonly bounds: LogBounds,
    private readonly budget: Budget,
  ) {}

  static async open(graph: GraphReader, budget: Budget): Promise<History> {
    return new History(graph, await graph.log.bounds(), budget);
  }

  /** The reader is under access rules. */
  get hidesChanges(): boolean {
    return this.graph.log.whole !== undefined;
  }

  /** `undefined` for commit 0 and for one that is yet to come. One that has been dropped is `BAD_INPUT`. */
  async commits(numbers: readonly number[]): Promise<(Commit | undefined)[]> {
    const made = numbers.filter((number) => number > 0 && number <= this.bounds.latest);
    for (const number of made) checkKept(number, this.bounds);
    const commits = made.length > 0 ? await this.#madeCommits(made) : [];
    const byNumber = new Map(made.map((number, index) => [number, commits[index]]));
    return numbers.map((number) => byNumber.get(number));
  }

  /** The commits of which the reader sees a change. Where the log hides some, their counts are left to `countsOf`. */
  async shownCommits(numbers: readonly number[]): Promise<(ShownCommit | undefined)[]> {
    const commits = await this.commits(numbers);
    if (!this.hidesChanges) return commits;
    const shown: (ShownCommit | undefined)[] = [];
    for (const commit of commits)
      shown.push(commit && (await this.#showsChange(commit)) ? headerOf(commit) : undefined);
    return shown;
  }

  /** What is left of a commit that may be shown, for a reader who is known to see a change of it. */
  shown(commit: Commit): ShownCommit {
    return this.hidesChanges ? headerOf(commit) : commit;
  }

  /** How many of the commit's changes the reader sees. */
  countsOf(commit: Commit): Promise<Counts> {
    const count = async (): Promise<Counts> => {
      let counts = NO_COUNTS;
      for await (const changes of this.allChanges(commit)) counts = addCounts(counts, countChanges(changes));
      return counts;
    };
    const counts = this.#counts.get(commit.number) ?? (this.hidesChanges ? count() : Promise.resolve(commit));
    this.#counts.set(commit.number, counts);
    return counts;
  }

  async #showsChange(commit: Commit): Promise<boolean> {
    if (commit.number === this.bounds.oldest) return false;
    for await (const changes of this.allChanges(commit)) if (changes.length > 0) return true;
    return false;
  }

  /** The commit's changes at the positions from `start` up to `end`, in the order of their writing. */
  async changes(commit: Commit, start: number, end: number): Promise<PlacedChange[]> {
    const transitions = await this.transitions(commit, start, end);
    return transitions.flatMap((transition, index) =>
      transition ? [{ ...decodeTransition(transition, this.graph.terms), position: start + index }] : [],
    );
  }

  /** All the commit's changes, in constant memory. */
  async *allChanges(commit: Commit): AsyncGenerator<PlacedChange[]> {
    for (let start = 0; start < sizeOf(commit); start += BATCH_SIZE) {
      if (this.budget.shouldPause()) await this.budget.pause();
      yield await this.changes(commit, start, start + BATCH_SIZE);
    }
  }

  /** As `changes`, not decoded. There is a gap where the log does not show a change's revisions. */
  async transitions(commit: Commit, start: number, end: number): Promise<(Transition | undefined)[]> {
    checkChangesKept(commit.number, this.bounds);
    const limit = Math.min(end, sizeOf(commit)) - start;
    if (limit <= 0) return [];
    const read = async (log: CommitLog): Promise<{ transitions: (Transition | undefined)[]; isWhole: boolean }> => {
      const entries = await log.entries(commit.number, start, limit);
      const ids = Float64Array.from(entries, ({ id }) => id);
      const revisions = await log.revisionsOf(ids, commit.number - 1, commit.number);
      const transitions = revisions.map((list) => transitionAt(commit.number, list));
      const isAsListed = transitions.every((found, index) => found && kindOf(found) === entries[index].kind);
      return { transitions, isWhole: isAsListed && entries.length === limit };
    };
    const { log } = this.graph;
    if (!log.awaitWriter) return (await read(log)).transitions;
    // A gap may be a change that is still being written, which only the whole log can tell from a hidden one.
    const first = await read(log.whole ?? log);
    if (!first.isWhole) await log.awaitWriter();
    return (first.isWhole && !log.whole ? first : await read(log)).transitions;
  }

  /** By id, the deleted statements among some of a commit's changes, and those deleted with them that they are about. */
  async deletedWith(commit: Commit, changes: readonly LoggedChange[]): Promise<Map<Term, Statement>> {
    const { log, terms } = this.graph;
    const deleted = new Map<Term, Statement>();
    for (let [level, depth] = [changes, 0]; level.length > 0; depth++) {
      const statements = level.filter(({ kind }) => kind === 'deleted').map(({ statement }) => statement);
      for (const statement of statements) deleted.set(statement.id, statement);
      const ends = unique(statements.flatMap(({ subject, object }) => [subject, object]));
      const sought = ends.filter((term) => !isLiteral(term) && !deleted.has(term));
      if (sought.length === 0 || deleted.size === commit.deleted || depth === MAX_DELETED_DEPTH) break;
      const ids = Float64Array.from(sought, (term) => terms.idOf(term));
      level = (await log.revisionsOf(ids, commit.number - 1, commit.number))
        .flatMap((revisions) => transitionAt(commit.number, revisions) ?? [])
        .map((transition) => decodeTransition(transition, terms));
    }
    return deleted;
  }

  /**
   * For each node, the changes to its statements and to their annotations at any depth, and a statement's own too.
   * Newest first, and within a commit by id.
   */
  async about(nodes: readonly Term[], commits: CommitRange = this.#allCommits): Promise<LoggedChange[][]> {
    checkKept(commits.after, this.bounds);
    const histories: LoggedChange[][] = [];
    for (const transitions of await this.#transitionsAbout(nodes, commits)) {
      this.budget.reserve(transitions.length * BYTES_PER_CHANGE);
      const changes: LoggedChange[] = [];
      await this.budget.inChunks(transitions.length, (start, end) => {
        for (const transition of transitions.slice(start, end))
          changes.push(decodeTransition(transition, this.graph.terms));
      });
      histories.push(changes.sort(newestFirst));
    }
    return histories;
  }

  /** For each node, the last commit in its history, or else the oldest that is kept. So it never goes back. */
  async lastCommitsAbout(nodes: readonly Term[]): Promise<number[]> {
    const { oldest } = this.bounds;
    const histories = await this.#transitionsAbout(nodes, this.#allCommits);
    return histories.map((transitions) => transitions.reduce((last, { commit }) => Math.max(last, commit), oldest));
  }

  /** On a store without snapshots, the bounds may name a commit before its record can be found. */
  async #madeCommits(numbers: readonly number[]): Promise<(Commit | undefined)[]> {
    const { log } = this.graph;
    let commits = await log.commits(numbers);
    if (commits.includes(undefined) && log.awaitWriter) {
      await log.awaitWriter();
      commits = await log.commits(numbers);
    }
    const missing = numbers.find((_, index) => !commits[index]);
    if (missing === undefined) return commits;
    checkKept(missing, await log.bounds());
    throw new KgsqlError('STORE_UNAVAILABLE', `Commit ${missing} is missing from the log. Run kgsql check.`);
  }

  get #allCommits(): CommitRange {
    return { after: this.bounds.oldest, latest: this.bounds.latest };
  }

  #transitionsAbout(nodes: readonly Term[], commits: CommitRange): Promise<Transition[][]> {
    const ids = nodes.map((node) => this.graph.terms.idOf(node));
    return transitionsAbout(ids, commits, this.graph, this.budget);
  }
}

export function countChanges(changes: readonly LoggedChange[]): Counts {
  const count = (wanted: LoggedChange['kind']): number => changes.filter(({ kind }) => kind === wanted).length;
  return { inserted: count('added'), updated: count('changed'), deleted: count('deleted') };
}

function headerOf({ number, time, author, message }: Commit): CommitHeader {
  return { number, time, author, message };
}

/** What places a change in a node's history. */
export interface HistoryPlace {
  readonly commit: number;
  readonly statement: { readonly id: Term };
}

export function newestFirst(a: HistoryPlace, b: HistoryPlace): number {
  return b.commit - a.commit || Number(a.statement.id > b.statement.id) - Number(a.statement.id < b.statement.id);
}
