import fc from 'fast-check';
import {
  type Atom,
  datatypeOf,
  type List,
  type Multiplicity,
  type Noun,
  type Triple,
  type TypedNoun,
} from './model.js';
import { number, property, resource, statementId, type, value, weighted } from './random-graphs.js';

export const VARIABLES = ['?x', '?y', '?z', '?e', '?v'];
export const variable = fc.constantFrom('?x', '?x', '?x', '?y', '?y', '?y', '?z', '?z', '?e');

export function sometimes<T>(arbitrary: fc.Arbitrary<T>, oneIn: number): fc.Arbitrary<T | undefined> {
  return weighted<T | undefined>([oneIn - 1, fc.constant(undefined)], [1, arbitrary]);
}

export const kind = <const Kind>(name: Kind): fc.Arbitrary<Kind> => fc.constant(name);

const node = weighted<Atom>([14, variable], [3, resource], [1, statementId], [1, value]);
/** Different variables for the two ends, which match far more statements than one variable twice. */
const near = fc.constantFrom('?x', '?x', '?z');
const far = fc.constant('?y');
const idSlot = weighted<Atom>([12, fc.constant('?e')], [2, variable], [1, statementId]);
const predicates = weighted<Atom[]>(
  [10, fc.tuple(property)],
  [3, fc.constant([':p', ':q'])],
  [3, fc.constant(['?v'])],
  [1, fc.constant(['rdf:type'])],
);

const end = fc.integer({ min: -3, max: 4 });
const multiplicity: fc.Arbitrary<Multiplicity> = fc
  .tuple(
    fc.constantFrom('objects' as const, 'ids' as const),
    weighted<number[]>(
      [3, end.map((length) => [length, length])],
      [3, fc.tuple(end, end).map((ends) => ends.sort((left, right) => left - right))],
      [3, end.map((min) => [min, Infinity])],
      [2, end.map((max) => [-Infinity, max])],
      [1, fc.constant([-Infinity, Infinity])],
    ),
  )
  .map(([follows, [min, max]]) => ({ follows, min, max }));

const item = weighted<Atom>([8, fc.constantFrom(...VARIABLES)], [1, resource]);
export function listOf(items: fc.Arbitrary<Atom>): fc.Arbitrary<List> {
  const nested = fc.record({
    kind: kind('list'),
    items: fc.array(items, { maxLength: 2 }),
    property: sometimes(property, 2),
  });
  const members = fc.array(weighted<Atom | List>([6, items], [1, nested]), { maxLength: 3 });
  return fc.record({ kind: kind('list'), items: members, property });
}

/** A number with its datatype statement. */
export function measure(id: fc.Arbitrary<Atom>): fc.Arbitrary<TypedNoun> {
  return fc
    .tuple(number, id)
    .map(([instance, itsId]) => ({ kind: 'typed', instance, id: itsId, classes: [datatypeOf(instance)!] }));
}

/**
 * Triples and typed nouns. Inside GRAPH no noun asks for a datatype, as the language does not say whether a literal
 * that another graph has bound is of its datatype there.
 */
export function randomPattern(inGraph: boolean): fc.Arbitrary<Triple | TypedNoun> {
  const classes = weighted<Atom[]>(
    [6, fc.tuple(type)],
    [2, fc.constantFrom([':C', ':D'], [':C', ':p', ':q'])],
    [inGraph ? 0 : 5, fc.constantFrom(['?v'], ['xsd:integer'], ['xsd:decimal', 'xsd:integer'], ['xsd:string', ':C'])],
  );
  const typed = (id: fc.Arbitrary<Atom | undefined>): fc.Arbitrary<TypedNoun> =>
    fc.record({
      kind: kind('typed'),
      instance: weighted<Atom>([8, variable], [1, resource], [1, statementId]),
      id,
      classes,
    });
  const triple = (
    subject: fc.Arbitrary<Noun>,
    object: fc.Arbitrary<Noun>,
    walk?: fc.Arbitrary<Multiplicity>,
  ): fc.Arbitrary<Triple> =>
    fc.record({
      kind: kind('triple'),
      subject,
      id: sometimes(idSlot, 3),
      predicates,
      object,
      multiplicity: walk ?? fc.constant(undefined),
    });

  const typedNoun = typed(sometimes(idSlot, 3));
  const plainNoun = weighted<Noun>([6, node], [1, typed(fc.constant(undefined))]);
  const subject = weighted<Noun>([14, node], [3, typedNoun], [1, listOf(item)]);
  const object = weighted<Noun>([14, node], [4, typedNoun], [2, listOf(item)], [1, measure(fc.constant('?z'))]);
  return weighted<Triple | TypedNoun>(
    [6, triple(near, far)],
    [2, triple(far, near)],
    [2, triple(near, far, multiplicity)],
    [4, triple(subject, object)],
    [2, triple(plainNoun, plainNoun, multiplicity)],
    [1, typedNoun],
  );
}
