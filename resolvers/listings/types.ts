import { datatypeOf, isLiteral, type Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { call, distinct, filter, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import type { TermListing } from '../../storage/statement-index.js';
import { classesAmong, type TypeKind } from '../nodes/types.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { type Connection, connectionsOf, type Listing } from './connection.js';
import { batchesOf, countAtOnce, withMemoryFallback } from './counting.js';
import { encodeCursor, foreignCursor, keyOf } from './cursor.js';
import { readSelection } from './keyset.js';
import { type PageArguments, type Slice, type SliceRequest, sliceOf } from './paging.js';
import { ITEM, type Selection } from './selection.js';

type ListedKind = Exclude<TypeKind, 'datatype'>;

interface ListedType {
  readonly kind: ListedKind;
  readonly type: Term;
}

const LISTINGS: Readonly<Record<ListedKind, TermListing>> = {
  class: { kind: 'objectsOf', predicate: RDF.type },
  property: { kind: 'predicates' },
};
const TYPES_PER_CALL = 10_000;
const EVERYTHING: SliceRequest = { after: undefined, descending: false, limit: Number.POSITIVE_INFINITY };

export function listTypes(args: PageArguments & Optional<{ kind: TypeKind }>, scope: Scope): Connection<Term> {
  return connectionsOf(1, typeListing(args.kind, scope), args, scope)[0];
}

export async function allTypes(kind: ListedKind, reader: Reader): Promise<readonly Term[]> {
  return (await readTypes([kind], EVERYTHING, reader)).items;
}

function typeListing(kind: TypeKind | null | undefined, scope: Scope): Listing<Term> {
  if (kind === 'datatype') {
    return {
      read: (request) => readSelection(datatypes(), [], request, scope),
      counts: () =>
        withMemoryFallback(
          () => countAtOnce(datatypes(), scope),
          () => countDatatypes(scope),
        ),
    };
  }
  const kinds: ListedKind[] = kind ? [kind] : ['class', 'property'];
  return {
    read: async (request) => [await readTypes(kinds, request, await scope.reader())],
    async counts(): Promise<number[]> {
      let count = 0;
      for await (const batch of typeBatches(kinds, EVERYTHING, await scope.reader())) count += batch.length;
      return [count];
    },
  };
}

async function readTypes(kinds: readonly ListedKind[], request: SliceRequest, reader: Reader): Promise<Slice<Term>> {
  const listed: ListedType[] = [];
  for await (const batch of typeBatches(kinds, request, reader)) if (listed.push(...batch) >= request.limit) break;
  const cursorOf = ({ kind, type }: ListedType): string => encodeCursor(kind, [type]);
  return sliceOf(listed.slice(0, request.limit), ({ type }) => type, cursorOf);
}

/** One kind after the other; a cursor names its kind. A class that is also a property is listed once, as a class. */
async function* typeBatches(
  kinds: readonly ListedKind[],
  { after: cursor, descending, limit: wanted }: SliceRequest,
  reader: Reader,
): AsyncGenerator<ListedType[]> {
  const ordered = descending ? kinds.toReversed() : kinds;
  const start = cursor ? ordered.indexOf(cursor.order as ListedKind) : 0;
  if (cursor && start < 0) throw foreignCursor(cursor);
  const limit = Math.min(wanted, TYPES_PER_CALL);
  for (const kind of ordered.slice(start)) {
    let after = kind === ordered[start] ? (keyOf(cursor, kind) as Term | undefined) : undefined;
    for (;;) {
      const [types] = await reader.snapshot.pageTerms([{ listing: LISTINGS[kind], after, descending, limit }]);
      const classes = await classesAmong(reader, kind === kinds[0] ? [] : types);
      yield types.filter((type) => !classes.has(type)).map((type) => ({ kind, type }));
      if (types.length < limit) break;
      after = types.at(-1);
    }
  }
}

async function countDatatypes(scope: Scope): Promise<number[]> {
  const found = new Set<Term>();
  for await (const objects of batchesOf({ terms: { kind: 'objects' } }, await scope.reader())) {
    for (const object of objects) if (isLiteral(object)) found.add(datatypeOf(object));
  }
  return [found.size];
}

function datatypes(): Selection {
  const object = variable('object');
  const objects = distinct(pattern(variable('subject'), variable('predicate'), object), [object.name]);
  const input = filter(objects, call('ISLITERAL', object));
  const where = { kind: 'extend', input, variable: ITEM.name, expression: call('DATATYPE', object) } as const;
  return { where, owners: [undefined], entailment: undefined };
}
