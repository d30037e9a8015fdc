import { setTimeout as sleep } from 'node:timers/promises';
import { Budget } from '../../../core/runtime/budget.js';
import { once } from '../../../core/runtime/collections.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import type { CommitLog, Revision } from '../../log/commit-log.js';
import { changesInLog, positionAfter } from '../../log/positions.js';
import { type ChangeTracker, comparePositions, type LogPosition } from '../../tracker.js';
import type { Runner } from '../connection/runner.js';
import { countStatements } from '../read/selectors.js';
import { readStoreNode, type StoreNode } from '../store-node.js';
import { decodeEntries } from './entries.js';

/** A reader does without derived indexes rather than wait longer than this for a writer. */
const MAX_WAIT_MS = 250;
/** The wait itself goes on for later readers, or a distant Neo4j would never answer in time. */
const MAX_LOCK_WAIT_MS = 10_000;

const ENTRIES = `UNWIND range($from, $to) AS commit
  MATCH (entries:KgsqlEntries) USING INDEX SEEK entries:KgsqlEntries(commit, position)
  WHERE entries.commit = commit AND entries.position >= CASE commit WHEN $from THEN $start ELSE 0 END
  RETURN entries.runs`;

/**
 * What the readers of one store share. Neo4j shows a commit piece by piece, and an index that was derived from half of
 * one would stay wrong. So a position counts only once its writer is known to have finished.
 */
export class Tracking {
  caches = new DictionaryCaches();
  whole: LogPosition | undefined;

  #waiting: Promise<boolean> | undefined;

  constructor(private readonly awaitWriter: (budget: Budget) => Promise<void>) {}

  isWhole(position: LogPosition): boolean {
    return this.whole !== undefined && comparePositions(position, this.whole) <= 0;
  }

  /** Whether the commit at a position that was just read is whole by now. Readers share one wait at a time. */
  async awaitWhole(position: LogPosition): Promise<boolean> {
    while (!this.isWhole(position)) {
      this.#waiting ??= this.#wait(position);
      if (!(await this.#waiting)) return false;
    }
    return true;
  }

  noteWhole(position: LogPosition): void {
    if (!this.isWhole(position)) this.whole = position;
  }

  reset(): void {
    this.caches = new DictionaryCaches();
    this.whole = undefined;
  }

  async #wait(position: LogPosition): Promise<boolean> {
    try {
      await this.awaitWriter(new Budget({ ...DEFAULT_LIMITS, timeout: MAX_LOCK_WAIT_MS }));
      this.noteWhole(position);
      return true;
    } catch (error) {
      // An account that may only read is refused the lock, for example.
      if (error instanceof KgsqlError) return false;
      throw error;
    } finally {
      this.#waiting = undefined;
    }
  }
}

export class Neo4jTracker implements ChangeTracker {
  /** Any read of the store's node gives the position, which saves a round trip. */
  #read: Promise<StoreNode | undefined> | undefined;
  readonly #wholeAtStart: LogPosition | undefined;
  readonly caches: DictionaryCaches;

  constructor(
    private readonly tracking: Tracking,
    private readonly runner: Runner,
    private readonly terms: TermTable,
    private readonly log: CommitLog,
    private readonly budget: Budget,
  ) {
    this.#wholeAtStart = tracking.whole;
    this.caches = tracking.caches;
  }

  readStoreNode(): Promise<StoreNode | undefined> {
    this.#read = readStoreNode(this.runner);
    return this.#read;
  }

  readonly position = once(async (): Promise<LogPosition | undefined> => {
    const { tracking } = this;
    const node = await (this.#read ?? this.readStoreNode());
    if (!node || node.format === 1) return undefined;
    const position = node.latestCommit ? positionAfter(node.latestCommit) : await this.#unrecorded(node);
    if (this.#wholeAtStart && comparePositions(position, this.#wholeAtStart) < 0) {
      // The log has gone backwards, so the database was restored or replaced.
      if (this.caches === tracking.caches) tracking.reset();
      return undefined;
    }
    if (tracking.isWhole(position)) return position;
    const isWhole = Promise.race([tracking.awaitWhole(position), sleep(MAX_WAIT_MS, false, { ref: false })]);
    return (await this.budget.race(isWhole)) ? position : undefined;
  });

  changesBetween(from: LogPosition, to: LogPosition, limit: number): Promise<Revision[] | undefined> {
    return changesInLog(this.log, () => this.#entries(from, to), { from, to, limit });
  }

  async #unrecorded({ latest = 0 }: StoreNode): Promise<LogPosition> {
    const [size] = await countStatements(this.runner, [{}]);
    return { commit: latest, time: 0, size };
  }

  /** Each part of a commit starts a node of its own, so a position never lies within one. */
  async #entries(from: LogPosition, to: LogPosition): Promise<TermId[]> {
    const parameters = { from: BigInt(from.commit), start: BigInt(from.size), to: BigInt(to.commit) };
    const nodes = await this.runner.all<[string]>({ text: ENTRIES, parameters });
    return nodes.flatMap(([runs]) => decodeEntries(runs, this.terms).map(({ id }) => id));
  }
}
