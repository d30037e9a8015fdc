import { gather } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, type TermTable, UNBOUND } from '../../../core/terms/term-id.js';
import type { Conjunction, Place, Solutions } from '../../conjunction.js';
import { BATCH_SIZE, type Matches, type Probe } from '../../source.js';
import { NO_KEY } from '../keys.js';
import type { TermReader } from '../read/term-reader.js';
import { unpacked } from './packing.js';
import { conjunctionQuery, hasRows, isTallied } from './query.js';
import { SPARE_ROWS, takeBest } from './ranking.js';
import { type Shortlist, shortlistFor } from './shortlist.js';

export class Solver {
  constructor(
    private readonly reader: TermReader,
    private readonly terms: TermTable,
    private readonly budget: Budget,
  ) {}

  async *match(probe: Probe): AsyncIterable<Matches> {
    for await (const { size, rows, columns } of this.solve(conjunctionOf(probe))) {
      yield { size, rows, columns: Object.fromEntries(probe.wanted.map((slot, at) => [slot, columns[at]])) };
    }
  }

  async *solve(conjunction: Conjunction): AsyncIterable<Solutions> {
    const { size, wanted } = conjunction;
    if (size === 0) return;
    for await (const records of this.#records(conjunction, shortlistFor(conjunction))) {
      const columns = wanted.map((_, field) => columnOf(records, field, this.terms));
      const rows = hasRows(conjunction)
        ? new Uint32Array(numbersOf(records, wanted.length))
        : new Uint32Array(records.length);
      const solutions = { size: records.length, rows, columns };
      if (!isTallied(conjunction)) yield solutions;
      else yield* this.#repeated(solutions, numbersOf(records, wanted.length + Number(hasRows(conjunction))));
    }
  }

  /** Ranks any shortlist. If that is too short it ranks all solutions, and failing that it reads them all. */
  async *#records(conjunction: Conjunction, shortlist: Shortlist | undefined): AsyncIterable<unknown[][]> {
    const query = conjunctionQuery(conjunction, this.terms, shortlist);
    if (shortlist && !query.isRanked) return yield* this.#records(conjunction, undefined);
    conjunction.trace?.(query.text);
    const { packedField } = query;
    if (packedField !== undefined) return yield* this.reader.stream(query, (batches) => unpacked(batches, packedField));
    if (!conjunction.best || !query.isRanked) return yield* this.reader.stream(query);
    const { count } = conjunction.best;
    const best = await takeBest(this.reader.stream(query), count, shortlist ? 0 : count + SPARE_ROWS);
    if (best === 'cut' && shortlist) return yield* this.#records(conjunction, undefined);
    if (typeof best === 'string') return yield* this.#records({ ...conjunction, best: undefined }, undefined);
    for (let start = 0; start < best.length; start += BATCH_SIZE) yield best.slice(start, start + BATCH_SIZE);
  }

  async *#repeated({ rows, columns }: Solutions, counts: readonly number[]): AsyncIterable<Solutions> {
    let remaining = counts.reduce((sum, count) => sum + count, 0);
    for (let solution = 0, repeats = counts[0]; remaining > 0; ) {
      const picked = new Uint32Array(Math.min(remaining, BATCH_SIZE));
      for (let at = 0; at < picked.length; at++, repeats--) {
        if (repeats === 0) repeats = counts[++solution];
        picked[at] = solution;
      }
      remaining -= picked.length;
      if (this.budget.shouldPause()) await this.budget.pause();
      yield {
        size: picked.length,
        rows: picked.map((at) => rows[at]),
        columns: columns.map((each) => gather(each, picked)),
      };
    }
  }
}

/** The default graph's id is that of an unbound variable too. */
export function columnOf(records: readonly unknown[][], field: number, terms: TermTable): Column {
  const column = new Float64Array(records.length);
  for (let row = 0; row < records.length; row++) {
    const term = records[row][field];
    if (row > 0 && term === records[row - 1][field]) column[row] = column[row - 1];
    else column[row] = term === NO_KEY ? UNBOUND : terms.idOf(term as Term);
  }
  return column;
}

function numbersOf(records: readonly unknown[][], field: number): number[] {
  return records.map((record) => record[field] as number);
}

/** A probe is a conjunction of one pattern, with a variable for each slot that is not constant. */
function conjunctionOf({ size, given, wanted, graphs, distinct, firstOnly, trace }: Probe): Conjunction {
  const places: Partial<Record<Slot, Place>> = {};
  const columns = new Map<number, Column>();
  for (const [variable, slot] of SLOTS.entries()) {
    const known = given[slot];
    if (typeof known === 'number') places[slot] = { constant: known };
    else if (known || wanted.includes(slot)) places[slot] = { variable };
    if (typeof known === 'object') columns.set(variable, known);
  }
  const parts = [{ kind: 'pattern', places, graphs, distinct } as const];
  const variables = wanted.map((slot) => SLOTS.indexOf(slot));
  return { parts, size, given: columns, wanted: variables, repeatsMatter: !firstOnly, trace };
}
