import fc from 'fast-check';
import type { Atom, Clause, Group, Noun, Template, Triple, TypedNoun, Update } from './model.js';
import { graphName, property, resource, statementId, type, value, weighted } from './random-graphs.js';
import { kind, listOf, measure, sometimes } from './random-patterns.js';
import { randomGroup } from './random-queries.js';

/** Every WHERE clause binds ?x, ?y and ?e, and may leave ?z unbound. */
const where: fc.Arbitrary<Group> = fc
  .tuple(property, property, weighted<Group>([3, fc.constant([])], [1, randomGroup(0)]))
  .map(([first, second, rest]): Clause[] => [
    { kind: 'triple', subject: '?x', id: '?e', predicates: [first], object: '?y' },
    { kind: 'optional', group: [{ kind: 'triple', subject: '?y', predicates: [second], object: '?z' }] },
    ...rest,
  ]);

const constant = weighted<Atom>([4, resource], [2, statementId], [1, value]);
const bound = weighted<Atom>([3, fc.constantFrom('?x', '?y', '?e')], [1, constant]);
const maybeBound = weighted<Atom>([5, bound], [1, fc.constant('?z')]);

function triple(
  subject: fc.Arbitrary<Noun>,
  id: fc.Arbitrary<Atom | undefined>,
  object: fc.Arbitrary<Noun>,
): fc.Arbitrary<Triple> {
  return fc.record({ kind: kind('triple'), subject, id, predicates: fc.tuple(property), object });
}

/** `atom` is what the row gives, and `id` names a statement that may exist already. */
function template(atom: fc.Arbitrary<Atom>, item: fc.Arbitrary<Atom>, id: fc.Arbitrary<Atom>): fc.Arbitrary<Template> {
  const none = fc.constant(undefined);
  const typed = (instance: fc.Arbitrary<Atom>, typeId: fc.Arbitrary<Atom | undefined>): fc.Arbitrary<TypedNoun> =>
    fc.record({ kind: kind('typed'), instance, id: typeId, classes: fc.tuple(type) });
  const typedNoun = typed(weighted<Atom>([1, resource], [1, id]), none);
  const noun = weighted<Noun>([6, atom], [1, typedNoun]);
  const fresh = fc.constant('?new');
  const aboutFresh = weighted<Triple | TypedNoun>(
    [2, triple(fresh, none, noun)],
    [1, triple(noun, none, fresh)],
    [1, typed(fresh, none)],
  );
  const withFresh = weighted<Triple | TypedNoun>(
    [4, triple(noun, fresh, weighted<Noun>([5, noun], [1, fresh]))],
    [1, typed(resource, fresh)],
    [1, triple(item, none, measure(fresh))],
  );
  const simple = weighted<Triple | TypedNoun>(
    [4, triple(noun, none, noun)],
    [2, triple(noun, id, noun)],
    [1, triple(item, none, listOf(item))],
    [1, typedNoun],
  );
  const clauses = fc.array(simple, { minLength: 1, maxLength: 3 });
  return weighted<Template>(
    [2, clauses],
    [1, fc.tuple(withFresh, aboutFresh, clauses).map(([named, about, rest]) => [named, about, ...rest.slice(1)])],
    [1, fc.tuple(aboutFresh, withFresh)],
  );
}

const graph = sometimes(graphName, 4);
const boundId = weighted<Atom>([8, fc.constant('?e')], [1, statementId], [1, fc.constant('?y')]);

export const randomUpdate: fc.Arbitrary<Update> = weighted<Update>(
  [
    2,
    fc.record({
      kind: kind('insert'),
      template: template(constant, constant, statementId),
      graph,
      where: fc.constant([]),
    }),
  ],
  [4, fc.record({ kind: kind('insert'), template: template(maybeBound, bound, boundId), graph, where })],
  [
    2,
    fc.record({
      kind: kind('deleteIds'),
      variables: fc.constantFrom(['?e'], ['?e'], ['?e', '?z']),
      cascade: fc.boolean(),
      where,
    }),
  ],
  [
    1,
    fc.record({
      kind: kind('deleteTriples'),
      template: fc.tuple(triple(maybeBound, fc.constant(undefined), maybeBound)),
      graph,
      where,
    }),
  ],
);
