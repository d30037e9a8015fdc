import type { Term } from '../../../core/terms/term.js';
import { distinct, join, oneOf } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import { type Derived, withHalfOf } from '../../../kgsql/derived/cache.js';
import { comparePositions, type LogPosition } from '../../../storage/tracker.js';
import { countAtOnce } from '../counting.js';
import type { Members } from '../members.js';
import { ITEM } from '../selection.js';
import { estimateSizes } from './estimates.js';
import { algebraOf, BYTES_PER_CHANGED, type Extent, type ExtentIndex, type Indexed, indexOf } from './extent.js';
import { matchesOf, withIndex } from './matches.js';

/** The number of members, if derived indexes can give it. */
export async function countIndexed(members: Members): Promise<number | undefined> {
  const { criteria, words, scope } = members;
  if (!words && criteria.constraint.patterns.length + criteria.constraint.tests.length === 0) {
    const extent = await members.extent();
    return extent && countExtent(extent, await scope.reader());
  }
  return withIndex(members, async (indexed, reader) => {
    const { mask, changed } = await matchesOf(members, indexed, reader);
    let count = changed ? (await countAtOnce(changed, scope))[0] : 0;
    for (let member = 0; member < mask.length; member++) count += mask[member];
    return count;
  });
}

export async function countExtent(extent: Extent, reader: Reader): Promise<number | undefined> {
  if (!reader.snapshot.tracker) return undefined;
  const sizes = await estimateSizes(extent, { patterns: [], tests: [] }, reader.snapshot);
  const indexed = await indexOf(extent, sizes.extent, reader);
  const count = await indexed?.part('count', async () => new MemberCount(indexed.index));
  return indexed && count && withHalfOf(reader.budget, async (half) => count.at(indexed, await reader.fork(half)));
}

/** The size of an extent at one position. At any other, it differs only by the items that changed in between. */
class MemberCount implements Derived {
  readonly bytes: number;
  #count: number;
  #position: LogPosition;
  /** For the changed items. */
  readonly #isMember = new Map<Term, boolean>();

  constructor({ size, builtAt, maxChanged }: ExtentIndex) {
    this.#count = size;
    this.#position = builtAt;
    this.bytes = maxChanged * BYTES_PER_CHANGED;
  }

  async at(indexed: Indexed, reader: Reader): Promise<number> {
    const { index, position } = indexed;
    const known = this.#position;
    const order = comparePositions(position, known);
    const items = order === 0 ? [] : index.changedAfter(order < 0 ? position : known);
    if (items.length === 0) return this.#count;

    const where = distinct(join([oneOf(ITEM.name, items), algebraOf(index.extent)]), [ITEM.name]);
    const members = new Set((await reader.select(where, [ITEM.name], { localOnly: true })).flat());
    // Another request has moved the count meanwhile.
    if (known !== this.#position) return this.at(indexed, reader);
    const { terms } = reader.snapshot;
    const wasMember = (item: Term): boolean =>
      this.#isMember.get(item) ?? index.members.numberOf(terms.idOf(item), terms) >= 0;
    const count = this.#count + members.size - items.filter(wasMember).length;
    if (order > 0) {
      for (const item of items) this.#isMember.set(item, members.has(item));
      this.#count = count;
      this.#position = position;
    }
    return count;
  }
}
