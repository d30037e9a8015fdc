import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { gather, rowRange } from '../../../core/columns/columns.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import type { Algebra, Operand } from '../../../kgsql/algebra/algebra.js';
import { join, oneOf } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import { type Derived, later } from '../../../kgsql/derived/cache.js';
import { firstWhere, rankTerms } from '../../../kgsql/derived/sort-terms.js';
import { bytesOfTerm } from '../../../kgsql/derived/term-list.js';
import { comparePositions, type LogPosition } from '../../../storage/tracker.js';
import { compareKeys, itemOf, type Keys, type Sorting, sortingOf } from '../keyset.js';
import { ITEM } from '../selection.js';
import { algebraOf, type Indexed } from './extent.js';

/** Only the first member of each block keeps its keys. A page reads the others' from the store anyway. */
const BLOCK = 16;
const BY_ITEM = sortingOf([], false);

/** Items to be tested. They include each member from where the batch began, up to `bound` or else to the end. */
export interface Batch {
  readonly items: readonly Term[];
  /** The first few keys, or all. */
  readonly bound: Keys | undefined;
}

export interface BatchRequest {
  readonly from: Keys | undefined;
  readonly descending: boolean;
  readonly count: number;
  /** For each member, whether it is worth giving. */
  readonly mask: Uint8Array | undefined;
}

/** Whether the keys of an item depend only on statements that have it as their subject or their id. */
export function isLocal({ columns }: Sorting): boolean {
  const isItem = (operand: Operand | undefined): boolean => operand?.kind === 'variable' && operand.name === ITEM.name;
  const isOwn = (source: Algebra): boolean =>
    source.kind === 'union'
      ? source.inputs.every(isOwn)
      : source.kind === 'pattern' && (isItem(source.subject) || isItem(source.id));
  return columns.every(({ source }) => !source || isOwn(source));
}

/** The members in a local order, which has caught up with the request. */
export async function orderOf(indexed: Indexed, sorting: Sorting, reader: Reader): Promise<MemberOrder | undefined> {
  const { index } = indexed;
  const keyed = sorting.keyed(algebraOf(index.extent));
  const order = await indexed.part(`order ${canonical([keyed, sorting.keys])}`, async (own) => {
    const byItem = sorting.columns.length > 0 ? await orderOf(indexed, BY_ITEM, own) : undefined;
    const columns = await keyColumns(indexed, keyed, sorting, own);
    const members = await sortMembers(columns, sorting, byItem?.members, own);
    return new MemberOrder(members, await fencesOf(members, columns, own), sorting, indexed);
  });
  await order?.catchUp(indexed, reader);
  return order;
}

export class MemberOrder implements Derived {
  readonly bytes: number;
  /** The changed items that are members, with their new keys, in order. */
  readonly #moved: Keys[] = [];
  readonly #lastRead = new Map<Term, { readonly keys: Keys | undefined; readonly at: LogPosition }>();
  /** Every item that was changed by then has been read. */
  #position: LogPosition;

  constructor(
    readonly members: Uint32Array,
    /** The keys at which each block starts. */
    private readonly fences: readonly Keys[],
    private readonly sorting: Sorting,
    { index }: Indexed,
  ) {
    this.#position = index.builtAt;
    const fenceBytes = fences.reduce((sum, keys) => keys.reduce((bytes, key) => bytes + bytesOfTerm(key), sum), 0);
    this.bytes = members.byteLength + fenceBytes * (1 + (2 * index.maxChanged) / Math.max(1, fences.length));
  }

