import { badInput } from '../../../core/runtime/errors.js';
import { type Selector, SLOTS, type Slot, type Statement } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import type { ConstantPattern } from '../../source.js';
import type { PagedStatement, StatementPageRequest } from '../../statement-index.js';
import type { Cursor } from '../btree/cursor.js';
import { ORDERS, type OrderName, orderFor, prefixOf } from '../btree/orders.js';
import { compareRow, KEY_WIDTH, MAX_ROWS } from '../btree/page.js';
import { keyOf, successorOf, type Tree } from '../btree/tree.js';
import { nextSubject } from './subject-list.js';
import { type StatementTrees, treeOf } from './version.js';

const CURSOR = /^-?[0-9a-z]{1,11}(\.-?[0-9a-z]{1,11}){4}$/;

type Positions = Readonly<Record<Slot, number>>;

const POSITIONS = Object.fromEntries(
  Object.entries(ORDERS).map(([name, slots]) => [name, Object.fromEntries(slots.map((slot, index) => [slot, index]))]),
) as Record<OrderName, Positions>;

/** A walk over the statements that a selector picks, in an order that depends only on which slots it gives. */
export class Selection {
  readonly #tree: Tree;
  readonly #cursor: Cursor;
  readonly #positions: Positions;
  readonly #given: ConstantPattern;
  readonly #prefix: readonly TermId[];
  readonly #key: Float64Array;
  readonly #descending: boolean;
  readonly #subjects: Column | undefined;
  /** The given slots that are not part of the prefix, and so must be tested on each row. */
  readonly #checked: readonly Slot[];

  constructor(
    trees: StatementTrees,
    private readonly terms: TermTable,
    private readonly selector: Selector,
    { after, descending = false, subjects }: Omit<StatementPageRequest, 'selector' | 'limit'> = {},
  ) {
    const given: Partial<Record<Slot, TermId>> = {};
    const slots = SLOTS.filter((slot) => selector[slot] !== undefined);
    for (const slot of slots) given[slot] = selector[slot] ? terms.idOf(selector[slot]) : DEFAULT_GRAPH;
    const order = slots.length === 1 && selector.graph ? 'graph' : orderFor(given);
    this.#given = given;
    this.#tree = treeOf(trees, order);
    this.#positions = POSITIONS[order];
    this.#prefix = prefixOf(order, given);
    this.#key = keyOf(this.#prefix);
    this.#checked = slots.filter((slot) => this.#positions[slot] >= this.#prefix.length);
    this.#cursor = this.#tree.cursor();
    this.#descending = descending;
    this.#subjects = subjects;
    const row = after === undefined ? undefined : this.#rowOf(after);
    if (descending) {
      const end = keyOf(row ?? (this.#prefix.length > 0 ? successorOf(this.#prefix) : [Number.POSITIVE_INFINITY]));
      this.#cursor.seekBefore(end, end.length);
    } else {
      const start = row ? keyOf(successorOf(row)) : this.#key;
      this.#cursor.seek(start, start.length);
    }
  }

  get isDone(): boolean {
    return !this.#cursor.isAt(this.#key, this.#key.length);
  }

  /** The number of all the statements, where the tree knows it without a walk. */
  knownCount(): number | undefined {
    return this.#checked.length === 0 ? this.#tree.count(this.#prefix) : undefined;
  }

  /** Visits up to `limit` statements. It stops after one leaf's worth of rows, so that the caller can pause. */
  advance(limit: number, visit: (cells: Float64Array, offset: number) => void): void {
    for (let steps = 0, visited = 0; steps < MAX_ROWS && visited < limit && !this.isDone; steps++) {
      if (this.#subjects && this.#skipsSubject(this.#subjects)) continue;
      const { cells, offset } = this.#cursor;
      if (this.#checked.every((slot) => cells[offset + this.#positions[slot]] === this.#given[slot])) {
        visit(cells, offset);
        visited++;
      }
      if (this.#descending) this.#cursor.previous();
      else this.#cursor.next();
    }
  }

  statementAt(cells: Float64Array, offset: number): Statement {
    const { terms, selector } = this;
    const positions = this.#positions;
    const graph = cells[offset + positions.graph];
    return {
      subject: selector.subject ?? terms.termOf(cells[offset + positions.subject]),
      predicate: selector.predicate ?? terms.termOf(cells[offset + positions.predicate]),
      object: selector.object ?? terms.termOf(cells[offset + positions.object]),
      id: terms.termOf(cells[offset + positions.id]),
      graph: graph === DEFAULT_GRAPH ? null : terms.termOf(graph),
    };
  }

  /** Moves on to the next of the subjects, unless the current row has one. In every order they follow the prefix. */
  #skipsSubject(subjects: Column): boolean {
    const current = this.#cursor.cells[this.#cursor.offset + this.#prefix.length];
    const next = nextSubject(subjects, current, this.#descending);
    if (next === current) return false;
    const key = keyOf([...this.#prefix, this.#descending ? (next ?? -Infinity) + 1 : (next ?? Infinity)]);
    if (this.#descending) this.#cursor.seekBefore(key, key.length);
    else this.#cursor.seek(key, key.length);
    return true;
  }

  #rowOf(cursor: string): number[] {
    const row = idsIn(cursor);
    if (CURSOR.test(cursor) && this.#prefix.every((id, position) => row[position] === id)) return row;
    throw badInput('The cursor does not belong to this list.');
  }
}

/** The cursor is the row's ids, and is serialized only when asked for. */
export class PagedRow implements PagedStatement {
  readonly #cells: Float64Array;
  readonly #offset: number;

  constructor(
    readonly statement: Statement,
    cells: Float64Array,
    offset: number,
  ) {
    this.#cells = cells;
    this.#offset = offset;
  }

  get cursor(): string {
    return Array.from(this.#cells.subarray(this.#offset, this.#offset + KEY_WIDTH), (id) => id.toString(36)).join('.');
  }
}

/** Cursors of one list, in the order of its rows. */
export function compareCursors(a: string, b: string): number {
  const [first, second] = [keyOf(idsIn(a)), keyOf(idsIn(b))];
  return compareRow(first, 0, second, KEY_WIDTH);
}

function idsIn(cursor: string): number[] {
  return cursor.split('.').map((digits) => Number.parseInt(digits, 36));
}
