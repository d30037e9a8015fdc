import { dropped, type LogBounds } from '../../log/commit-log.js';
import type { Query, Runner } from '../connection/runner.js';
import { readStoreNode } from '../store-node.js';

/** A compaction waits this long between moving the log's bounds and deleting what lies outside them. */
export const COMPACTION_GRACE_MS = 250;

/**
 * Neo4j has no snapshots, so a compaction can delete the history that a request is reading. This makes that an error,
 * where the request would otherwise miss rows. Bounds are good for the grace period, so most reads need no second query.
 */
export class Retention {
  #known = { oldest: 0, goodUntil: 0 };

  constructor(private readonly runner: Runner) {}

  async bounds(): Promise<LogBounds> {
    const goodUntil = performance.now() + COMPACTION_GRACE_MS;
    const { oldest = 0, latest = 0 } = (await readStoreNode(this.runner)) ?? {};
    this.#known = { oldest, goodUntil };
    return { oldest, latest };
  }

  /** A runner that hands on rows only once it is sure that the graph as of `commit` was still whole. */
  runnerAsOf(commit: number): Runner {
    const { runner } = this;
    const confirm = async (): Promise<void> => {
      const { oldest } = performance.now() < this.#known.goodUntil ? this.#known : await this.bounds();
      if (commit < oldest) throw dropped(`Commit ${commit}`, oldest);
    };
    return {
      async all<Row extends unknown[]>(query: Query): Promise<Row[]> {
        const rows = await runner.all<Row>(query);
        await confirm();
        return rows;
      },
      async *stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]> {
        for await (const rows of runner.stream<Row>(query)) {
          await confirm();
          yield rows;
        }
        await confirm();
      },
      close: () => runner.close(),
    };
  }
}
