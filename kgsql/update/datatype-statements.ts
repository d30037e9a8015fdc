import { StatementBuilder } from '../../core/columns/statement-columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import { append, groupBy, unique } from '../../core/runtime/collections.js';
import type { Slot, StatementColumns } from '../../core/terms/statement.js';
import { datatypeOf } from '../../core/terms/term.js';
import { type Column, isLiteralId, type TermId } from '../../core/terms/term-id.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import { findStatements } from '../../storage/find-statements.js';
import type { Transaction } from '../../storage/store.js';
import { findDatatypeStatements, StatementSet } from './cascade.js';
import type { Insertion } from './insertion.js';

// `:bolt [:e :weighs] ["12" :d xsd:decimal]` is stored as three statements:
//
//   :bolt [:e :weighs] 12            the owner
//   12 [:d rdf:type] xsd:decimal     its datatype statement, which annotations such as a unit are about
//   :d kgsql:of :e                   the link between them
//
// A pattern matches only while the datatype statement's subject is the owner's object. So when the owner is rewritten:
//
// - The datatype statement takes the new literal and its datatype. It and the link follow the owner to another graph.
// - If other owners share it and do not change alike, this owner gets a copy, annotations included.
// - If the new object is no literal, or the same write brings a new datatype statement for it, the old one is deleted
//   with a cascade.

const BYTES_PER_ROW = 200;

type Row = Readonly<Record<Slot, TermId>>;

interface Owner {
  /** Absent if the statement was deleted earlier, and is now written again under its id. */
  readonly before: Row | undefined;
  readonly after: Row;
}

/** A link, with the forms that it and its datatype statement should take. */
interface Move {
  readonly link: Row;
  readonly linkGraph: TermId;
  readonly target: Row;
}

export interface DatatypeChanges extends Pick<Insertion, 'replaced' | 'written'> {
  /** The links to delete with a cascade, once the rest is written. */
  readonly obsoleteLinks: StatementColumns;
}

/** Keeps datatype statements in step with one insertion. Call `findLinks` before it is applied, and `plan` after. */
export class DatatypeFollower {
  readonly #owners = new Map<TermId, Owner>();
  readonly #oldLinks = new Set<TermId>();
  readonly #replacements: [before: Row, after: Row][] = [];
  readonly #copies: Row[] = [];
  readonly #budget: Budget;

  constructor(
    private readonly transaction: Transaction,
    budget: Budget,
  ) {
    this.#budget = budget.child();
  }

