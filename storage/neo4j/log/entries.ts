import { isMintedId } from '../../../core/terms/minted-id.js';
import { iri, type Term } from '../../../core/terms/term.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import { type ChangeSet, idsOf } from '../../log/change-set.js';
import type { ChangeKind, LogEntry } from '../../log/commit-log.js';

/** A `KgsqlEntries` node holds this many of a commit's entries at most. */
export const ENTRIES_PER_NODE = 1000;

/** Statements that met one fate: an id and, if it is a minted one, those that were minted straight after it. */
type Run = [kind: ChangeKind, id: Term, length: number];

export interface EntriesNode {
  /** Of its first entry, within the commit. */
  readonly position: number;
  /** JSON. */
  readonly runs: string;
}

export function* encodeEntries(changes: ChangeSet, start: number, terms: TermTable): Generator<EntriesNode> {
  let runs: Run[] = [];
  let [position, size] = [start, 0];
  for (const batch of changes) {
    for (const id of idsOf(batch)) {
      const [term, last] = [terms.termOf(id), runs.at(-1)];
      if (last?.[0] === batch.kind && isMintedId(last[1]) && idAfter(last[1], last[2]) === term) last[2]++;
      else runs.push([batch.kind, term, 1]);
      if (++size < ENTRIES_PER_NODE) continue;
      yield { position, runs: JSON.stringify(runs) };
      [runs, position, size] = [[], position + size, 0];
    }
  }
  if (size > 0) yield { position, runs: JSON.stringify(runs) };
}

export function decodeEntries(runs: string, terms: TermTable): LogEntry[] {
  return (JSON.parse(runs) as Run[]).flatMap(([kind, id, length]) =>
    Array.from({ length }, (_, step) => ({ kind, id: terms.idOf(step === 0 ? id : idAfter(id, step)) })),
  );
}

function idAfter(minted: Term, steps: number): Term {
  const serialStart = minted.lastIndexOf(':') + 1;
  return iri(minted.slice(0, serialStart) + (BigInt(minted.slice(serialStart)) + BigInt(steps)));
}
