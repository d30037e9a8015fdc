import { newRowNumbers } from '../../core/columns/allocate.js';
import { gather, rowsWhere } from '../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { keepOnly, pickStatements, StatementBuilder } from '../../core/columns/statement-columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import type { Slot, StatementColumns } from '../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import { findStatements } from '../../storage/find-statements.js';
import { BATCH_SIZE } from '../../storage/source.js';
import type { Transaction } from '../../storage/store.js';
import { describeTerm } from '../plan/describe.js';
import { DistinctRows } from './distinct-rows.js';
import { slotOfWrongKind, wrongKind } from './kinds.js';

/**
 * A placeholder for the graph of an input that has an id: the graph of the statement that it replaces, or else the
 * default graph. No term has this id, as 7 is not a tag.
 */
export const SAME_GRAPH: TermId = 7;

const CONTENT = ['subject', 'predicate', 'object', 'graph'] as const;

export interface Insertion {
  /** As stored now. */
  readonly replaced: StatementColumns;
  /** First the new forms of the replaced statements, in their order, and then the new statements. */
  readonly written: StatementColumns;
  /** How many of `written` came with an id. They are the first ones. */
  readonly namedCount: number;
}

/**
 * Works out what an insertion changes, without writing. Rows with an id come first: each creates or replaces that
 * statement. A row without one is added only if its graph lacks the triple. The input's columns are overwritten.
 */
export async function planInsertion(
  input: StatementColumns,
  transaction: Transaction,
  budget: Budget,
): Promise<Insertion> {
  const size = input.id.length;
  await budget.inChunks(size, (start, end) => {
    for (let row = start; row < end; row++) {
      const slot = slotOfWrongKind(input.predicate[row], input.id[row], input.graph[row]);
      if (slot) throw wrongKind(slot, transaction.terms.termOf(input[slot][row]));
    }
  });
  const namedIds = new RowTable(1, budget);
  const named = await distinctById(input, namedIds, transaction.terms, budget);
  const replaced = new StatementBuilder(budget);
  const written = newRowNumbers(size);
  let count = 0;

  const isStored = new Uint8Array(named.length);
  for await (const { rows, statements: stored } of findStatements(transaction, { id: namedIds.column(0) })) {
    for (const [index, number] of rows.entries()) {
      isStored[number] = 1;
      if (input.graph[named[number]] === SAME_GRAPH) input.graph[named[number]] = stored.graph[index];
    }
    const changed = rowsWhere(rows.length, (index) =>
      CONTENT.some((slot) => stored[slot][index] !== input[slot][named[rows[index]]]),
    );
    replaced.append(pickStatements(stored, changed));
    for (const index of changed) written[count++] = named[rows[index]];
  }

  const triples = new DistinctRows(
    CONTENT.map((slot) => input[slot]),
    budget,
  );
  await budget.inChunks(named.length, (start, end) => {
    for (let number = start; number < end; number++) {
      if (input.graph[named[number]] === SAME_GRAPH) input.graph[named[number]] = DEFAULT_GRAPH;
      if (isStored[number] === 0) written[count++] = named[number];
    }
    triples.addNew(named.subarray(start, end));
  });
  const namedCount = count;
  for (let start = 0; start < size; start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    const plain = triples.addNew(rowsWithoutId(input.id, start, Math.min(start + BATCH_SIZE, size)));
    const isPresent = await findPresent(input, plain, namedIds, transaction);
    count += mintIds(input.id, plain, isPresent, transaction, written.subarray(count));
  }

  for (const table of [replaced, namedIds, triples]) table.release();
  return {
    replaced: replaced.columns(),
    written: await keepOnly(input, written.subarray(0, count), budget),
    namedCount,
  };
}

function rowsWithoutId(ids: Column, start: number, end: number): Uint32Array {
  const rows = newRowNumbers(end - start);
  let count = 0;
  for (let row = start; row < end; row++) if (ids[row] === UNBOUND) rows[count++] = row;
  return rows.subarray(0, count);
}

/** Marks the rows whose triple is already in their graph, not counting statements that are about to be replaced. */
async function findPresent(
  input: StatementColumns,
  plain: Uint32Array,
  namedIds: RowTable,
  transaction: Transaction,
): Promise<Uint8Array> {
  const content = Object.fromEntries(CONTENT.map((slot) => [slot, gather(input[slot], plain)]));
  const isPresent = new Uint8Array(plain.length);
  for await (const { rows, statements } of findStatements(transaction, content)) {
    for (let index = 0; index < rows.length; index++)
      if (namedIds.findId(statements.id[index]) === NOT_FOUND) isPresent[rows[index]] = 1;
  }
  return isPresent;
}

/** Gives an id to each of the rows that is not present, lists those in `minted`, and tells how many they are. */
function mintIds(
  ids: Column,
  rows: Uint32Array,
  isPresent: Uint8Array,
  transaction: Transaction,
  minted: Uint32Array,
): number {
  let count = 0;
  for (let index = 0; index < rows.length; index++) {
    if (isPresent[index] === 1) continue;
    ids[rows[index]] = transaction.mint();
    minted[count++] = rows[index];
  }
  return count;
}

/** One input row for each different id, in the order in which they are added to `ids`. Rows of one id must agree. */
async function distinctById(
  input: StatementColumns,
  ids: RowTable,
  terms: TermTable,
  budget: Budget,
): Promise<Uint32Array> {
  const firstRows: number[] = [];
  const key = [input.id];
  const add = (row: number): void => {
    const number = ids.add(key, row);
    if (number === firstRows.length) firstRows.push(row);
    const first = firstRows[number];
    if (first === row) return;
    const leavesGraphOpen = input.graph[first] === SAME_GRAPH || input.graph[row] === SAME_GRAPH;
    const differing = CONTENT.find(
      (slot) => input[slot][first] !== input[slot][row] && !(slot === 'graph' && leavesGraphOpen),
    );
    if (differing) throw conflictError(input, differing, first, row, terms);
    if (input.graph[first] === SAME_GRAPH) firstRows[number] = row;
  };
  await budget.inChunks(input.id.length, (start, end) => {
    for (let row = start; row < end; row++) if (input.id[row] !== UNBOUND) add(row);
  });
  return Uint32Array.from(firstRows);
}

function conflictError(input: StatementColumns, slot: Slot, first: number, second: number, terms: TermTable): Error {
  const describe = (id: TermId): string =>
    id === DEFAULT_GRAPH ? 'the default graph' : describeTerm(terms.termOf(id));
  const values = `${describe(input[slot][first])} and ${describe(input[slot][second])}`;
  return badInput(`The statement ${describe(input.id[first])} is given two different ${slot}s: ${values}.`);
}
