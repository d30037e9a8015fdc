import { isBlankNode, type Term, textOf } from '../../core/terms/term.js';
import { RDF, RDFS, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { closest } from '../syntax/closest.js';
import { formatPath, type PropertyShape, type Shape, type Shapes, type Target, type Triple } from './model.js';
import { readCycles } from './read/cycles.js';
import { CORE_PARAMETERS, readCoreConstraints } from './read/read-constraints.js';
import { readPath } from './read/read-path.js';
import { type Component, readComponents, readSparqlConstraints } from './read/read-sparql.js';
import { BOOLEAN, IRI, NODE, ShapesGraph, TEXT, type ValueRule } from './read/shapes-graph.js';
import { SHACL_NAMESPACE, sh, shapeAbbreviator, TRUE } from './vocabulary.js';

const RDFS_COMMENT = `${STANDARD_PREFIXES.rdfs}comment` as Term;
const OWL_CLASS = `${STANDARD_PREFIXES.owl}Class` as Term;

const TARGETS = ['targetClass', 'targetNode', 'targetSubjectsOf', 'targetObjectsOf'];
/** Whatever has one of these is a shape. */
const SHAPE_PREDICATES = new Set([...TARGETS, ...CORE_PARAMETERS, 'sparql'].map(sh));
/** All that a shape may say in SHACL's namespace. Anything else is a typing error or would go unenforced. */
const KNOWN_NAMES = new Set([
  ...TARGETS,
  ...CORE_PARAMETERS,
  ...['sparql', 'path', 'deactivated', 'severity', 'message', 'name', 'description', 'order', 'group', 'defaultValue'],
  ...['optional', 'declare', 'prefixes', 'select', 'ask', 'labelTemplate', 'rule'],
  ...['parameter', 'validator', 'nodeValidator', 'propertyValidator'],
]);

const NAMED: ValueRule = { description: 'an IRI or a literal', accepts: (term) => !isBlankNode(term) };

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/**
 * Reads the shapes that the triples describe. Ill-formed ones are `INVALID`, with a message that abbreviates by the
 * prefixes. The result does not depend on the order of the triples.
 */
export function readShapes(triples: Iterable<Triple>, prefixes?: ReadonlyMap<string, string>): Shapes {
  const graph = new ShapesGraph(sortedTriples(triples), shapeAbbreviator(prefixes));
  const all = new ShapesReader(graph).read();
  const targeted = all.filter(({ targets, deactivated }) => targets.length > 0 && !deactivated);
  return { all, targeted, cycles: readCycles(graph, all), triples: graph.triples };
}

/** Each triple once, in a fixed order. */
export function sortedTriples(triples: Iterable<Triple>): Triple[] {
  const byKey = new Map<string, Triple>();
  for (const { subject, predicate, object } of triples) {
    byKey.set(JSON.stringify([subject, predicate, object]), { subject, predicate, object });
  }
  return [...byKey].sort(([left], [right]) => compare(left, right)).map(([, triple]) => triple);
}

class ShapesReader {
  readonly #shapes = new Map<Term, Mutable<Shape>>();
  readonly #components: readonly Component[];
  readonly #declared: ReadonlySet<Term>;
  readonly #classes: ReadonlySet<Term>;

  constructor(private readonly graph: ShapesGraph) {
    this.#components = readComponents(graph);
    this.#declared = new Set([...graph.instancesOf(sh('NodeShape')), ...graph.instancesOf(sh('PropertyShape'))]);
    this.#classes = new Set([...graph.instancesOf(RDFS.Class), ...graph.instancesOf(OWL_CLASS)]);
  }

  read(): Shape[] {
    const { graph } = this;
    for (const id of this.#declared) this.#shapeOf(id);
    for (const { subject, predicate, object } of graph.triples) {
      if (predicate === sh('entailment')) throw graph.illFormed(subject, predicate, 'is not supported', object);
      if (SHAPE_PREDICATES.has(predicate)) this.#shapeOf(subject);
    }
    // Reading constraints adds the shapes that they name, which this loop then reaches too.
    for (const shape of this.#shapes.values()) {
      const source = { graph, id: shape.id, shapeOf: (id: Term): Shape => this.#shapeOf(id) };
      shape.constraints = [...readCoreConstraints(source), ...readSparqlConstraints(graph, shape, this.#components)];
      shape.properties = this.#propertiesOf(shape.id);
    }
    return [...this.#shapes.values()].sort((left, right) => compare(left.id, right.id));
  }

  #shapeOf(id: Term): Shape {
    const shape = this.#shapes.get(id) ?? this.#withoutConstraints(id);
    this.#shapes.set(id, shape);
    return shape;
  }

  #withoutConstraints(id: Term): Shape {
    const { graph } = this;
    this.#checkPredicates(id);
    const path = readPath(graph, id);
    const types = graph.values(id, RDF.type);
    if (types.includes(sh(path ? 'NodeShape' : 'PropertyShape'))) {
      throw graph.illFormed(id, sh('path'), path ? 'is not allowed in a sh:NodeShape' : 'is missing');
    }
    const [names, descriptions] = [graph.texts(id, sh('name')), graph.texts(id, sh('description'))];
    const order = graph.texts(id, sh('order')).map((term) => Number(textOf(term)));
    const common = {
      id,
      targets: this.#targetsOf(id),
      constraints: [],
      properties: [],
      deactivated: graph.optional(id, sh('deactivated'), BOOLEAN) === TRUE,
      severity: graph.optional(id, sh('severity'), IRI) ?? sh('Violation'),
      messages: graph.texts(id, sh('message'), TEXT),
      names: names.length > 0 || path ? names : graph.texts(id, RDFS.label),
      descriptions: descriptions.length > 0 ? descriptions : graph.texts(id, RDFS_COMMENT),
      order: order.find(Number.isFinite),
    };
    if (!path) return { kind: 'node', ...common };
    return { kind: 'property', path, defaultValue: graph.values(id, sh('defaultValue'))[0], ...common };
  }

  #checkPredicates(id: Term): void {
    for (const predicate of this.graph.predicatesOf(id)) {
      const name = predicate.slice(SHACL_NAMESPACE.length);
      if (!predicate.startsWith(SHACL_NAMESPACE) || KNOWN_NAMES.has(name)) continue;
      const meant = closest(name, KNOWN_NAMES);
      const cause = `is not part of SHACL Core or SHACL-SPARQL${meant ? ` (did you mean sh:${meant}?)` : ''}`;
      throw this.graph.illFormed(id, predicate, cause);
    }
  }

  #targetsOf(id: Term): Target[] {
    const { graph } = this;
    const classes = new Set(graph.values(id, sh('targetClass'), IRI));
    if (this.#declared.has(id) && this.#classes.has(id)) classes.add(id);
    return [
      ...[...classes].map((type): Target => ({ kind: 'class', class: type })),
      ...graph.values(id, sh('targetNode'), NAMED).map((node): Target => ({ kind: 'node', node })),
      ...graph.values(id, sh('targetSubjectsOf'), IRI).map((predicate): Target => ({ kind: 'subjectsOf', predicate })),
      ...graph.values(id, sh('targetObjectsOf'), IRI).map((predicate): Target => ({ kind: 'objectsOf', predicate })),
    ];
  }

  #propertiesOf(id: Term): PropertyShape[] {
    const properties = this.graph.values(id, sh('property'), NODE).map((value) => {
      const shape = this.#shapeOf(value);
      if (shape.kind === 'node') throw this.graph.illFormed(value, sh('path'), 'is missing');
      return shape;
    });
    return properties.sort(
      (left, right) =>
        compare(left.order ?? Infinity, right.order ?? Infinity) ||
        compare(formatPath(left.path, String), formatPath(right.path, String)),
    );
  }
}

function compare<Key extends string | number>(left: Key, right: Key): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
