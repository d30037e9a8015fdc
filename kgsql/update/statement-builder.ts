import { newColumn } from '../../core/columns/allocate.js';
import { ColumnBuilder } from '../../core/columns/column-builder.js';
import { gather } from '../../core/columns/columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import { SLOTS, type Slot, type Statement, type StatementColumns } from '../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../core/terms/term-id.js';
import type { Probe, Source } from '../../storage/source.js';
import { ALL_GRAPHS, BATCH_SIZE } from '../../storage/source.js';

/** Statements gathered as columns of ids. */
export class StatementBuilder {
  readonly #builders: Readonly<Record<Slot, ColumnBuilder>>;

  constructor(budget: Budget) {
    this.#builders = bySlot(() => new ColumnBuilder(budget));
  }

  get size(): number {
    return this.#builders.id.size;
  }

  push(subject: TermId, predicate: TermId, object: TermId, graph: TermId, id: TermId): void {
    this.#builders.subject.push(subject);
    this.#builders.predicate.push(predicate);
    this.#builders.object.push(object);
    this.#builders.graph.push(graph);
    this.#builders.id.push(id);
  }

  append(statements: StatementColumns): void {
    for (const slot of SLOTS) this.#builders[slot].append(statements[slot]);
  }

  columns(): StatementColumns {
    return bySlot((slot) => this.#builders[slot].column());
  }

  release(): void {
    for (const slot of SLOTS) this.#builders[slot].release();
  }
}

function bySlot<T>(make: (slot: Slot) => T): Record<Slot, T> {
  return {
    subject: make('subject'),
    predicate: make('predicate'),
    object: make('object'),
    graph: make('graph'),
    id: make('id'),
  };
}

export const NO_STATEMENTS: StatementColumns = bySlot(() => new Float64Array(0));

export function pickStatements(statements: StatementColumns, rows: Uint32Array): StatementColumns {
  return bySlot((slot) => gather(statements[slot], rows));
}

/** As `pickStatements`, but overwrites the input's columns to save memory. No row may be given twice. */
export async function keepOnly(
  statements: StatementColumns,
  rows: Uint32Array,
  budget: Budget,
): Promise<StatementColumns> {
  const kept = { ...statements };
  let spare = newColumn(rows.length);
  for (const slot of SLOTS) {
    const [from, to] = [statements[slot], spare];
    await budget.inRuns(rows.length, (start, end) => {
      for (let index = start; index < end; index++) to[index] = from[rows[index]];
    });
    kept[slot] = to;
    spare = from.subarray(0, rows.length);
  }
  return kept;
}

/** Long columns in batches, with pauses between them. */
export async function* inBatches(statements: StatementColumns, budget: Budget): AsyncGenerator<StatementColumns> {
  for (let start = 0; start < statements.id.length; start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    yield bySlot((slot) => statements[slot].subarray(start, start + BATCH_SIZE));
  }
}

function decodeStatement(statements: StatementColumns, row: number, terms: TermTable): Statement {
  const graph = statements.graph[row];
  return {
    subject: terms.termOf(statements.subject[row]),
    predicate: terms.termOf(statements.predicate[row]),
    object: terms.termOf(statements.object[row]),
    id: terms.termOf(statements.id[row]),
    graph: graph === DEFAULT_GRAPH ? null : terms.termOf(graph),
  };
}

export function decodeStatements(statements: StatementColumns, terms: TermTable): Statement[] {
  return Array.from({ length: statements.id.length }, (_, row) => decodeStatement(statements, row, terms));
}

export interface Found {
  /** For each statement, the row of the given columns that it matches. */
  readonly rows: Uint32Array;
  readonly statements: StatementColumns;
}

/** The statements that match each row of the given columns, which may be of any length. No columns match everything. */
export async function* findStatements(
  source: Source,
  given: Readonly<Partial<Record<Slot, Column>>>,
  graphs: Probe['graphs'] = ALL_GRAPHS,
): AsyncGenerator<Found> {
  const length = Object.values(given)[0]?.length ?? 1;
  const wanted = SLOTS.filter((slot) => !given[slot]);
  for (let start = 0; start < length; start += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, length - start);
    const part = Object.fromEntries(
      Object.entries(given).map(([slot, column]) => [slot, column.subarray(start, start + size)]),
    );
    for await (const { rows, columns } of source.match({ size, given: part, wanted, graphs, distinct: false })) {
      yield {
        rows: rows.map((row) => row + start),
        statements: bySlot((slot) => columns[slot] ?? gather(part[slot], rows)),
      };
    }
  }
}
