import type { Budget } from '../../core/runtime/budget.js';
import type { Server } from './connection/server.js';
import { FORMAT_VERSION } from './layout.js';
import { countStatements } from './read/selectors.js';
import type { Statistics } from './read/statistics.js';
import { setUp, untimedRunner } from './set-up.js';
import { readStoreNode } from './store-node.js';

/** No database is stopped, restored and started again in less time than this. */
const MIN_RESTORE_MS = 2000;

/**
 * Neo4j does not tell its clients that a database was restored from a backup, or replaced by an empty one. But no query
 * succeeds while that happens, so the first request after any such gap checks what this process remembers.
 */
export class RestoreGuard {
  #isInDoubt = false;
  #checking: Promise<void> | undefined;
  #statements = 0;

  constructor(
    private readonly server: Server,
    private readonly statistics: Statistics,
    private readonly readOnly: boolean,
  ) {}

  async revalidate(budget: Budget): Promise<void> {
    this.#isInDoubt ||= this.server.silentMs >= MIN_RESTORE_MS;
    if (!this.#isInDoubt) return;
    budget.check();
    this.#checking ??= this.#check().finally(() => {
      this.#checking = undefined;
    });
    await budget.race(this.#checking);
  }

  async #check(): Promise<void> {
    await this.server.refreshBookmarks();
    const runner = untimedRunner(this.server, 'READ');
    const [storeNode, [statements]] = await Promise.all([readStoreNode(runner), countStatements(runner, [{}])]);
    // The store's node is made after the indexes of its format, so a backup that has it has those too.
    if (storeNode?.format !== FORMAT_VERSION) await setUp(this.server, this.readOnly);
    this.statistics.noteChanges(Math.abs(statements - this.#statements));
    this.#statements = statements;
    this.#isInDoubt = false;
  }
}
