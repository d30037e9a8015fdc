// Most statements stand alone: their entity is their subject, and nothing else decides who sees them. The others are
// tied to further statements:
//
//   an annotation             to the statement that is its subject
//   a citation                to the statement that is its object
//   a datatype statement      to its owners: the statements that it is `kgsql:of`
//   a cell of a KGSQL list    to its owners: the statements that have it as their object
//   a cell of a collection    to its owners: the statements that have the cell's blank node as their object
//
// A statement's entities are found by going from subject to subject and from part to owner until neither leads on.
// There can be several, as parts can be shared. If the way never ends, the entity is the statement's own subject.

import type { Budget } from '../../../core/runtime/budget.js';
import { append, groupBy, unique } from '../../../core/runtime/collections.js';
import type { Slot, StatementColumns } from '../../../core/terms/statement.js';
import {
  type Column,
  isLiteralId,
  isResourceId,
  Tag,
  type TermId,
  type TermTable,
  tagOf,
} from '../../../core/terms/term-id.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Source } from '../../../storage/source.js';

const BYTES_PER_STATEMENT = 300;
const BYTES_PER_TERM = 40;
const BYTES_PER_LINK = 16;
const MAX_REMEMBERED_BYTES = 2 ** 23;

export interface TiedStatement extends Readonly<Record<Slot, TermId>> {
  /** The statements that are its subject and its object. */
  annotated: TiedStatement | undefined;
  cited: TiedStatement | undefined;
  owners: readonly TiedStatement[];
  readonly entities: TermId[];
}

/** Follows the ties of statements through a graph that does not change meanwhile, with a few store calls a level. */
export class Lineage {
  /** By id. A term that is known to be no statement has `undefined`. */
  readonly #known = new Map<TermId, TiedStatement | undefined>();
  readonly #budget: Budget;
  #bytes = 0;
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly source: Pick<Source, 'terms' | 'match'>,
    budget: Budget,
  ) {
    this.#budget = budget;
  }

  /** For each statement, its ties and all that they lead to, or nothing if it stands alone. */
  of(statements: StatementColumns): Promise<(TiedStatement | undefined)[]> {
    // One call at a time, or it could meet statements whose ties another is still following.
    const traced = this.#last.then(() => this.#trace(statements));
    this.#last = traced.catch(() => this.release());
    return traced;
  }

  async #trace(statements: StatementColumns): Promise<(TiedStatement | undefined)[]> {
    if (this.#bytes > Math.min(MAX_REMEMBERED_BYTES, this.#budget.limits.maxMemory / 16)) this.release();
    const fresh: TiedStatement[] = [];
    const { subject, predicate, object } = statements;
    await this.#load([subject, object], fresh);
    const partKindOf = partTest(this.source.terms);
    const tied = Array.from(subject, (_, row) => {
      const isTied =
        this.#known.get(subject[row]) || this.#known.get(object[row]) || partKindOf(subject[row], predicate[row]);
      return isTied ? this.#add(statements, row, fresh) : undefined;
    });
    for (let [followed, checked] = [0, 0]; followed < fresh.length; ) {
      if (this.#budget.shouldPause()) await this.#budget.pause();
      const level = fresh.slice(followed);
      followed = fresh.length;
      await this.#follow(level, fresh);
      if (followed < fresh.length) continue;
      // Every chain of subjects is now complete, so those that close into a list can be told.
      const circles = circlesAmong(fresh.slice(checked));
      checked = fresh.length;
      await this.#findReferrers([...circles.keys()], 'id', fresh);
      for (const [cell, circle] of circles) cell.owners = cell.owners.filter((owner) => circles.get(owner) !== circle);
    }
    if (fresh.length > 0) await this.#assignEntities(fresh);
    return tied;
  }

  async #follow(level: readonly TiedStatement[], fresh: TiedStatement[]): Promise<void> {
    const partKindOf = partTest(this.source.terms);
    const parts = groupBy(level, ({ subject, predicate }) => partKindOf(subject, predicate));
    const datatypes = parts.get('datatype') ?? [];
    const linked = await this.#linkedTo(datatypes);
    await this.#load([level.flatMap(({ subject, object }) => [subject, object]), ...linked.values()], fresh);
    for (const statement of level) {
      statement.annotated = this.#known.get(statement.subject);
      statement.cited = this.#known.get(statement.object);
    }
    for (const part of datatypes) part.owners = (linked.get(part.id) ?? []).flatMap((id) => this.#known.get(id) ?? []);
    await this.#findReferrers(parts.get('collection') ?? [], 'subject', fresh);
  }

  /** What each datatype statement is `kgsql:of`. */
  async #linkedTo(datatypes: readonly TiedStatement[]): Promise<Map<TermId, TermId[]>> {
    const linked = new Map<TermId, TermId[]>();
    if (datatypes.length === 0) return linked;
    const subject = Float64Array.from(datatypes, ({ id }) => id);
    const predicate = new Float64Array(subject.length).fill(this.source.terms.idOf(KGSQL.of));
    for await (const { statements } of findStatements(this.source, { subject, predicate })) {
      for (const [row, owner] of statements.object.entries()) append(linked, statements.subject[row], owner);
    }
    return linked;
  }

  /** Makes the statements that have a cell's subject or id as their object its owners. */
  async #findReferrers(cells: readonly TiedStatement[], slot: 'subject' | 'id', fresh: TiedStatement[]): Promise<void> {
    if (cells.length === 0) return;
    const referrers = new Map<TermId, TiedStatement[]>();
    const object = Float64Array.from(unique(cells.map((cell) => cell[slot])));
    const link = this.source.terms.idOf(KGSQL.of);
    for await (const { statements } of findStatements(this.source, { object })) {
      for (const [row, cell] of statements.object.entries()) {
        if (statements.predicate[row] !== link) append(referrers, cell, this.#add(statements, row, fresh));
      }
    }
    for (const cell of cells) cell.owners = referrers.get(cell[slot]) ?? [];
  }

  /** Finds out which of the terms are statements. */
  async #load(lists: readonly Iterable<TermId>[], fresh: TiedStatement[]): Promise<void> {
    const unknown = new Set<TermId>();
    for (const terms of lists)
      for (const term of terms) if (isResourceId(term) && !this.#known.has(term)) unknown.add(term);
    if (unknown.size === 0) return;
    const id: Column = Float64Array.from(unknown);
    for await (const { statements } of findStatements(this.source, { id })) {
      for (let row = 0; row < statements.id.length; row++) this.#add(statements, row, fresh);
    }
    for (const term of unknown) if (!this.#known.has(term)) this.#known.set(term, undefined);
    this.#reserve(unknown.size * BYTES_PER_TERM);
  }

  #add(
    { subject, predicate, object, graph, id }: StatementColumns,
    row: number,
    fresh: TiedStatement[],
  ): TiedStatement {
    const known = this.#known.get(id[row]);
    const isSame =
      known?.subject === subject[row] &&
      known.predicate === predicate[row] &&
      known.object === object[row] &&
      known.graph === graph[row];
    if (isSame) return known;
    const statement: TiedStatement = {
      subject: subject[row],
      predicate: predicate[row],
      object: object[row],
      graph: graph[row],
      id: id[row],
      annotated: undefined,
      cited: undefined,
      owners: [],
      entities: [],
    };
    this.#reserve(BYTES_PER_STATEMENT);
    this.#known.set(statement.id, statement);
    fresh.push(statement);
    return statement;
  }

  /** Hands each entity down from the ends of the chains. Earlier statements have theirs already. */
  async #assignEntities(fresh: readonly TiedStatement[]): Promise<void> {
    const children = new Map<TiedStatement, TiedStatement[]>();
    const firstHolders = new Map<TermId, TiedStatement[]>();
    for (const statement of fresh) {
      if (this.#budget.shouldPause()) await this.#budget.pause();
      const parents = parentsOf(statement);
      if (parents.length === 0) append(firstHolders, statement.subject, statement);
      this.#reserve(parents.reduce((sum, { entities }) => sum + 1 + entities.length, 0) * BYTES_PER_LINK);
      for (const parent of parents) {
        append(children, parent, statement);
        for (const entity of parent.entities) append(firstHolders, entity, statement);
      }
    }
    for (const [entity, first] of firstHolders) {
      if (this.#budget.shouldPause()) await this.#budget.pause();
      const holders = closureOf(first, (holder) => children.get(holder) ?? []);
      this.#reserve(holders.size * BYTES_PER_LINK);
      for (const holder of holders) holder.entities.push(entity);
    }
  }

  #reserve(bytes: number): void {
    this.#bytes += bytes;
    this.#budget.reserve(bytes);
  }

  /** Forgets all that it knows, and gives its memory back. */
  release(): void {
    this.#known.clear();
    this.#budget.release(this.#bytes);
    this.#bytes = 0;
  }
}

