import { gather } from '../../core/columns/columns.js';
import { RowTable } from '../../core/columns/row-table.js';
import type { Budget } from '../../core/runtime/budget.js';
import { SLOTS, type Slot } from '../../core/terms/statement.js';
import type { Column } from '../../core/terms/term-id.js';
import { findStatements } from '../find-statements.js';
import { BATCH_SIZE } from '../source.js';
import type { StatementIndex } from '../statement-index.js';
import type { GraphReader } from '../store.js';
import { type Commit, type LogBounds, type Revision, sizeOf } from './commit-log.js';
import { kindOf, transitionAt } from './transition.js';

/** How many revisions began, and how many ended, after the oldest commit. */
interface Tally {
  began: number;
  ended: number;
}

/**
 * Checks that the commits are numbered with no gap, and that they and the statements tell the same story: each listed
 * change is in the revisions, and the revisions hold no other. The graph must not change meanwhile.
 */
export async function* logFaults(graph: GraphReader, budget: Budget): AsyncGenerator<string> {
  const bounds = await graph.log.bounds();
  if (bounds.latest === 0) return;
  const [listed, stored] = [
    { began: 0, ended: 0 },
    { began: 0, ended: 0 },
  ];
  let time = 0;
  for (let start = Math.max(1, bounds.oldest); start <= bounds.latest + 1; start += BATCH_SIZE) {
    const numbers = Array.from({ length: Math.min(BATCH_SIZE, bounds.latest + 2 - start) }, (_, step) => start + step);
    for (const [index, commit] of (await graph.log.commits(numbers)).entries()) {
      const number = numbers[index];
      if (number > bounds.latest) {
        if (commit) yield `Commit ${number} comes after the latest, ${bounds.latest}.`;
      } else if (commit) {
        if (commit.time < time) yield `Commit ${number} has an earlier time than the one before.`;
        time = commit.time;
        if (number > bounds.oldest) yield* commitFaults(commit, graph, listed, budget);
      } else yield `Commit ${number} is missing from the log.`;
    }
  }
  yield* revisionFaults(graph, bounds, stored, budget);
  if (listed.began !== stored.began)
    yield `The log writes ${listed.began} statements, but the store has ${stored.began}.`;
  if (listed.ended !== stored.ended) yield `The log replaces ${listed.ended} statements, but keeps ${stored.ended}.`;
}

async function* commitFaults(commit: Commit, graph: GraphReader, tally: Tally, budget: Budget): AsyncGenerator<string> {
  const { log, terms } = graph;
  const counts = { added: 0, changed: 0, deleted: 0 };
  const seen = new RowTable(1, budget);
  for (let start = 0; start <= sizeOf(commit); start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    const entries = await log.entries(commit.number, start, BATCH_SIZE);
    const ids = Float64Array.from(entries, ({ id }) => id);
    const revisions = await log.revisionsOf(ids, commit.number - 1, commit.number);
    for (const [row, { id, kind }] of entries.entries()) {
      counts[kind]++;
      const transition = transitionAt(commit.number, revisions[row]);
      if (seen.size > seen.add([ids], row)) yield `Commit ${commit.number} lists ${terms.termOf(id)} twice.`;
      else if (!transition || kindOf(transition) !== kind)
        yield `Commit ${commit.number} lists a change to ${terms.termOf(id)} that the store lacks.`;
      else {
        tally.began += Number(transition.after !== undefined);
        tally.ended += Number(transition.before !== undefined);
      }
    }
  }
  seen.release();
  if (counts.added !== commit.inserted || counts.changed !== commit.updated || counts.deleted !== commit.deleted)
    yield `Commit ${commit.number} has counts that disagree with its changes.`;
}

async function* revisionFaults(
  graph: GraphReader,
  bounds: LogBounds,
  tally: Tally,
  budget: Budget,
): AsyncGenerator<string> {
  const { log, terms } = graph;
  const former = log.former(bounds.oldest, bounds.latest);
  const seen = new RowTable(1, budget);
  for (const index of [graph, former]) {
    for await (const { statements } of findStatements(index, {})) {
      const ids = gather(statements.id, seen.addNew([statements.id], statements.id.length));
      const lists = await log.revisionsOf(ids, bounds.oldest, Number.MAX_SAFE_INTEGER);
      const ended = lists.flat().filter(({ until }) => until !== Infinity);
      tally.ended += ended.length;
      for (const [row, revisions] of lists.entries()) {
        tally.began += revisions.filter(({ since }) => since > bounds.oldest).length;
        if (!isSeries(revisions, bounds))
          yield `The revisions of ${terms.termOf(ids[row])} overlap, or outrun the log.`;
      }
      for (const { id } of await missingFrom(former, ended))
        yield `A former revision of ${terms.termOf(id)} is missing from an index.`;
    }
  }
  seen.release();
}

function isSeries(revisions: readonly Revision[], { latest }: LogBounds): boolean {
  return revisions.every(
    ({ since, until }, index) =>
      since < until && (until === Infinity ? since : until) <= latest && (revisions[index - 1]?.until ?? 0) <= since,
  );
}

async function missingFrom(index: StatementIndex, revisions: readonly Revision[]): Promise<Revision[]> {
  const column = (slot: Slot): Column => Float64Array.from(revisions, (revision) => revision[slot]);
  const found = new Set<number>();
  for await (const { rows } of findStatements(index, Object.fromEntries(SLOTS.map((slot) => [slot, column(slot)]))))
    for (const row of rows) found.add(row);
  return revisions.filter((_, row) => !found.has(row));
}