  async catchUp({ index, position }: Indexed, reader: Reader): Promise<void> {
    if (comparePositions(position, this.#position) <= 0) return;
    const items = index.changedAfter(this.#position);
    const { budget } = reader;
    if (items.length > 0) {
      const keyed = this.sorting.keyed(join([oneOf(ITEM.name, items), algebraOf(index.extent)]));
      const names = this.sorting.keys.map(({ name }) => name);
      const found = new Map(
        (await reader.select(keyed, names, { localOnly: true })).map((keys) => [itemOf(keys), keys]),
      );
      for (const item of items) {
        if (budget.shouldPause()) await budget.pause();
        this.#move(item, found.get(item), position);
      }
    }
    this.#position = later(this.#position, position);
  }

  batch({ from, descending, count, mask }: BatchRequest, { index, position, reader }: Indexed): Batch {
    const { members, fences } = this;
    const step = descending ? -1 : 1;
    // A later request may have moved these to where this one does not see them.
    const items = index.changedAfter(position);
    let block = descending ? fences.length - 1 : 0;
    if (from) block = Math.max(0, this.#countUpTo(fences, from, true) - 1);
    // The block that holds `from` does not count, as all of it may lie behind.
    for (let taken = 0, first = block; taken < count && block in fences; block += step) {
      for (let at = block * BLOCK, end = Math.min(members.length, at + BLOCK); at < end; at++) {
        const member = members[at];
        if (mask?.[member] === 0 || index.isChanged[member]) continue;
        items.push(index.members.termAt(member, reader.snapshot.terms));
        if (!from || block !== first) taken++;
      }
    }
    let bound: Keys | undefined = block in fences ? fences[descending ? block + 1 : block] : undefined;

    const moved = this.#moved;
    let place = descending ? moved.length - 1 : 0;
    if (from) place = descending ? this.#countUpTo(moved, from, true) - 1 : this.#countUpTo(moved, from, false);
    for (let taken = 0; place in moved; place += step, taken++) {
      if (bound && compareKeys(moved[place], bound, this.sorting) * step >= 0) break;
      if (taken === count) bound = moved[place];
      else items.push(itemOf(moved[place]));
    }
    return { items, bound };
  }

  #move(item: Term, keys: Keys | undefined, at: LogPosition): void {
    const last = this.#lastRead.get(item);
    if (last && comparePositions(last.at, at) >= 0) return;
    if (last?.keys) this.#moved.splice(this.#countUpTo(this.#moved, last.keys, false), 1);
    if (keys) this.#moved.splice(this.#countUpTo(this.#moved, keys, false), 0, keys);
    this.#lastRead.set(item, { keys, at });
  }

  #countUpTo(sorted: readonly Keys[], keys: Keys, isInclusive: boolean): number {
    return firstWhere(sorted.length, (place) => {
      const order = compareKeys(sorted[place], keys, this.sorting);
      return isInclusive ? order > 0 : order >= 0;
    });
  }
}

/** A column for each key, with a row for each member. */
async function keyColumns({ index }: Indexed, keyed: Algebra, sorting: Sorting, reader: Reader): Promise<Column[]> {
  const { snapshot, budget } = reader;
  const { members } = index;
  const names = sorting.keys.map(({ name }) => name);
  budget.reserve(members.size * (names.length + 4) * Float64Array.BYTES_PER_ELEMENT);
  const columns = names.map(() => new Float64Array(members.size));
  const last = names.length - 1;
  await budget.inChunks(members.size, (start, end) => {
    for (let member = start; member < end; member++) columns[last][member] = members.idAt(member, snapshot.terms);
  });
  if (last === 0) return columns;
  for await (const batch of reader.batches(keyed, names)) {
    if (budget.shouldPause()) await budget.pause();
    for (let row = 0; row < batch.size; row++) {
      const member = members.numberOf(batch.columns[last][row], snapshot.terms);
      for (let key = 0; key < last && member >= 0; key++) columns[key][member] = batch.columns[key][row];
    }
  }
  return columns;
}

/** Sorts by each key from the last to the first. All orders share the one by item, which takes longest. */
async function sortMembers(
  columns: readonly Column[],
  { keys }: Sorting,
  byItem: Uint32Array | undefined,
  { snapshot, budget }: Reader,
): Promise<Uint32Array> {
  const last = keys.length - 1;
  let members = byItem ?? rowRange(0, columns[last].length);
  for (let key = byItem ? last - 1 : last; key >= 0; key--) {
    const ranks = await rankTerms(columns[key], key === last, snapshot.terms, budget);
    members = await sortRowsInTurns(members, keys[key].descending ? ranks.map((rank) => -rank) : ranks, budget);
  }
  return members.slice();
}

async function fencesOf(
  members: Uint32Array,
  columns: readonly Column[],
  { snapshot, budget }: Reader,
): Promise<Keys[]> {
  const firsts = members.filter((_, place) => place % BLOCK === 0);
  const ids = columns.map((column) => gather(column, firsts));
  const termOf = (id: TermId): Term | undefined => (id === UNBOUND ? undefined : snapshot.terms.termOf(id));
  const fences: Keys[] = [];
  for (let block = 0; block < firsts.length; block++) {
    if (budget.shouldPause()) await budget.pause();
    fences.push(ids.map((column) => termOf(column[block])));
  }
  return fences;
}

/** As JSON, with the variables numbered. Their names depend on the rest of the listing's arguments. */
function canonical(value: unknown): string {
  const numbers = new Map<string, number>();
  return JSON.stringify(value, (_, part: Operand | undefined) => {
    if (part?.kind !== 'variable') return part;
    if (!numbers.has(part.name)) numbers.set(part.name, numbers.size);
    return numbers.get(part.name);
  });
}