type PartKind = 'datatype' | 'collection';

/** Tells from its subject and predicate whether a statement may be a part of another. */
export function partTest(terms: TermTable): (subject: TermId, predicate: TermId) => PartKind | undefined {
  let ids: readonly TermId[] | undefined;
  return (subject, predicate) => {
    const isLiteral = isLiteralId(subject);
    if (!isLiteral && tagOf(subject) !== Tag.blankNode) return undefined;
    ids ??= [RDF.type, RDF.first, RDF.rest].map((term) => terms.idOf(term));
    if (isLiteral) return predicate === ids[0] ? 'datatype' : undefined;
    return predicate === ids[1] || predicate === ids[2] ? 'collection' : undefined;
  };
}

/** The statements that a statement's entities come from. */
export function parentsOf({ annotated, owners }: TiedStatement): readonly TiedStatement[] {
  return annotated ? [annotated, ...owners] : owners;
}

/** The statements, and all that `next` leads to from them. */
export function closureOf(
  statements: Iterable<TiedStatement>,
  next: (statement: TiedStatement) => Iterable<TiedStatement>,
): Set<TiedStatement> {
  const reached = new Set(statements);
  // A Set's iterator also visits what is added on the way.
  for (const statement of reached) for (const other of next(statement)) reached.add(other);
  return reached;
}

/** Those whose chain of subjects leads back to them, each with one member of its circle that stands for it. */
function circlesAmong(statements: readonly TiedStatement[]): Map<TiedStatement, TiedStatement> {
  const unvisited = new Set(statements);
  const cells = new Map<TiedStatement, TiedStatement>();
  for (const start of unvisited) {
    const chain: TiedStatement[] = [];
    let current: TiedStatement | undefined = start;
    for (; current && unvisited.delete(current); current = current.annotated) chain.push(current);
    const entry = current ? chain.indexOf(current) : -1;
    if (entry >= 0) for (const cell of chain.slice(entry)) cells.set(cell, chain[entry]);
  }
  return cells;
}

export function entitiesOf({ entities, subject }: TiedStatement): readonly TermId[] {
  return entities.length > 0 ? entities : [subject];
}
