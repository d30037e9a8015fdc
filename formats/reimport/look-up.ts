import { decodeStatements } from '../../core/columns/statement-columns.js';
import type { Slot, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import type { Reader } from '../../kgsql/api.js';
import { findStatements } from '../../storage/find-statements.js';

/** Runs `work` on a snapshot of its own, so that the terms which it looks up are let go afterwards. */
export type WithReader = <T>(work: (reader: Reader) => Promise<T>) => Promise<T>;

export const CONTENT = ['subject', 'predicate', 'object', 'graph'] as const;

/** For each pattern, the stored statements that have the same terms in these slots. */
export async function lookUp<Given extends Slot>(
  { snapshot }: Reader,
  patterns: readonly { readonly [slot in Given]?: Term | null | undefined }[],
  slots: readonly Given[],
): Promise<Statement[][]> {
  const { terms } = snapshot;
  const columnOf = (slot: Given): Float64Array =>
    Float64Array.from(patterns, ({ [slot]: term }) => (term ? terms.idOf(term) : DEFAULT_GRAPH));
  const found = patterns.map((): Statement[] => []);
  const given = Object.fromEntries(slots.map((slot) => [slot, columnOf(slot)]));
  for await (const { rows, statements } of findStatements(snapshot, given)) {
    for (const [index, statement] of decodeStatements(statements, terms).entries()) found[rows[index]].push(statement);
  }
  return found;
}
