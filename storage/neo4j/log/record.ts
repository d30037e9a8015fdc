import { SLOTS } from '../../../core/terms/statement.js';
import type { Column, TermTable } from '../../../core/terms/term-id.js';
import type { ChangeSet } from '../../log/change-set.js';
import type { Commit } from '../../log/commit-log.js';
import type { Runner } from '../connection/runner.js';
import { keyOfId } from '../keys.js';
import { FORMAT_VERSION, FORMER } from '../layout.js';
import { seek, seekTerm } from '../read/seek.js';
import { STORE_NODE } from '../store-node.js';
import { inBatches } from '../write/writes.js';
import { encodeEntries } from './entries.js';

/**
 * A statement's node keeps its `since` through the transaction's removals, so that it can be copied here. The base of a
 * restored backup has no past, so what it overwrites is not kept.
 */
const END_REVISIONS = `UNWIND $in.statements AS parts
  ${seekTerm('s', 'parts[4]')}
  WITH parts, s, s.since AS since
  SET s.since = CASE WHEN s:KgsqlStatement THEN $number END
  WITH parts, since WHERE since < $number
  CREATE (:KgsqlFormer {subject: parts[0], predicate: parts[1], object: parts[2], graph: parts[3], key: parts[4],
    since: since, until: $number})`;

/** For ids that the transaction left as it found them. A store that is still of format 1 so keeps no `since`. */
const FORGET_STARTS = `UNWIND $in.keys AS key ${seekTerm('s', 'key')} WITH s WHERE NOT s:KgsqlStatement OR s.since = 0 REMOVE s.since`;

const BEGAN_IN = `UNWIND $in.keys AS key ${seekTerm('s', 'key')} WITH s WHERE s.since = $number RETURN true LIMIT 1`;
const ENDED_IN = `UNWIND $in.keys AS key ${seek('s', { id: '= key' }, ['s.until = $number'], FORMER.byId)} RETURN true LIMIT 1`;
const SET_STARTS = `UNWIND $in.keys AS key ${seekTerm('s', 'key')} SET s.since = $number`;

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

/** Whether the commit has already added, changed or deleted one of these statements. */
export async function overlaps(runner: Runner, terms: TermTable, commit: Commit, changes: ChangeSet): Promise<boolean> {
  const findsAny = async (text: string, ids: readonly Column[]): Promise<boolean> => {
    for (const keys of inBatches(keysOf(ids, terms))) {
      const rows = await runner.all({ text, parameters: { in: { keys }, number: BigInt(commit.number) } });
      if (rows.length > 0) return true;
    }
    return false;
  };
  const ended = changes.map(({ before }) => before.id);
  if (commit.inserted + commit.updated > 0 && (await findsAny(BEGAN_IN, ended))) return true;
  return commit.deleted > 0 && findsAny(ENDED_IN, addedIds(changes));
}

/** New statements are written with the number that their commit expects. This corrects it. */
export async function renumber(runner: Runner, terms: TermTable, changes: ChangeSet, number: number): Promise<void> {
  for (const keys of inBatches(keysOf(addedIds(changes), terms)))
    await runner.all({ text: SET_STARTS, parameters: { in: { keys }, number: BigInt(number) } });
}

function addedIds(changes: ChangeSet): Column[] {
  return changes.filter(({ kind }) => kind === 'added').map(({ after }) => after.id);
}

function keysOf(columns: readonly Column[], terms: TermTable): string[] {
  return columns.flatMap((ids) => Array.from(ids, (id) => keyOfId(terms, id)));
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
