import { gather, keyAt } from '../../../core/columns/columns.js';
import { append } from '../../../core/runtime/collections.js';
import { SLOTS } from '../../../core/terms/statement.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE, type ConstantPattern, type Matches, type Probe } from '../../../storage/source.js';
import { columnOf, type Matcher, projectMatches, selectMatches, withColumn } from './probe.js';

/** The subjects are tried in growing steps, since the first few often answer a LIMIT or an EXISTS. */
const FIRST_STEP = 64;

export function constantsIn({ given }: Probe): ConstantPattern {
  return Object.fromEntries(Object.entries(given).filter(([, value]) => typeof value === 'number'));
}

/**
 * Answers a probe that gives no subject from the statements of these subjects alone. It asks about the subjects and
 * the probe's constants, and joins what it finds with the probe's columns.
 */
export async function* matchAmongSubjects(probe: Probe, subjects: Column, next: Matcher): AsyncIterable<Matches> {
  const constants = constantsIn(probe);
  const joined = SLOTS.filter((slot) => typeof probe.given[slot] === 'object');
  const wanted = [...probe.wanted.filter((slot) => slot !== 'subject'), ...joined];
  const firstOnly = joined.length === 0 && (probe.firstOnly ?? false);
  const rowsByKey = new Map<TermId | string, number[]>();
  const keys = joined.map((slot) => probe.given[slot] as Column);
  for (let row = 0; row < probe.size; row++) append(rowsByKey, keyAt(keys, row), row);

  for (
    let [start, step] = [0, FIRST_STEP];
    start < subjects.length;
    start += step, step = Math.min(step * 8, BATCH_SIZE)
  ) {
    const subject = subjects.subarray(start, start + step);
    for await (const found of next({
      ...probe,
      size: subject.length,
      given: { ...constants, subject },
      wanted,
      firstOnly,
    })) {
      const matches = projectMatches(withColumn(found, 'subject', gather(subject, found.rows)), probe.wanted);
      const foundKeys = joined.map((slot) => columnOf(found, slot));
      let [indexes, rows]: number[][] = [[], []];
      for (let index = 0; index < found.size; index++) {
        const key = keyAt(foundKeys, index);
        for (const row of rowsByKey.get(key) ?? []) {
          indexes.push(index);
          rows.push(row);
        }
        if (probe.firstOnly) rowsByKey.delete(key);
        if (rows.length === 0 || (rows.length < BATCH_SIZE && index < found.size - 1)) continue;
        yield { ...selectMatches(matches, Uint32Array.from(indexes)), rows: Uint32Array.from(rows) };
        [indexes, rows] = [[], []];
      }
      if (rowsByKey.size === 0) return;
    }
  }
}
