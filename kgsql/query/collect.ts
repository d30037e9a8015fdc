import type { Budget } from '../../core/runtime/budget.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import type { Answer, Result, Row, RowBatch } from '../api.js';

const BYTES_PER_ROW = 64;
const BYTES_PER_TERM = 24;

export const EMPTY_RESULT: Omit<Result, 'kind'> = {
  variables: [],
  rows: [],
  boolean: undefined,
  statements: [],
  warnings: [],
  inserted: 0,
  updated: 0,
  deleted: 0,
  plan: undefined,
};

/** Reads an answer to its end, within the limits on rows and memory. */
export async function collect(answer: Answer, budget: Budget): Promise<Result> {
  if (answer.kind === 'boolean')
    return { ...EMPTY_RESULT, kind: 'boolean', boolean: answer.value, plan: answer.plan() };
  if (answer.kind === 'rows') {
    const rows = await collectRows(answer.batches, answer.terms, budget);
    return { ...EMPTY_RESULT, kind: 'rows', variables: answer.variables, rows, plan: answer.plan() };
  }
  const statements: Statement[] = [];
  for await (const batch of answer.batches) {
    checkRows(statements.length + batch.length, budget);
    budget.reserve(batch.length * (BYTES_PER_ROW + 4 * BYTES_PER_TERM));
    for (const statement of batch) statements.push(statement);
  }
  return { ...EMPTY_RESULT, kind: 'statements', statements, plan: answer.plan() };
}

/** The rows as they are, undecoded. */
export async function collectBatches(batches: AsyncIterable<RowBatch>, budget: Budget): Promise<RowBatch[]> {
  const collected: RowBatch[] = [];
  let rows = 0;
  for await (const batch of batches) {
    rows += batch.size;
    checkRows(rows, budget);
    budget.reserve(batch.columns.length * batch.size * Float64Array.BYTES_PER_ELEMENT);
    // A column may be a part of a much longer one, which it would keep.
    collected.push({ size: batch.size, columns: batch.columns.map((column) => column.slice()) });
  }
  return collected;
}

export async function collectRows(
  batches: AsyncIterable<RowBatch> | Iterable<RowBatch>,
  terms: TermTable,
  budget: Budget,
): Promise<Row[]> {
  const rows: Row[] = [];
  const decode = (id: number): Term | undefined => {
    const term = id === UNBOUND ? undefined : terms.termOf(id);
    budget.reserve(BYTES_PER_TERM + (term?.length ?? 0));
    return term;
  };
  for await (const { size, columns } of batches) {
    checkRows(rows.length + size, budget);
    budget.reserve(size * BYTES_PER_ROW);
    for (let row = 0; row < size; row++) rows.push(columns.map((column) => decode(column[row])));
    if (budget.shouldPause()) await budget.pause();
  }
  return rows;
}

function checkRows(count: number, { limits }: Budget): void {
  if (count > limits.maxRows) throw limitExceeded('maxRows', limits.maxRows);
}
