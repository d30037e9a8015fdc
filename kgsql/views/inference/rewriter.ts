import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../../storage/source.js';
import { matchRows, renumberRows } from '../probes/matchers.js';
import { expandRows } from '../probes/pairs.js';
import {
  columnOf,
  type Given,
  type Matcher,
  selectMatches,
  selectRows,
  valueAt,
  withColumn,
  withGiven,
  withoutSlot,
  withWanted,
} from '../probes/probe.js';
import type { Implication } from './implication.js';

type Renaming = Readonly<Partial<Record<Slot, Slot>>>;

/** When a probe gives a node, up to this many look-ups per row are cheaper than reading all of that node's statements. */
const MAX_LOOKUPS_PER_ROW = 8;
const ANCHORS: readonly Slot[] = ['subject', 'object', 'id'];

/** Rewrites a probe of inferred facts into probes of their premises, and turns the matches back into inferred facts. */
export class Rewriter {
  constructor(private readonly budget: Budget) {}

  /** The matches of `next`, with the term in one slot replaced by each that it implies. */
  matchImplied(probe: Probe, slot: Slot, implication: Implication, next: Matcher): AsyncIterable<Matches> {
    const { conclusions, premises, allPremises } = implication;
    const given = probe.given[slot];
    const isAnchored = ANCHORS.some((other) => other !== slot && probe.given[other] !== undefined);
    if (given !== undefined) {
      if (isAnchored && !hasFewPremises(given, probe.size, implication))
        return this.#verify(probe, slot, given, implication, next);
      return this.#substitute(probe, slot, (row) => premises(valueAt(given, row)), next);
    }
    if (allPremises === undefined && !probe.wanted.includes(slot)) return next(probe);
    const open = withWanted(probe, slot);
    const isNarrow = allPremises !== undefined && (!isAnchored || allPremises.size <= MAX_LOOKUPS_PER_ROW);
    const found = isNarrow ? this.#substitute(open, slot, () => allPremises, next) : next(open);
    return this.#expand(found, slot, (matches, index) => conclusions(columnOf(matches, slot)[index]));
  }

  /** Matches without the slot, then repeats each match with each of `terms` in that slot. */
  async *matchWithEach(probe: Probe, slot: Slot, terms: ReadonlySet<TermId>, next: Matcher): AsyncIterable<Matches> {
    if (terms.size === 0) return;
    const given = probe.given[slot];
    const rest = withoutSlot(probe, slot);
    if (given !== undefined) yield* matchRows(rest, (row) => terms.has(valueAt(given, row)), next);
    else yield* probe.wanted.includes(slot) ? this.#expand(next(rest), slot, () => terms) : next(rest);
  }

  /** Replaces each row by one row for each of its terms, with that term given in the slot. */
  async *#substitute(
    probe: Probe,
    slot: Slot,
    termsOf: (row: number) => Iterable<TermId>,
    next: Matcher,
  ): AsyncIterable<Matches> {
    const rest = withoutSlot(probe, slot);
    const isWanted = probe.wanted.includes(slot);
    for await (const { origins, values } of expandRows(probe.size, termsOf, this.budget)) {
      const isConstant = values.every((value) => value === values[0]);
      const found = next(withGiven(selectRows(rest, origins), slot, isConstant ? values[0] : values));
      const askedTerm = (matches: Matches, index: number): TermId[] => [values[matches.rows[index]]];
      yield* renumberRows(isWanted ? this.#expand(found, slot, askedTerm) : found, origins);
    }
  }

  /** Matches with the slot left open, and keeps the matches whose stored term implies the given one. */
  #verify(probe: Probe, slot: Slot, given: Given, implication: Implication, next: Matcher): AsyncIterable<Matches> {
    return this.#expand(next(withWanted(withoutSlot(probe, slot), slot)), slot, (matches, index) => {
      const stored = columnOf(matches, slot)[index];
      const sought = valueAt(given, matches.rows[index]);
      // A constant needs just one set of premises. For a column, sets of conclusions (ancestors) are the smaller ones.
      const follows =
        typeof given === 'number'
          ? implication.premises(sought).has(stored)
          : implication.conclusions(stored).has(sought);
      return follows ? [sought] : [];
    });
  }

  /** Repeats each match for each of its terms, which go in the slot. */
  async *#expand(
    batches: AsyncIterable<Matches>,
    slot: Slot,
    termsOf: (matches: Matches, index: number) => Iterable<TermId>,
  ): AsyncIterable<Matches> {
    for await (const matches of batches) {
      for await (const { origins, values } of expandRows(
        matches.size,
        (index) => termsOf(matches, index),
        this.budget,
      )) {
        yield withColumn(selectMatches(matches, origins), slot, values);
      }
    }
  }
}

/** Calls `next` with the slots renamed: the probe's slot `from` becomes `renaming[from]`. */
export async function* renamed(probe: Probe, renaming: Renaming, next: Matcher): AsyncIterable<Matches> {
  const nameOf = (slot: Slot): Slot => renaming[slot] ?? slot;
  const given = Object.fromEntries(Object.entries(probe.given).map(([slot, value]) => [nameOf(slot as Slot), value]));
  for await (const matches of next({ ...probe, given, wanted: probe.wanted.map(nameOf) })) {
    yield {
      ...matches,
      columns: Object.fromEntries(probe.wanted.map((slot) => [slot, matches.columns[nameOf(slot)]])),
    };
  }
}

function hasFewPremises(given: Given, size: number, { premises }: Implication): boolean {
  if (typeof given === 'number') return premises(given).size <= MAX_LOOKUPS_PER_ROW;
  let remaining = MAX_LOOKUPS_PER_ROW * size;
  for (let row = 0; row < size && remaining >= 0; row++) remaining -= premises(given[row]).size;
  return remaining >= 0;
}
