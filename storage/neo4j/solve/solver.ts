import { gather } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, type TermTable, UNBOUND } from '../../../core/terms/term-id.js';
import type { Conjunction, Place, Solutions } from '../../conjunction.js';
import { BATCH_SIZE, type Matches, type Probe } from '../../source.js';
import { NO_KEY } from '../keys.js';
import type { TermReader } from '../read/term-reader.js';
import { type DistinctInput, forOriginals, withDistinctInput } from './input-rows.js';
import { unpacked } from './packing.js';
import { conjunctionQuery, countsRepeats, hasInputRows } from './query.js';
import { MAX_TIES, takeBest } from './ranking.js';
import { type Shortlist, shortlistFor } from './shortlist.js';

/**
 * Answers a conjunction with one Cypher query. Pushdown, from end to end:
 *
 * 1. The planner (`kgsql/plan`) finds patterns that are joined, with any UNION, OPTIONAL, MINUS or EXISTS of such
 *    patterns. It orders them by `Statistics`, and hands them over as a `Conjunction`, with a batch of input rows. Equal
 *    rows are sent once (`input-rows.ts`).
 * 2. `query.ts` writes the Cypher. Each pattern is a MATCH on a named index or a step from a statement's node
 *    (`pattern.ts`, `access-path.ts`), and a WITH after each makes Neo4j keep our order (`clauses.ts`). Constants and
 *    input rows are parameters (`symbols.ts`), so Neo4j plans each shape of query once.
 * 3. Cypher's values are not KGSQL's, so Cypher only drops rows that are sure not to matter: those that fail a
 *    comparison (`filters.ts`, `periods.ts`), or that cannot be among the first few of an ORDER BY (`ranking.ts`,
 *    `shortlist.ts`). It may also send equal rows once with their count, or a row's last values as a list
 *    (`packing.ts`).
 * 4. The rows come back as keys. `TermReader` fetches the terms that are keyed by a hash, and this class expands the
 *    counts and lists and turns the terms into columns of ids.
 * 5. The evaluator then applies every filter, sort and limit itself, so step 3 never changes an answer.
 */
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

  solve(conjunction: Conjunction): AsyncIterable<Solutions> {
    const distinct = withDistinctInput(conjunction);
    return distinct ? this.#solveDistinct(distinct) : this.#solve(conjunction);
  }

  async *#solveDistinct(distinct: DistinctInput): AsyncIterable<Solutions> {
    for await (const solutions of this.#solve(distinct.conjunction)) {
      for (const batch of forOriginals(solutions, distinct)) {
        if (this.budget.shouldPause()) await this.budget.pause();
        yield batch;
      }
    }
  }

  async *#solve(conjunction: Conjunction): AsyncIterable<Solutions> {
    const { size, wanted } = conjunction;
    if (size === 0) return;
    for await (const records of this.#records(conjunction, shortlistFor(conjunction))) {
      const columns = wanted.map((_, field) => columnOf(records, field, this.terms));
      const rows = hasInputRows(conjunction)
        ? new Uint32Array(numbersOf(records, wanted.length))
        : new Uint32Array(records.length);
      const solutions = { size: records.length, rows, columns };
      if (!countsRepeats(conjunction)) yield solutions;
      else yield* this.#repeated(solutions, numbersOf(records, wanted.length + Number(hasInputRows(conjunction))));
    }
  }

  /** Tries the cheapest query first: a ranked shortlist, then a ranking of all solutions, then all solutions unranked. */
  async *#records(conjunction: Conjunction, shortlist: Shortlist | undefined): AsyncIterable<unknown[][]> {
    const query = conjunctionQuery(conjunction, this.terms, shortlist);
    if (shortlist && !query.isRanked) return yield* this.#records(conjunction, undefined);
    conjunction.trace?.(query.text);
    const { packedField } = query;
    if (packedField !== undefined) return yield* this.reader.stream(query, (batches) => unpacked(batches, packedField));
    if (!conjunction.best || !query.isRanked) return yield* this.reader.stream(query);
    const { count } = conjunction.best;
    const best = await takeBest(this.reader.stream(query), count, shortlist ? 0 : count + MAX_TIES);
    if (best === 'truncated' && shortlist) return yield* this.#records(conjunction, undefined);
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

/** `NO_KEY` stands for both an unbound variable and the default graph, which have the same id. */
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
