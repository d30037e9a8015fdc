// Derived indexes of a listing: how a page, a count or a facet avoids reading all the members.
//
// An extent is a set that is listed often, such as the members of a class. Its index numbers the members, and notes
// which items have been written since. Its parts are built on first use and never change: the members in some order
// (`member-order.ts`), and their values of one predicate (`member-column.ts`). They hold for the unchanged members, and
// the changed ones are read from the store. Whatever needs more than half of the request's budget is left to the
// general query, which is also all that a view gets (`kgsql/derived/cache.ts`).

import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermTable } from '../../../core/terms/term-id.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Algebra, Operand } from '../../../kgsql/algebra/algebra.js';
import { constant, pattern, union, variable } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import { type Derived, DerivedCache, type Following, later, partKey, upToDate } from '../../../kgsql/derived/cache.js';
import { bytesOfTerm, type TermList, termListOf } from '../../../kgsql/derived/term-list.js';
import { ALL_GRAPHS, type ConstantPattern, type Source } from '../../../storage/source.js';
import {
  type ChangeTracker,
  comparePositions,
  type LogPosition,
  type WrittenStatement,
} from '../../../storage/tracker.js';
import { ITEM } from '../selection.js';

/** A smaller extent is sorted or counted in no more time than an index takes to consult. */
const MIN_MEMBERS = 256;
const MAX_MEMBERS = scaledToMemory(2_000_000);
/** An index is built again once this share of its members, and at least this many, have been written. */
const CHANGED_SHARE = 1 / 32;
const MIN_CHANGED = 128;
export const BYTES_PER_CHANGED = 400;

/** The subjects, or the ids, of the statements that match any of the selectors. */
export interface Extent {
  readonly slot: 'subject' | 'id';
  readonly selectors: readonly { readonly predicate?: Term | undefined; readonly object?: Term | undefined }[];
}

export const ALL_SUBJECTS: Extent = { slot: 'subject', selectors: [{}] };

export function classExtent(classes: readonly Term[]): Extent {
  return { slot: 'subject', selectors: classes.map((object) => ({ predicate: RDF.type, object })) };
}

/** Binds `ITEM` to each member, and a variable named after each slot that is left open. */
export function algebraOf({ slot, selectors }: Extent): Algebra {
  const operand = (name: string, term: Term | undefined): Operand => (term ? constant(term) : variable(name));
  const [subject, id] = slot === 'id' ? [variable('subject'), ITEM] : [ITEM, undefined];
  return union(
    selectors.map(({ predicate, object }) =>
      pattern(subject, operand('predicate', predicate), operand('object', object), id),
    ),
  );
}

export function patternsOf({ selectors }: Extent, terms: TermTable): ConstantPattern[] {
  return selectors.map(({ predicate, object }) => ({
    ...(predicate && { predicate: terms.idOf(predicate) }),
    ...(object && { object: terms.idOf(object) }),
  }));
}

/** An extent's index, as one request sees it. */
export interface Indexed {
  readonly index: ExtentIndex;
  readonly position: LogPosition;
  readonly reader: Reader;
  /** A part of the index. It is built with a reader of its own, whose memory is released afterwards. */
  part<Part extends Derived>(name: string, build: (reader: Reader) => Promise<Part>): Promise<Part | undefined>;
}

/** `size` is an estimate of the number of members. */
export async function indexOf(extent: Extent, size: number, reader: Reader): Promise<Indexed | undefined> {
  if (size < MIN_MEMBERS || size > MAX_MEMBERS) return undefined;
  const { snapshot, budget } = reader;
  const key = `extent ${JSON.stringify(extent)}`;
  const index = await upToDate(key, snapshot, budget, async (position, own) => {
    return new ExtentIndex(extent, await membersOf(extent, await reader.fork(own)), position);
  });
  if (!index) return undefined;
  const tracker = snapshot.tracker as ChangeTracker;
  return {
    index,
    position: (await tracker.position()) as LogPosition,
    reader,
    part: (name, build) =>
      DerivedCache.of(tracker).obtain(partKey(key, `${index.serial} ${name}`), budget, async (own) =>
        build(await reader.fork(own)),
      ),
  };
}

let indexesBuilt = 0;

export class ExtentIndex implements Following {
  /** Tells its parts from those of the index that it replaced, which a slow request may still be building. */
  readonly serial = ++indexesBuilt;
  position: LogPosition;
  readonly maxChanged: number;
  /** For each member, whether it is among the changed items. */
  readonly isChanged: Uint8Array;
  /** Members, and items that may have become one, each with a position at or after its last change. */
  readonly #changed = new Map<Term, LogPosition>();
  #lastChange: LogPosition;
  #room: number;

  constructor(
    readonly extent: Extent,
    readonly members: TermList,
    readonly builtAt: LogPosition,
  ) {
    this.position = builtAt;
    this.#lastChange = builtAt;
    this.maxChanged = Math.max(MIN_CHANGED, members.size * CHANGED_SHARE);
    this.#room = this.maxChanged * BYTES_PER_CHANGED;
    this.isChanged = new Uint8Array(members.size);
  }

  get size(): number {
    return this.members.size;
  }

  get bytes(): number {
    return this.members.bytes + this.size + this.maxChanged * BYTES_PER_CHANGED;
  }

  /** At least the items that were written after the position. */
  changedAfter(position: LogPosition): Term[] {
    const items: Term[] = [];
    if (comparePositions(this.#lastChange, position) <= 0) return items;
    for (const [item, changedAt] of this.#changed) if (comparePositions(changedAt, position) > 0) items.push(item);
    return items;
  }

  /** An item changes with any statement that has it as its subject or its id. Parts may depend on nothing else. */
  async absorb(
    changes: readonly WrittenStatement[],
    to: LogPosition,
    { terms }: Source,
    budget: Budget,
  ): Promise<boolean> {
    const patterns = patternsOf(this.extent, terms);
    for (const statement of changes) {
      if (budget.shouldPause()) await budget.pause();
      const isSelected = patterns.some(
        ({ predicate = statement.predicate, object = statement.object }) =>
          predicate === statement.predicate && object === statement.object,
      );
      for (const slot of ['subject', 'id'] as const) {
        const member = this.members.numberOf(statement[slot], terms);
        const mayBeMember = member >= 0 || (isSelected && slot === this.extent.slot);
        if (member >= 0) this.isChanged[member] = 1;
        if (!this.#note(terms.termOf(statement[slot]), to, mayBeMember)) return false;
      }
    }
    return true;
  }

  #note(item: Term, position: LogPosition, mayBeMember: boolean): boolean {
    const known = this.#changed.get(item);
    if (!known && !mayBeMember) return true;
    this.#changed.set(item, later(known ?? position, position));
    this.#lastChange = later(this.#lastChange, position);
    if (!known) this.#room -= Math.max(BYTES_PER_CHANGED, bytesOfTerm(item));
    return this.#room >= 0;
  }
}

async function membersOf(extent: Extent, { snapshot, budget }: Reader): Promise<TermList> {
  const { slot } = extent;
  const members = new RowTable(1, budget);
  for (const given of patternsOf(extent, snapshot.terms)) {
    for await (const matches of snapshot.match({
      size: 1,
      given,
      wanted: [slot],
      graphs: ALL_GRAPHS,
      distinct: false,
    })) {
      if (budget.shouldPause()) await budget.pause();
      members.addAll([matches.columns[slot] as Column], matches.size);
    }
  }
  return termListOf(members.column(0), snapshot.terms, budget);
}
