import type { Term } from '../../core/terms/term.js';
import type { Listing } from './connection.js';
import { countMembers } from './counting.js';
import { countIndexed } from './indexed/count.js';
import { walkPage } from './indexed/walk.js';
import { rangeOf, readKeys, type SortColumn, sliceOfKeys, sortingOf } from './keyset.js';
import type { Members } from './members.js';
import type { Slice, SliceRequest } from './paging.js';

/** A filtered, searched or sorted listing. Each part is read from derived indexes if it can be, or else by one query. */
export function refinedListing(
  members: () => Promise<Members>,
  columns: () => Promise<readonly SortColumn[]>,
): Listing<Term> {
  return {
    members,
    selection: async () => (await members()).selection(),

    async read(request: SliceRequest): Promise<Slice<Term>[]> {
      const own = await members();
      const sorting = sortingOf(await columns(), own.words !== undefined);
      const range = rangeOf(request, sorting);
      const walked = await walkPage(own, sorting, range);
      const pages = walked
        ? own.criteria.owners.map(() => walked)
        : await readKeys(await own.selection(), sorting, range, await own.scope.reader());
      return pages.map((rows) => sliceOfKeys(rows, sorting));
    },

    async counts(): Promise<number[]> {
      const own = await members();
      const count = await countIndexed(own);
      return count === undefined
        ? countMembers(await own.selection(), own.scope)
        : own.criteria.owners.map(() => count);
    },
  };
}