  /** Looks for links to the first `count` written statements, and tells whether there are any. */
  async findLinks({ replaced, written }: Insertion, count: number): Promise<boolean> {
    const rows: number[] = [];
    await this.#budget.inChunks(count, (start, end) => {
      for (let row = start; row < end; row++) {
        const needsLookup =
          row < replaced.id.length
            ? isLiteralId(replaced.object[row]) &&
              (replaced.object[row] !== written.object[row] || replaced.graph[row] !== written.graph[row])
            : isLiteralId(written.object[row]);
        if (needsLookup) rows.push(row);
      }
    });
    const ids = Float64Array.from(rows, (row) => written.id[row]);
    for await (const found of findStatements(this.transaction, this.#linksWith('object', ids))) {
      this.#budget.reserve(2 * found.rows.length * BYTES_PER_ROW);
      for (const id of found.statements.id) this.#oldLinks.add(id);
      for (const index of found.rows) {
        const row = rows[index];
        const before = row < replaced.id.length ? rowOf(replaced, row) : undefined;
        this.#owners.set(written.id[row], { before, after: rowOf(written, row) });
      }
    }
    return this.#owners.size > 0;
  }

  async plan(): Promise<DatatypeChanges> {
    const links = await this.#readLinks('object', this.#owners.keys());
    const types = await this.#readDatatypeStatements(links);
    const obsolete = new Set<Row>();
    const moves = new Map<TermId, Move[]>();
    for (const [id, own] of groupBy(links, ({ object }) => object)) {
      if (this.#budget.shouldPause()) await this.#budget.pause();
      const owner = this.#owners.get(id) as Owner;
      const added = own.filter((link) => !this.#oldLinks.has(link.id));
      for (const link of own.filter((each) => this.#oldLinks.has(each.id))) {
        const type = types.get(link.subject);
        // A template states the link again if it is written in another graph. Keep the one beside the owner.
        const twin = added.find(({ subject }) => subject === link.subject);
        if (twin) obsolete.add(twin.graph === owner.after.graph ? link : twin);
        if (twin || !type || (owner.before && type.subject !== owner.before.object)) continue;
        const target = this.#targetOf(type, owner);
        if (!target || added.some(({ subject }) => isSameTriple(types.get(subject), target))) obsolete.add(link);
        else append(moves, type.id, { link, linkGraph: graphAfter(link, owner), target });
      }
    }
    const allLinks = groupBy(await this.#readLinks('subject', moves.keys()), ({ subject }) => subject);
    for (const [id, own] of moves) await this.#move(types.get(id) as Row, own, allLinks.get(id) ?? []);

    const changed = this.#replacements.filter(([before, after]) => keyOf(before) !== keyOf(after));
    return {
      replaced: this.#columnsOf(changed.map(([before]) => before)),
      written: this.#columnsOf([...changed.map(([, after]) => after), ...this.#copies]),
      obsoleteLinks: this.#columnsOf(obsolete),
    };
  }

  release(): void {
    this.#budget.releaseAll();
  }

  /** A type other than the literal's own datatype, as in `[12 ?d :Estimate]`, stays as it is. */
  #targetOf(type: Row, owner: Owner): Row | undefined {
    const { terms } = this.transaction;
    const subject = owner.after.object;
    if (!isLiteralId(subject)) return undefined;
    const isOwnDatatype = terms.termOf(type.object) === datatypeOf(terms.termOf(type.subject));
    const object = isOwnDatatype ? this.transaction.intern(datatypeOf(terms.termOf(subject))) : type.object;
    return { ...type, subject, object, graph: graphAfter(type, owner) };
  }

  /** The owners that need the same target share one statement: the original if nobody else needs it, or else a copy. */
  async #move(type: Row, moves: readonly Move[], links: readonly Row[]): Promise<void> {
    if (this.#budget.shouldPause()) await this.#budget.pause();
    const groups = groupBy(moves, ({ target }) => keyOf(target));
    let isFree = moves.length === links.length && !groups.has(keyOf(type));
    for (const [key, group] of groups) {
      const [{ target }] = group;
      if (isFree) this.#replacements.push([type, target]);
      const subject = isFree || key === keyOf(type) ? type.id : await this.#copy(target, links);
      for (const { link, linkGraph } of group) this.#replacements.push([link, { ...link, subject, graph: linkGraph }]);
      isFree = false;
    }
  }

  /** Copies a datatype statement with everything about it apart from its links, and gives the copy's id. */
  async #copy(type: Row, links: readonly Row[]): Promise<TermId> {
    const dependents = new StatementSet(this.transaction, this.#budget);
    dependents.add(this.#columnsOf([...links, type]));
    await dependents.cascade(links.length);
    const originals = this.#rowsOf(dependents.columns()).slice(links.length);
    dependents.release();
    const newIds = new Map(originals.map(({ id }) => [id, this.transaction.mint()]));
    const renamed = (id: TermId): TermId => newIds.get(id) ?? id;
    for (const row of originals) {
      this.#copies.push({ ...row, subject: renamed(row.subject), object: renamed(row.object), id: renamed(row.id) });
    }
    return renamed(type.id);
  }

  #linksWith(slot: 'subject' | 'object', ids: Column): Partial<Record<Slot, Column>> {
    return { [slot]: ids, predicate: new Float64Array(ids.length).fill(this.transaction.terms.idOf(KGSQL.of)) };
  }

  async #readLinks(slot: 'subject' | 'object', ids: Iterable<TermId>): Promise<Row[]> {
    const links: Row[] = [];
    const given = this.#linksWith(slot, Float64Array.from(ids));
    for await (const { statements } of findStatements(this.transaction, given)) links.push(...this.#rowsOf(statements));
    return links;
  }

  async #readDatatypeStatements(links: readonly Row[]): Promise<Map<TermId, Row>> {
    const types = new Map<TermId, Row>();
    const ids = Float64Array.from(unique(links.map(({ subject }) => subject)));
    for await (const statements of findDatatypeStatements(this.transaction, ids)) {
      for (const row of this.#rowsOf(statements)) types.set(row.id, row);
    }
    return types;
  }

  #rowsOf(statements: StatementColumns): Row[] {
    this.#budget.reserve(statements.id.length * BYTES_PER_ROW);
    return Array.from(statements.id, (_, row) => rowOf(statements, row));
  }

  #columnsOf(rows: Iterable<Row>): StatementColumns {
    const builder = new StatementBuilder(this.#budget);
    for (const { subject, predicate, object, graph, id } of rows) builder.push(subject, predicate, object, graph, id);
    return builder.columns();
  }
}

function rowOf({ subject, predicate, object, graph, id }: StatementColumns, row: number): Row {
  return { subject: subject[row], predicate: predicate[row], object: object[row], graph: graph[row], id: id[row] };
}

/** Only a statement that was in its owner's graph moves with it. */
function graphAfter({ graph }: Row, { before, after }: Owner): TermId {
  return graph === before?.graph ? after.graph : graph;
}

/** The slots that following an owner may change. */
function keyOf({ subject, object, graph }: Row): string {
  return `${subject} ${object} ${graph}`;
}

function isSameTriple(type: Row | undefined, other: Row): boolean {
  return type?.subject === other.subject && type.object === other.object;
}
