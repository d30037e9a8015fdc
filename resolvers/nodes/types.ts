import type { Selector } from '../../core/terms/statement.js';
import { iri, isLiteral, type Term } from '../../core/terms/term.js';
import { RDF, RDFS, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import type { Reader } from '../../kgsql/api.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { linkedTerms, termsMatching } from './lookups.js';
import { sortedTerms } from './term-order.js';

export type TypeKind = 'class' | 'property' | 'datatype';

const { owl, rdfs } = STANDARD_PREFIXES;
const HIERARCHY = [RDFS.subClassOf, RDFS.subPropertyOf];
const TYPES_OF_TYPES = [
  RDFS.Class,
  RDF.Property,
  iri(`${rdfs}Datatype`),
  ...['Class', 'ObjectProperty', 'DatatypeProperty', 'AnnotationProperty'].map((name) => iri(owl + name)),
];

export async function findType(id: string, scope: Scope): Promise<Term | null> {
  const type = (await scope.ids()).term(id, 'id');
  if (isLiteral(type)) return null;
  const [kinds] = await kindsOf([type], {}, scope);
  return kinds.length > 0 || (await termsMatching(await scope.reader(), [type], declarations)).has(type) ? type : null;
}

function declarations(type: Term): Selector[] {
  return [
    ...TYPES_OF_TYPES.map((object) => ({ subject: type, predicate: RDF.type, object })),
    ...[...HIERARCHY, RDFS.domain, RDFS.range].flatMap((predicate) => [
      { subject: type, predicate },
      { predicate, object: type },
    ]),
  ];
}

export function classesAmong(reader: Reader, terms: readonly Term[]): Promise<Set<Term>> {
  return termsMatching(reader, terms, (object) => [{ predicate: RDF.type, object }]);
}

export async function kindsOf(types: readonly Term[], _args: object, scope: Scope): Promise<TypeKind[][]> {
  const reader = await scope.reader();
  const { snapshot } = reader;
  const classes = await classesAmong(reader, types);
  const properties = await termsMatching(reader, types, (predicate) => [{ predicate }]);
  const roles = await snapshot.rolesOf(types.map((type) => snapshot.terms.idOf(type)));
  return types.map((type, index) => {
    const kinds: TypeKind[] = [];
    if (classes.has(type)) kinds.push('class');
    if (properties.has(type)) kinds.push('property');
    if (roles[index].datatype) kinds.push('datatype');
    return kinds;
  });
}

type HierarchyArguments = Optional<{ transitive: boolean }>;

export function subtypesOf(
  types: readonly Term[],
  args: HierarchyArguments,
  scope: Scope,
): Promise<(readonly Term[])[]> {
  return relatives(types, 'object', args, scope);
}

export function supertypesOf(
  types: readonly Term[],
  args: HierarchyArguments,
  scope: Scope,
): Promise<(readonly Term[])[]> {
  return relatives(types, 'subject', args, scope);
}

async function relatives(
  types: readonly Term[],
  slot: 'subject' | 'object',
  { transitive }: HierarchyArguments,
  scope: Scope,
): Promise<(readonly Term[])[]> {
  const reader = await scope.reader();
  const links = new Map<Term, Term[]>();
  let frontier = types;
  do {
    const found = await linkedTerms(reader, frontier, HIERARCHY, slot);
    for (const type of frontier) links.set(type, found.get(type) ?? []);
    frontier = [...found.values()].flat().filter((type) => !links.has(type));
  } while (transitive && frontier.length > 0);

  const lists: (readonly Term[])[] = [];
  for (const type of types) {
    if (scope.budget.shouldPause()) await scope.budget.pause();
    const reached = new Set(links.get(type));
    // A Set's iterator also visits what is added on the way.
    if (transitive) for (const relative of reached) for (const next of links.get(relative) ?? []) reached.add(next);
    reached.delete(type);
    scope.budget.reserve(reached.size * Float64Array.BYTES_PER_ELEMENT);
    lists.push(sortedTerms([...reached]));
  }
  return lists;
}
