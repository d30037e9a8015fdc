import type { Budget } from '../runtime/budget.js';
import { SLOTS, type Slot, type Statement, type StatementColumns } from '../terms/statement.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../terms/term-id.js';
import { newColumn } from './allocate.js';
import { ColumnBuilder } from './column-builder.js';
import { gather } from './columns.js';

const MAX_BATCH_ROWS = 4096;

/** Statements gathered as columns of ids. */
export class StatementBuilder {
  readonly #builders: Readonly<Record<Slot, ColumnBuilder>>;

  /** With a budget, their memory counts against it until `release`. */
  constructor(budget?: Budget) {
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

export function bySlot<T>(make: (slot: Slot) => T): Record<Slot, T> {
  return {
    subject: make('subject'),
    predicate: make('predicate'),
    object: make('object'),
    graph: make('graph'),
    id: make('id'),
  };
}

export const NO_STATEMENTS: StatementColumns = bySlot(() => new Float64Array(0));

export function columnsOfStatements(statements: readonly Readonly<Record<Slot, TermId>>[]): StatementColumns {
  return bySlot((slot) => Float64Array.from(statements, (statement) => statement[slot]));
}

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
    await budget.inChunks(rows.length, (start, end) => {
      for (let index = start; index < end; index++) to[index] = from[rows[index]];
    });
    kept[slot] = to;
    spare = from.subarray(0, rows.length);
  }
  return kept;
}

/** Long columns in batches, with pauses between them. */
export async function* inBatches(statements: StatementColumns, budget: Budget): AsyncGenerator<StatementColumns> {
  for (let start = 0; start < statements.id.length; start += MAX_BATCH_ROWS) {
    if (budget.shouldPause()) await budget.pause();
    yield bySlot((slot) => statements[slot].subarray(start, start + MAX_BATCH_ROWS));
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
