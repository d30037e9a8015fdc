import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type StatementColumns } from '../../../core/terms/statement.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import type { CommitLog } from '../../../storage/log/commit-log.js';
import { ALL_GRAPHS, type Roles } from '../../../storage/source.js';
import type { StatementIndex } from '../../../storage/statement-index.js';
import type { GraphReader } from '../../../storage/store.js';
import { FilteredIndex } from '../indexes/filtered.js';
import { graphOver } from '../indexes/graph-over.js';
import { MergedIndex } from '../indexes/merged.js';
import type { StatementFilter } from '../indexes/statement-filter.js';

/**
 * The graph as a commit left it: the present without what began later, and with what has ended since. The words and
 * the datatypes of ended statements stay in the store as long as they do, and prefixes have no history.
 */
export async function pastOf(graph: GraphReader, commit: number, budget: Budget): Promise<GraphReader> {
  const { log } = graph;
  // Before its first commit a store has no other state, and in format 1 it has no log to ask.
  if (commit === 0 && (await log.bounds()).latest === 0) return graph;
  const former = log.former(commit, commit);
  const unchanged: StatementFilter = { slots: ['id'], keep: ({ id }) => log.unchangedSince(commit, id as Column) };
  const held: StatementFilter = { slots: SLOTS, keep: (columns) => log.heldAt(commit, columns as StatementColumns) };
  const statements = new MergedIndex(
    new FilteredIndex(graph, unchanged, budget),
    new FilteredIndex(former, held, budget),
    { comparator: log.comparator, mayOverlap: log.awaitWriter !== undefined },
    budget,
  );
  return graphOver(statements, {
    probeCost: graph.probeCost,
    rolesOf: (ids) => rolesIn(graph, former, ids),
    findByWord: (index, prefix) => graph.findByWord(index, prefix),
    // The stamps are those of the present shapes.
    settings: async (section) => (section === 'shapes' ? new Map() : graph.settings(section)),
    log: upTo(commit, log),
  });
}

async function rolesIn(graph: GraphReader, former: StatementIndex, ids: readonly TermId[]): Promise<Roles[]> {
  if (ids.length === 0) return [];
  const roles = await graph.rolesOf(ids);
  const given = { predicate: Float64Array.from(ids) };
  const probe = { size: ids.length, given, wanted: [], graphs: ALL_GRAPHS, distinct: false, firstOnly: true };
  for await (const { rows } of former.match(probe))
    for (const row of rows) roles[row] = { ...roles[row], predicate: true };
  return roles;
}

/** The log as it stood. Its readers stay within its bounds, so only those need to change. */
export function upTo(latest: number, log: CommitLog): CommitLog {
  return {
    whole: log.whole,
    comparator: log.comparator,
    bounds: async () => ({ ...(await log.bounds()), latest }),
    former: (from, to) => log.former(from, to),
    commits: (numbers) => log.commits(numbers),
    entries: (commit, start, limit) => log.entries(commit, start, limit),
    revisionsOf: (ids, from, to) => log.revisionsOf(ids, from, to),
    unchangedSince: (commit, ids) => log.unchangedSince(commit, ids),
    heldAt: (commit, statements) => log.heldAt(commit, statements),
    awaitWriter: log.awaitWriter,
  };
}
