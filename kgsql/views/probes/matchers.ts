import { rowsWhere } from '../../../core/columns/columns.js';
import { rowSet } from '../../../core/columns/row-set.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../../storage/source.js';
import { columnOf, gatherRows, type Matcher, selectMatches, selectRows, valueAt, withWanted } from './probe.js';

/** Passes on to `next` only the probe's rows that pass the test. */
export async function* matchRows(probe: Probe, test: (row: number) => boolean, next: Matcher): AsyncIterable<Matches> {
  const rows = rowsWhere(probe.size, test);
  if (rows.length === probe.size) yield* next(probe);
  else if (rows.length > 0) yield* renumberRows(next(selectRows(probe, rows)), rows);
}

/** The matches whose term in one slot passes the test, which is applied before asking if the slot is given. */
export async function* matchWhere(
  probe: Probe,
  slot: Slot,
  test: (id: TermId) => boolean,
  next: Matcher,
): AsyncIterable<Matches> {
  const given = probe.given[slot];
  if (given !== undefined) {
    yield* matchRows(probe, (row) => test(valueAt(given, row)), next);
    return;
  }
  for await (const matches of next(withWanted(probe, slot))) {
    const column = columnOf(matches, slot);
    const kept = rowsWhere(matches.size, (index) => test(column[index]));
    if (kept.length > 0) yield kept.length === matches.size ? matches : selectMatches(matches, kept);
  }
}

/** Maps matches back to the original probe's rows, where row `n` of the derived probe came from row `origins[n]`. */
export async function* renumberRows(batches: AsyncIterable<Matches>, origins: Uint32Array): AsyncIterable<Matches> {
  for await (const matches of batches) yield { ...matches, rows: gatherRows(origins, matches.rows) };
}

/** Removes duplicates: a row matches each triple once, or once per graph or id if the probe mentions that slot. */
export async function* matchDistinct(probe: Probe, budget: Budget, next: Matcher): AsyncIterable<Matches> {
  const whole = probe.firstOnly ? probe : withWanted(probe, 'subject', 'predicate', 'object');
  const hasRows = probe.size > 1;
  const width = whole.wanted.length + Number(hasRows);
  const seen = rowSet(width, budget);
  try {
    for await (const matches of next(whole)) {
      const key = whole.wanted.map((slot) => columnOf(matches, slot));
      if (hasRows) key.push(new Float64Array(matches.rows));
      const fresh = seen.addNew(key, matches.size);
      const columns = Object.fromEntries(probe.wanted.map((slot) => [slot, matches.columns[slot]]));
      const answer = { ...matches, columns };
      if (fresh.length > 0) yield fresh.length === matches.size ? answer : selectMatches(answer, fresh);
      if (probe.firstOnly && probe.wanted.length === 0 && seen.size === probe.size) return;
      if (budget.shouldPause()) await budget.pause();
    }
  } finally {
    seen.release();
  }
}
