import { groupBy } from '../../core/runtime/collections.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Reader } from '../../kgsql/api.js';

/** Returns the same statements on every call, grouped by subject and within a subject by triple. */
export type Scan = () => AsyncIterable<readonly Statement[]>;

/** A graph up to this size is read by its index and sorted in memory, and a larger one is picked out of a scan. */
const SMALL_GRAPH = 20_000;

/** Scans one graph, where `null` is the default graph, or else all of them. */
export async function scanOf({ snapshot, budget }: Reader, graph: Term | null | undefined): Promise<Scan> {
  if (graph !== undefined) {
    const [page] = await snapshot.pageStatements([{ selector: { graph }, limit: SMALL_GRAPH }]);
    if (page.length < SMALL_GRAPH) {
      const statements = inScanOrder(page.map(({ statement }) => statement));
      return async function* () {
        yield statements;
      };
    }
  }
  return async function* (): AsyncIterable<Statement[]> {
    for await (const batch of snapshot.scan()) {
      if (budget.shouldPause()) await budget.pause();
      yield graph === undefined ? batch : batch.filter((statement) => statement.graph === graph);
    }
  };
}

/** Puts statements in the order that a `Scan` promises, and otherwise keeps the order in which they came. */
export function inScanOrder(statements: readonly Statement[]): Statement[] {
  return groups(statements, ({ subject }) => subject).flatMap((ofSubject) =>
    groups(ofSubject, ({ predicate, object }) => `${predicate} ${object}`).flat(),
  );
}

export function groups(
  statements: readonly Statement[],
  keyOf: (statement: Statement) => string | null,
): (readonly Statement[])[] {
  return statements.length === 1 ? [statements] : [...groupBy(statements, keyOf).values()];
}
