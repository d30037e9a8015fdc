import { isBlankNode, type Term } from '../../core/terms/term.js';
import { FingerprintMap } from '../fingerprints.js';
import { contentOf } from '../reimport/earlier-statements.js';
import { CONTENT, lookUp, type WithReader } from '../reimport/look-up.js';
import { type StagedStatement, unpack } from '../staging/statement-spool.js';
import type { ImportChanges, StoreCounts } from './store-staged.js';

/** The sample has this many edges with ids, this many other subjects, and this many removals. */
const SAMPLE_ROWS = 3;
const MAX_SAMPLE_SIZE = 40;

export interface SampleChange {
  readonly kind: 'added' | 'changed' | 'removed';
  readonly statement: StagedStatement;
}

/** What storing the changes would do, and the first few of them. It only reads. */
export async function preview(
  changes: ImportChanges,
  withReader: WithReader,
): Promise<StoreCounts & { sample: SampleChange[] }> {
  const sample = new Sample();
  /** The statements that will be gone or different, which then prove nothing about a triple. */
  const outdated = new FingerprintMap();
  const written = new FingerprintMap();
  for (const chunk of changes.removals?.chunks() ?? []) {
    for (const statement of unpack(chunk)) {
      outdated.add([statement.id as Term], 0);
      sample.offer('removed', statement);
    }
  }
  const counts = { inserted: 0, replaced: 0, removed: outdated.size, resumedAfter: 0 };
  for (const chunk of changes.chunks()) {
    const statements = unpack(chunk);
    const slots = statements[0]?.id ? (['id'] as const) : CONTENT;
    const found = await withReader((reader) => lookUp(reader, statements, slots));
    for (const [index, statement] of statements.entries()) {
      const isRepeat = written.add(contentOf(statement), 0) !== undefined && !statement.id;
      const stored = found[index].find(({ id }) => outdated.get([id]) === undefined);
      if (isRepeat || (stored && CONTENT.every((slot) => stored[slot] === statement[slot]))) continue;
      if (stored) outdated.add([stored.id], 0);
      counts[stored ? 'replaced' : 'inserted']++;
      sample.offer(stored ? 'changed' : 'added', statement);
    }
  }
  return { ...counts, sample: sample.changes() };
}

/** Keeps the first few rows. A row is an edge with its annotations, or the statements of one subject. */
class Sample {
  readonly #rows = new Map<string, SampleChange[]>();
  readonly #rowsOfKind = new Map<string, number>();

  offer(kind: SampleChange['kind'], statement: StagedStatement): void {
    const isEdge = kind === 'added' && statement.id !== undefined;
    const key = `${kind} ${isEdge ? statement.id : statement.subject}`;
    const group = isEdge ? 'edge' : kind;
    const rows = this.#rowsOfKind.get(group) ?? 0;
    const mayAnnotateEdge = group === 'added' && this.#rowsOfKind.has('edge') && isBlankNode(statement.subject);
    if (!this.#rows.has(key) && rows < SAMPLE_ROWS && !mayAnnotateEdge) {
      this.#rows.set(key, []);
      this.#rowsOfKind.set(group, rows + 1);
    }
    const row = this.#rows.get(key);
    if (row && row.length < MAX_SAMPLE_SIZE) row.push({ kind, statement });
  }

  changes(): SampleChange[] {
    return [...this.#rows.values()].flat().slice(0, MAX_SAMPLE_SIZE);
  }
}
