import type { Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { call, distinct, filter, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import type { TermListing } from '../../storage/store.js';
import { classesAmong, type TypeKind } from '../nodes/types.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import {
  type Connection,
  connectionsOf,
  type Page,
  type PageArguments,
  type PageRequest,
  pageOf,
  pageRequest,
} from './connection.js';
import { encodeCursor, foreignCursor, keyOf } from './cursor.js';
import { pageSelection } from './keyset.js';
import { countMembers, ITEM, type Selection } from './selection.js';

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
const EVERYTHING: PageRequest = { size: Number.POSITIVE_INFINITY, after: undefined };

export function listTypes(args: PageArguments & Optional<{ kind: TypeKind }>, scope: Scope): Connection<Term> {
  const request = pageRequest(args, scope);
  if (args.kind === 'datatype') {
    const pages = (): Promise<Page<Term>[]> => pageSelection(datatypes(), [], request, scope);
    return connectionsOf(1, { pages, counts: () => countMembers(datatypes(), scope) })[0];
  }
  const kinds: ListedKind[] = args.kind ? [args.kind] : ['class', 'property'];
  return connectionsOf(1, {
    pages: async () => [await pageTypes(kinds, request, await scope.reader())],
    counts: async () => [(await pageTypes(kinds, EVERYTHING, await scope.reader())).items.length],
  })[0];
}

export async function allTypes(kind: ListedKind, reader: Reader): Promise<readonly Term[]> {
  return (await pageTypes([kind], EVERYTHING, reader)).items;
}

/** One kind after the other. A cursor says which kind it is in. */
async function pageTypes(kinds: readonly ListedKind[], request: PageRequest, reader: Reader): Promise<Page<Term>> {
  const start = request.after ? kinds.indexOf(request.after.order as ListedKind) : 0;
  if (start < 0) throw foreignCursor();
  const listed: ListedType[] = [];
  for (const kind of kinds.slice(start)) {
    let after = kind === kinds[start] ? (keyOf(request.after, kind) as Term | undefined) : undefined;
    while (listed.length <= request.size) {
      const limit = Math.min(request.size + 1, TYPES_PER_CALL);
      const [types] = await reader.snapshot.pageTerms([{ listing: LISTINGS[kind], after, limit }]);
      const listedBefore = await classesAmong(reader, kind === kinds[0] ? [] : types);
      for (const type of types) if (!listedBefore.has(type)) listed.push({ kind, type });
      if (types.length < limit) break;
      after = types.at(-1);
    }
  }
  const cursorOf = ({ kind, type }: ListedType): string => encodeCursor(kind, [type]);
  return pageOf(listed, request, ({ type }) => type, cursorOf);
}

function datatypes(): Selection {
  const object = variable('object');
  const objects = distinct(pattern(variable('subject'), variable('predicate'), object), [object.name]);
  const input = filter(objects, call('ISLITERAL', object));
  const where = { kind: 'extend', input, variable: ITEM.name, expression: call('DATATYPE', object) } as const;
  return { where, owners: [undefined], entailment: undefined };
}
