import type { Budget } from '../../storage/budget.js';
import { rowsWhere } from '../../storage/columns.js';
import { badInput } from '../../storage/errors.js';
import { NOT_FOUND, RowTable } from '../../storage/row-table.js';
import { BATCH_SIZE } from '../../storage/source.js';
import type { Slot, StatementColumns } from '../../storage/statement.js';
import type { Transaction } from '../../storage/store.js';
import {
  type Column,
  DEFAULT_GRAPH,
  isLiteralId,
  Tag,
  type TermId,
  type TermTable,
  tagOf,
  UNBOUND,
} from '../../storage/term-id.js';
import { describeTerm } from '../plan/describe.js';
import { findStatements, inParts, pickStatements, StatementBuilder } from './statement-builder.js';

/** As the graph of a draft with an id: that of the statement which it replaces, or else the default graph. */
export const SAME_GRAPH: TermId = 7;

const CONTENT = ['subject', 'predicate', 'object', 'graph'] as const;

export interface Insertion {
  /** As stored now. */
  readonly replaced: StatementColumns;
  /** First the new forms of the replaced statements, in their order, and then the new statements. */
  readonly written: StatementColumns;
}

/** Works out what inserting the drafts changes: first those with an id, and then the plain triples. */
export async function planInsertion(
  drafts: StatementColumns,
  transaction: Transaction,
  budget: Budget,
): Promise<Insertion> {
  checkKinds(drafts, transaction.terms);
  const replaced = new StatementBuilder(budget);
  const written = new StatementBuilder(budget);
  const namedIds = new RowTable(1, budget);
  const triples = new RowTable(CONTENT.length, budget).expect(drafts.id.length);

  const named = await distinctById(drafts, namedIds, transaction.terms, budget);
  const isStored = new Uint8Array(named.id.length);
  for await (const { rows, statements: stored } of findStatements(transaction, { id: named.id })) {
    for (const [index, row] of rows.entries()) {
      isStored[row] = 1;
      if (named.graph[row] === SAME_GRAPH) named.graph[row] = stored.graph[index];
    }
    const changed = rowsWhere(rows.length, (index) =>
      CONTENT.some((slot) => stored[slot][index] !== named[slot][rows[index]]),
    );
    replaced.append(pickStatements(stored, changed));
    written.append(
      pickStatements(
        named,
        changed.map((index) => rows[index]),
      ),
    );
  }
  for (let row = 0; row < named.id.length; row++) if (named.graph[row] === SAME_GRAPH) named.graph[row] = DEFAULT_GRAPH;
  written.append(
    pickStatements(
      named,
      rowsWhere(named.id.length, (row) => isStored[row] === 0),
    ),
  );

  for await (const part of inParts(named, budget)) triples.addAll(contentOf(part), part.id.length);
  for await (const part of inParts(drafts, budget)) {
    const content = contentOf(part);
    const isNew = (row: number): boolean => triples.size === triples.add(content, row);
    const plain = pickStatements(
      part,
      rowsWhere(part.id.length, (row) => part.id[row] === UNBOUND && isNew(row)),
    );
    written.append(await withNewIds(plain, namedIds, transaction));
  }

  for (const held of [replaced, written, namedIds, triples]) held.release();
  return { replaced: replaced.columns(), written: written.columns() };
}

/** The triples that their graphs lack, each with a minted id. A stored statement that is being replaced is no proof. */
async function withNewIds(
  plain: StatementColumns,
  namedIds: RowTable,
  transaction: Transaction,
): Promise<StatementColumns> {
  const { id: _, ...content } = plain;
  const isStored = new Uint8Array(plain.id.length);
  for await (const { rows, statements } of findStatements(transaction, content)) {
    for (const [index, row] of rows.entries())
      if (namedIds.findId(statements.id[index]) === NOT_FOUND) isStored[row] = 1;
  }
  const lacking = pickStatements(
    plain,
    rowsWhere(plain.id.length, (row) => isStored[row] === 0),
  );
  for (let row = 0; row < lacking.id.length; row++) lacking.id[row] = transaction.mint();
  return lacking;
}

/** The drafts that have an id, one for each, in the order in which `ids` numbers them. */
async function distinctById(
  drafts: StatementColumns,
  ids: RowTable,
  terms: TermTable,
  budget: Budget,
): Promise<StatementColumns> {
  const firstRows: number[] = [];
  const key = [drafts.id];
  for (let row = 0; row < drafts.id.length; row++) {
    if (drafts.id[row] === UNBOUND) continue;
    if (firstRows.length % BATCH_SIZE === 0 && budget.shouldPause()) await budget.pause();
    const number = ids.add(key, row);
    if (number === firstRows.length) firstRows.push(row);
    const first = firstRows[number];
    if (first === row) continue;
    const leavesGraphOpen = drafts.graph[first] === SAME_GRAPH || drafts.graph[row] === SAME_GRAPH;
    const differing = CONTENT.find(
      (slot) => drafts[slot][first] !== drafts[slot][row] && !(slot === 'graph' && leavesGraphOpen),
    );
    if (differing) throw twoValues(drafts, differing, first, row, terms);
    if (drafts.graph[first] === SAME_GRAPH) firstRows[number] = row;
  }
  return pickStatements(drafts, new Uint32Array(firstRows));
}

function twoValues(drafts: StatementColumns, slot: Slot, first: number, second: number, terms: TermTable): Error {
  const describe = (id: TermId): string =>
    id === DEFAULT_GRAPH ? 'the default graph' : describeTerm(terms.termOf(id));
  const values = `${describe(drafts[slot][first])} and ${describe(drafts[slot][second])}`;
  return badInput(`The statement ${describe(drafts.id[first])} is given two different ${slot}s: ${values}.`);
}

function checkKinds({ predicate, id, graph }: StatementColumns, terms: TermTable): void {
  const refuse = (term: TermId, role: string): never => {
    throw badInput(`${describeTerm(terms.termOf(term))} cannot be ${role}.`);
  };
  for (let row = 0; row < id.length; row++) {
    if (isLiteralId(predicate[row]) || tagOf(predicate[row]) === Tag.blankNode)
      refuse(predicate[row], 'a predicate, as it is no IRI');
    if (isLiteralId(id[row])) refuse(id[row], "a statement's id, as it is a literal");
    if (isLiteralId(graph[row])) refuse(graph[row], "a graph's name, as it is a literal");
  }
}

function contentOf(statements: StatementColumns): Column[] {
  return CONTENT.map((slot) => statements[slot]);
}
