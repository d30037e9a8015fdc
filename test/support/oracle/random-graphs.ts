import fc from 'fast-check';
import { type Atom, datatypeOf, type Edge } from './model.js';

/** The vocabulary is tiny, so that random patterns meet random statements. */
export const resource = fc.constantFrom(':a', ':b', ':c');
export const property = fc.constantFrom(':p', ':p', ':q');
export const type = fc.constantFrom(':C', ':D', ':p');
export const value = fc.constantFrom('1', '2', '0', '-1', '1.0', '2.5', '"x"', '"y"', 'true');
export const number = fc.constantFrom('1', '2', '2.5');
export const graphName = fc.constantFrom(':g', ':h');

/** The statements at odd places get ids that the store mints, which stand in for these names. */
const idAt = (place: number): Atom => `${place % 2 ? ':minted' : ':e'}${place}`;
export const statementId = fc.nat(5).map(idAt);

/** Picks by weight, and shrinks towards the first. */
export function weighted<T>(...choices: [weight: number, arbitrary: fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof({ withCrossShrink: true }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

/** Makes some triples, given the ids that they are going to have. */
type Shape = (id: (offset: number) => Atom) => Atom[][];

const subject = weighted<Atom>([12, resource], [5, statementId], [1, value]);
const object = weighted<Atom>([10, resource], [2, statementId], [5, value], [1, fc.constant('kgsql:empty')]);
const shape = <T extends unknown[]>(parts: fc.Arbitrary<T>, build: (...values: T) => Shape): fc.Arbitrary<Shape> =>
  parts.map((values) => build(...values));

const single = shape(fc.tuple(subject, property, object), (...triple) => () => [triple]);
const parallel = shape(fc.tuple(subject, property, object), (...triple) => () => [triple, triple]);
const typing = shape(fc.tuple(subject, type), (node, itsType) => () => [[node, 'rdf:type', itsType]]);
const annotated = shape(fc.tuple(subject, property, object, object), (from, verb, to, note) => (id) => [
  [from, verb, to],
  [id(0), verb, note],
]);
const measured = shape(fc.tuple(resource, property, number), (from, verb, amount) => (id) => [
  [from, verb, amount],
  [amount, 'rdf:type', datatypeOf(amount)!],
  [id(1), 'kgsql:of', id(0)],
]);
const list = shape(
  fc.tuple(resource, property, fc.array(object, { minLength: 1, maxLength: 3 })),
  (owner, verb, items) => (id) => [
    ...items.map((item, index) => [id((index || items.length) - 1), verb, item]),
    [owner, ':p', id(items.length - 1)],
  ],
);

const piece = fc.record({
  build: weighted([8, single], [1, parallel], [4, typing], [2, annotated], [1, measured], [2, list]),
  graph: weighted<Atom | null>([2, fc.constant(null)], [1, graphName]),
});

const pieceList = fc.noBias(fc.array(piece, { maxLength: 30, size: 'max' }));

export const randomGraph: fc.Arbitrary<Edge[]> = pieceList.map((pieces) => {
  const edges: Edge[] = [];
  for (const { build, graph } of pieces) {
    for (const triple of build((offset) => idAt(edges.length + offset))) {
      edges.push({ subject: triple[0], predicate: triple[1], object: triple[2], id: idAt(edges.length), graph });
    }
  }
  return edges;
});
