import { SLOTS } from '../../../core/terms/statement.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import type { ChangeSet } from '../../log/change-set.js';
import type { Commit } from '../../log/commit-log.js';
import type { Runner } from '../connection/runner.js';
import { keyOfId } from '../keys.js';
import { FORMAT_VERSION } from '../layout.js';
import { seekTerm } from '../read/seek.js';
import { STORE_NODE } from '../store-node.js';
import { inBatches } from '../write/writes.js';
import { encodeEntries } from './entries.js';

/**
 * A statement's node keeps its `since` through the transaction's removals, so that it can be copied here. A revision
 * that an earlier part of the same commit wrote held as of no commit, and is not kept.
 */
const END_REVISIONS = `UNWIND $in.statements AS parts
  ${seekTerm('s', 'parts[4]')}
  WITH parts, s, coalesce(s.since, 0) AS since
  SET s.since = CASE WHEN s:KgsqlStatement THEN $number END
  WITH parts, since WHERE since < $number
  CREATE (:KgsqlFormer {subject: parts[0], predicate: parts[1], object: parts[2], graph: parts[3], key: parts[4],
    since: since, until: $number})`;

/** For ids that the transaction both added and removed. */
const FORGET_STARTS = `UNWIND $in.keys AS key ${seekTerm('s', 'key')} WITH s WHERE NOT s:KgsqlStatement REMOVE s.since`;

const WRITE_COMMIT = `MATCH ${STORE_NODE} SET store += $in.store
  FOREACH (record IN $in.records | MERGE (commit:KgsqlCommit {number: $number}) SET commit += record)
  FOREACH (entries IN $in.entries | CREATE (:KgsqlEntries {commit: $number, position: entries.position, runs: entries.runs}))`;

export interface CommitRecord {
  readonly commit: Commit;
  readonly changes: ChangeSet;
  /** How many entries the commit's earlier parts have. */
  readonly start: number;
  readonly isBase: boolean;
}

/** Adds a commit, or a further part of the latest, to the log. The first one turns a store of format 1 into format 2. */
export async function record(runner: Runner, terms: TermTable, part: CommitRecord): Promise<void> {
  const { commit, changes, start, isBase } = part;
  const number = BigInt(commit.number);
  const ended = changes.flatMap(({ before }) =>
    Array.from(before.id, (_, row) => SLOTS.map((slot) => keyOfId(terms, before[slot][row]) || null)),
  );
  for (const statements of inBatches(ended)) {
    await runner.all({ text: END_REVISIONS, parameters: { in: { statements }, number } });
  }
  const entries = Array.from(isBase ? [] : encodeEntries(changes, start, terms), ({ position, runs }) => ({
    position: BigInt(position),
    runs,
  }));
  const store = { format: BigInt(FORMAT_VERSION), latest: number, ...(isBase && { oldest: number }) };
  const records = commit.number === 0 ? [] : [propertiesOf(commit)];
  await runner.all({ text: WRITE_COMMIT, parameters: { in: { store, records, entries }, number } });
}

export async function forgetStarts(runner: Runner, candidates: readonly string[]): Promise<void> {
  for (const keys of inBatches(candidates)) await runner.all({ text: FORGET_STARTS, parameters: { in: { keys } } });
}

function propertiesOf({ time, author, message, inserted, updated, deleted }: Commit): Record<string, unknown> {
  return {
    time: BigInt(time),
    author: author ?? null,
    message: message ?? null,
    inserted: BigInt(inserted),
    updated: BigInt(updated),
    deleted: BigInt(deleted),
  };
}
