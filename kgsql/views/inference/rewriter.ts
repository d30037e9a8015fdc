import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../../storage/source.js';
import { matchRows, traceBack } from '../probes/matchers.js';
import { pairUp } from '../probes/pairs.js';
import {
  atRows,
  columnOf,
  type Given,
  giving,
  type Matcher,
  pick,
  valueAt,
  wanting,
  withColumn,
  without,
} from '../probes/probe.js';
import type { Implication } from './implication.js';

type Renaming = Readonly<Partial<Record<Slot, Slot>>>;

/** About a known node, up to this many look-ups for each row are cheaper than reading what the node has. */
const FEW = 8;
const ANCHORS: readonly Slot[] = ['subject', 'object', 'id'];

/** Turns a probe about what follows into probes about what it follows from, and their matches back. */
export class Rewriter {
  constructor(private readonly budget: Budget) {}

  /** The matches of `next`, with the term in one slot replaced by each that it implies. */
  through(probe: Probe, slot: Slot, implication: Implication, next: Matcher): AsyncIterable<Matches> {
    const { conclusions, premises, allPremises } = implication;
    const given = probe.given[slot];
    const isAnchored = ANCHORS.some((other) => other !== slot && probe.given[other] !== undefined);
    if (given !== undefined) {
      if (isAnchored && !hasFewPremises(given, probe.size, implication))
        return this.#verify(probe, slot, given, implication, next);
      return this.#substitute(probe, slot, (row) => premises(valueAt(given, row)), next);
    }
    if (allPremises === undefined && !probe.wanted.includes(slot)) return next(probe);
    const open = wanting(probe, slot);
    const isNarrow = allPremises !== undefined && (!isAnchored || allPremises.size <= FEW);
    const found = isNarrow ? this.#substitute(open, slot, () => allPremises, next) : next(open);
    return this.#spread(found, slot, (matches, index) => conclusions(columnOf(matches, slot)[index]));
  }

  /** The matches of `next`, which knows nothing of the slot, with each of the terms in it. */
  async *filling(probe: Probe, slot: Slot, terms: ReadonlySet<TermId>, next: Matcher): AsyncIterable<Matches> {
    if (terms.size === 0) return;
    const given = probe.given[slot];
    const rest = without(probe, slot);
    if (given !== undefined) yield* matchRows(rest, (row) => terms.has(valueAt(given, row)), next);
    else yield* probe.wanted.includes(slot) ? this.#spread(next(rest), slot, () => terms) : next(rest);
  }

  /** Asks about each of a row's terms in turn. */
  async *#substitute(
    probe: Probe,
    slot: Slot,
    termsOf: (row: number) => Iterable<TermId>,
    next: Matcher,
  ): AsyncIterable<Matches> {
    const rest = without(probe, slot);
    const isWanted = probe.wanted.includes(slot);
    for await (const { origins, values } of pairUp(probe.size, termsOf, this.budget)) {
      const isConstant = values.every((value) => value === values[0]);
      const found = next(giving(atRows(rest, origins), slot, isConstant ? values[0] : values));
      const echo = (matches: Matches, index: number): TermId[] => [values[matches.rows[index]]];
      yield* traceBack(isWanted ? this.#spread(found, slot, echo) : found, origins);
    }
  }

  /** Reads what each row has in the slot, and keeps what implies the given term. */
  #verify(probe: Probe, slot: Slot, given: Given, implication: Implication, next: Matcher): AsyncIterable<Matches> {
    return this.#spread(next(wanting(without(probe, slot), slot)), slot, (matches, index) => {
      const stored = columnOf(matches, slot)[index];
      const sought = valueAt(given, matches.rows[index]);
      // One large set serves a constant, and otherwise the sets upwards are the smaller ones.
      const follows =
        typeof given === 'number'
          ? implication.premises(sought).has(stored)
          : implication.conclusions(stored).has(sought);
      return follows ? [sought] : [];
    });
  }

  /** Repeats each match for each of its terms, which go in the slot. */
  async *#spread(
    batches: AsyncIterable<Matches>,
    slot: Slot,
    termsOf: (matches: Matches, index: number) => Iterable<TermId>,
  ): AsyncIterable<Matches> {
    for await (const matches of batches) {
      for await (const { origins, values } of pairUp(matches.size, (index) => termsOf(matches, index), this.budget)) {
        yield withColumn(pick(matches, origins), slot, values);
      }
    }
  }
}

/** Asks `next` under other names: what the probe calls `from` is `renaming[from]` there. */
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
  if (typeof given === 'number') return premises(given).size <= FEW;
  let spare = FEW * size;
  for (let row = 0; row < size && spare >= 0; row++) spare -= premises(given[row]).size;
  return spare >= 0;
}
