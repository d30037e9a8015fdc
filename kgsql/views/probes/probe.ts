import { newRowNumbers } from '../../../core/columns/allocate.js';
import { gather } from '../../../core/columns/columns.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../../storage/source.js';

// Helpers for views, which answer a probe by rewriting it into other probes and transforming their matches.

/** Answers probes as a source does, though it may repeat a match and give more columns than were wanted. */
export type Matcher = (probe: Probe) => AsyncIterable<Matches>;

/** What a probe knows of one slot. */
export type Given = TermId | Column;

export function valueAt(given: Given, row: number): TermId {
  return typeof given === 'number' ? given : given[row];
}

export function columnOf(matches: Matches, slot: Slot): Column {
  return matches.columns[slot] as Column;
}

/** What each match has in a slot that the probe gave or wanted. */
export function slotOf(matches: Matches, probe: Probe, slot: Slot): Column {
  const given = probe.given[slot];
  if (given === undefined) return columnOf(matches, slot);
  const column = new Float64Array(matches.size);
  for (let index = 0; index < matches.size; index++) column[index] = valueAt(given, matches.rows[index]);
  return column;
}

export function mentions(probe: Probe, slot: Slot): boolean {
  return probe.given[slot] !== undefined || probe.wanted.includes(slot);
}

export function withoutSlot(probe: Probe, slot: Slot): Probe {
  const { [slot]: _dropped, ...given } = probe.given;
  return { ...probe, given, wanted: probe.wanted.filter((other) => other !== slot) };
}

export function withGiven(probe: Probe, slot: Slot, value: Given): Probe {
  return { ...withoutSlot(probe, slot), given: { ...probe.given, [slot]: value } };
}

/** Also asks for those of the slots that are not given. */
export function withWanted(probe: Probe, ...slots: Slot[]): Probe {
  return { ...probe, wanted: [...probe.wanted, ...slots.filter((slot) => !mentions(probe, slot))] };
}

/** A probe of the given rows only. A row may be listed more than once. */
export function selectRows(probe: Probe, rows: Uint32Array): Probe {
  const given = mapSlots(probe.given, (value) => (typeof value === 'number' ? value : gather(value, rows)));
  return { ...probe, size: rows.length, given };
}

/** The matches at the given indexes. An index may be listed more than once. */
export function selectMatches(matches: Matches, indexes: Uint32Array): Matches {
  return {
    size: indexes.length,
    rows: gatherRows(matches.rows, indexes),
    columns: mapSlots(matches.columns, (column) => gather(column, indexes)),
  };
}

/** The matches with only the given slots, and only at `indexes`, which ascend. */
export function projectMatches(matches: Matches, slots: readonly Slot[], indexes?: Uint32Array): Matches {
  const projected = { ...matches, columns: Object.fromEntries(slots.map((slot) => [slot, matches.columns[slot]])) };
  return indexes && indexes.length < matches.size ? selectMatches(projected, indexes) : projected;
}

export function gatherRows(rows: Uint32Array, indexes: Uint32Array): Uint32Array {
  const gathered = newRowNumbers(indexes.length);
  for (let index = 0; index < indexes.length; index++) gathered[index] = rows[indexes[index]];
  return gathered;
}

export function withColumn(matches: Matches, slot: Slot, column: Column): Matches {
  return { ...matches, columns: { ...matches.columns, [slot]: column } };
}

export function mapSlots<From, To>(
  slots: Readonly<Partial<Record<Slot, From>>>,
  convert: (value: From) => To,
): Partial<Record<Slot, To>> {
  const converted: Partial<Record<Slot, To>> = {};
  for (const slot of Object.keys(slots) as Slot[]) {
    const value = slots[slot];
    if (value !== undefined) converted[slot] = convert(value);
  }
  return converted;
}
