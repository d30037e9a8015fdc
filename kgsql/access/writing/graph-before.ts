import { gather, rowsWhere } from '../../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import { pickStatements, StatementBuilder } from '../../../core/columns/statement-columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { append, groupBy } from '../../../core/runtime/collections.js';
import type { Slot, StatementColumns } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import {
  BATCH_SIZE,
  type ConstantPattern,
  type Estimate,
  isInScope,
  type Matches,
  type Probe,
  type Roles,
  type Source,
} from '../../../storage/source.js';
import type { Transaction } from '../../../storage/store.js';
import { FilteredIndex } from '../../views/indexes/filtered.js';
import { matchDistinct } from '../../views/probes/matchers.js';
import { valueAt } from '../../views/probes/probe.js';

/** From the one that usually picks the fewest statements. */
const LOOK_UP_ORDER: readonly Slot[] = ['id', 'subject', 'object', 'graph', 'predicate'];
const BYTES_PER_INDEXED_ROW = 50;

/**
 * The graph as a transaction found it: what the transaction holds, without what it has written and with what it has
 * removed. A snapshot would not do, as it lacks the earlier writes that share this one's sync.
 */
export class GraphBefore implements Source {
  readonly terms: TermTable;
  readonly #written: RowTable;
  readonly #removed: StatementBuilder;
  readonly #untouched: FilteredIndex;
  /** The rows of `#removed` by the term in a slot. Each is made when it is first needed. */
  readonly #indexes = new Map<Slot, Map<TermId, number[]>>();

  constructor(
    private readonly transaction: Transaction,
    private readonly budget: Budget,
  ) {
    this.terms = transaction.terms;
    this.#written = new RowTable(1, budget);
    this.#removed = new StatementBuilder(budget);
    const keep = async ({ id }: { readonly id?: Column }): Promise<Uint32Array> =>
      rowsWhere((id as Column).length, (row) => !this.isWritten((id as Column)[row]));
    this.#untouched = new FilteredIndex(transaction, { slots: ['id'], keep }, budget);
  }

  /** To be told of all that the transaction applies. */
  note(removed: StatementColumns, added: StatementColumns): void {
    const originals = rowsWhere(removed.id.length, (row) => !this.isWritten(removed.id[row]));
    if (originals.length > 0) {
      this.budget.reserve(originals.length * BYTES_PER_INDEXED_ROW);
      for (const [slot, index] of this.#indexes) {
        for (const [offset, row] of originals.entries()) append(index, removed[slot][row], this.#removed.size + offset);
      }
      this.#removed.append(pickStatements(removed, originals));
    }
    this.#written.addAll([added.id], added.id.length);
  }

  /** Whether the statement that the transaction now holds under this id, if any, is its own work. */
  isWritten(id: TermId): boolean {
    return this.#written.findId(id) !== NOT_FOUND;
  }

  match(probe: Probe): AsyncIterable<Matches> {
    const present = this.#written.size > 0 ? this.#untouched : this.transaction;
    if (this.#removed.size === 0) return present.match(probe);
    const both = (whole: Probe): AsyncIterable<Matches> => this.#matchBoth(whole, present);
    return probe.distinct ? matchDistinct(probe, this.budget, both) : both(probe);
  }

  async *#matchBoth(probe: Probe, present: Pick<Source, 'match'>): AsyncIterable<Matches> {
    yield* present.match(probe);
    yield* this.#matchRemoved(probe);
  }

  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return this.transaction.estimate(patterns);
  }

  /** Whatever the transaction has removed may have been a term's last use. */
  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    return this.#removed.size > 0
      ? ids.map(() => ({ predicate: true, datatype: true }))
      : this.transaction.rolesOf(ids);
  }

  async namedGraphs(): Promise<TermId[]> {
    const graphs = new Set([...(await this.#untouched.namedGraphs()), ...this.#indexOn('graph').keys()]);
    return [...graphs].filter((graph) => graph !== DEFAULT_GRAPH);
  }

  async *#matchRemoved({ size, given, wanted, graphs }: Probe): AsyncIterable<Matches> {
    const removed = this.#removed.columns();
    const tested = LOOK_UP_ORDER.filter((slot) => given[slot] !== undefined);
    const termAt = (slot: Slot, row: number): TermId => valueAt(given[slot] as TermId | Column, row);
    for (let row = 0; row < size; row++) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const candidates =
        tested.length > 0 ? (this.#indexOn(tested[0]).get(termAt(tested[0], row)) ?? []) : [...removed.id.keys()];
      const found = candidates.filter(
        (at) => isInScope(removed.graph[at], graphs) && tested.every((slot) => removed[slot][at] === termAt(slot, row)),
      );
      for (let start = 0; start < found.length; start += BATCH_SIZE) {
        const part = Uint32Array.from(found.slice(start, start + BATCH_SIZE));
        const columns = Object.fromEntries(wanted.map((slot) => [slot, gather(removed[slot], part)]));
        yield { size: part.length, rows: new Uint32Array(part.length).fill(row), columns };
      }
    }
  }

  #indexOn(slot: Slot): Map<TermId, number[]> {
    const column = this.#removed.columns()[slot];
    const index = this.#indexes.get(slot) ?? groupBy(column.keys(), (row) => column[row]);
    this.#indexes.set(slot, index);
    return index;
  }
}
