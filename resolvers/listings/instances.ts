import { groupBy } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { constant, pattern } from '../../kgsql/algebra/build.js';
import type { TermListing } from '../../storage/statement-index.js';
import type { GraphNode } from '../nodes/graph-node.js';
import { classesAmong } from '../nodes/types.js';
import type { Scope } from '../request/scope.js';
import { countMembers } from './counting.js';
import { countExtent } from './indexed/count.js';
import { classExtent, type Extent } from './indexed/extent.js';
import { readSelection } from './keyset.js';
import type { Slice, SliceRequest } from './paging.js';
import { type Candidates, ITEM, ownedBy, type Selection } from './selection.js';
import { readStatements, readTerms, STATEMENT_ORDER, TERM_ORDER } from './store-pages.js';

// The unfiltered instances of types. Those of a type that is only a class, or only a property, come straight from an index.

/** `other` is a datatype, or a type that is used in several ways. */
type Usage = 'class' | 'property' | 'other';

const USAGE_OF_ORDER = new Map<string, Usage>([
  [TERM_ORDER, 'class'],
  [STATEMENT_ORDER, 'property'],
]);

export function instanceSelection(types: readonly Term[], scope: Scope): Selection {
  const owned = ownedBy(types, (type) => ({ kind: 'hasType', node: ITEM, type }));
  const candidates = async (): Promise<Candidates[] | undefined> => {
    const usages = await usagesOf(types, scope);
    if (usages.includes('other')) return undefined;
    return types.map((type, index) =>
      usages[index] === 'class' ? { terms: membersOf(type) } : { statements: { predicate: type } },
    );
  };
  return { ...owned, entailment: undefined, candidates };
}

/** The instances of one class, or of one property. */
export async function instanceExtent(types: readonly Term[], scope: Scope): Promise<Extent | undefined> {
  if (types.some((type) => type !== types[0])) return undefined;
  const [usage] = await usagesOf([types[0]], scope);
  if (usage === 'other') return undefined;
  return usage === 'class' ? classExtent([types[0]]) : { slot: 'id', selectors: statementsOf([types[0]]) };
}

export async function readInstances(
  types: readonly Term[],
  request: SliceRequest,
  scope: Scope,
): Promise<Slice<GraphNode>[]> {
  const { after } = request;
  const usages = after ? types.map(() => USAGE_OF_ORDER.get(after.order) ?? 'other') : await usagesOf(types, scope);
  return byUsage<Slice<GraphNode>>(types, usages, {
    class: (classes) => readTerms(classes.map(membersOf), request, scope),
    property: (properties) => readStatements(statementsOf(properties), request, scope),
    other: (others) => readSelection(instanceSelection(others, scope), [], request, scope),
  });
}

export async function countInstances(types: readonly Term[], scope: Scope): Promise<number[]> {
  const reader = await scope.reader();
  return byUsage(types, await usagesOf(types, scope), {
    // A member may be stated more than once, so the number of statements will not do.
    class: async (classes) => {
      const indexed = classes.length === 1 ? await countExtent(classExtent(classes), reader) : undefined;
      if (indexed !== undefined) return [indexed];
      const members = ownedBy(classes, (type) => pattern(ITEM, constant(RDF.type), type));
      return countMembers({ ...instanceSelection(classes, scope), ...members }, scope);
    },
    property: (properties) => reader.snapshot.countStatements(statementsOf(properties)),
    other: (others) => countMembers(instanceSelection(others, scope), scope),
  });
}

function membersOf(type: Term): TermListing {
  return { kind: 'subjectsOf', predicate: RDF.type, object: type };
}

function statementsOf(properties: readonly Term[]): { predicate: Term }[] {
  return properties.map((predicate) => ({ predicate }));
}

async function usagesOf(types: readonly Term[], scope: Scope): Promise<Usage[]> {
  const reader = await scope.reader();
  const { snapshot } = reader;
  const roles = await snapshot.rolesOf(types.map((type) => snapshot.terms.idOf(type)));
  const properties = types.filter((_, index) => roles[index].predicate);
  const alsoClasses = await classesAmong(reader, properties);
  return types.map((type, index) => {
    if (roles[index].datatype || alsoClasses.has(type)) return 'other';
    return roles[index].predicate ? 'property' : 'class';
  });
}

async function byUsage<Answer>(
  types: readonly Term[],
  usages: readonly Usage[],
  answerFor: Record<Usage, (types: Term[]) => Promise<Answer[]>>,
): Promise<Answer[]> {
  const answers = new Array<Answer>(types.length);
  for (const [usage, indexes] of groupBy(types.keys(), (index) => usages[index])) {
    const own = await answerFor[usage](indexes.map((index) => types[index]));
    for (const [position, index] of indexes.entries()) answers[index] = own[position];
  }
  return answers;
}
