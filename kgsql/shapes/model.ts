// SHACL shapes as plain data. Shapes refer to each other directly, and may do so in a cycle.

import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra } from '../algebra/algebra.js';

export type Triple = Pick<Statement, 'subject' | 'predicate' | 'object'>;

export interface Shapes {
  /** Every shape, nested ones too, in the order of their ids. */
  readonly all: readonly Shape[];
  /** The shapes that have a target and are not deactivated, in the same order. */
  readonly targeted: readonly Shape[];
  /** The shapes that refer to themselves, directly or not. Those that refer to each other have the same number. */
  readonly cycles: ReadonlyMap<Shape, number>;
  /** What the shapes were read from. */
  readonly triples: readonly Triple[];
}

export type Shape = NodeShape | PropertyShape;

interface ShapeBase {
  readonly id: Term;
  readonly targets: readonly Target[];
  /** All constraints but `sh:property`. */
  readonly constraints: readonly Constraint[];
  /** The values of `sh:property`, by `sh:order` and then by path. */
  readonly properties: readonly PropertyShape[];
  /** A deactivated shape accepts every node. */
  readonly deactivated: boolean;
  /** `sh:Violation` unless the shape says otherwise. */
  readonly severity: Term;
  /** The literals of `sh:message`. Here and below, those without a language come first, then the English ones. */
  readonly messages: readonly Term[];
  /** The literals of `sh:name`, or on a node shape without any, those of `rdfs:label`. */
  readonly names: readonly Term[];
  /** The literals of `sh:description`, or else those of `rdfs:comment`. */
  readonly descriptions: readonly Term[];
  readonly order: number | undefined;
}

/** Its constraints apply to the focus node itself. */
export interface NodeShape extends ShapeBase {
  readonly kind: 'node';
}

/** Its constraints apply to the values that its path reaches from the focus node. */
export interface PropertyShape extends ShapeBase {
  readonly kind: 'property';
  readonly path: Path;
  readonly defaultValue: Term | undefined;
}

/** A shape that is itself a class has a `class` target of its own id. A statement is an instance of its predicate. */
export type Target =
  | { readonly kind: 'class'; readonly class: Term }
  | { readonly kind: 'node'; readonly node: Term }
  | { readonly kind: 'subjectsOf' | 'objectsOf'; readonly predicate: Term };

export type Path =
  | { readonly kind: 'predicate'; readonly predicate: Term }
  | { readonly kind: 'sequence' | 'alternative'; readonly paths: readonly Path[] }
  | { readonly kind: 'inverse' | 'zeroOrMore' | 'oneOrMore' | 'zeroOrOne'; readonly path: Path };

export type NodeKind = 'iri' | 'blankNode' | 'literal' | 'tripleTerm';

/** Each kind is named after its parameter in SHACL. */
export type Constraint =
  | { readonly kind: 'class'; readonly class: Term }
  | { readonly kind: 'datatype'; readonly datatype: Term }
  | { readonly kind: 'nodeKind'; readonly allowed: readonly NodeKind[] }
  | { readonly kind: 'minCount' | 'maxCount'; readonly count: number }
  | { readonly kind: 'minExclusive' | 'minInclusive' | 'maxExclusive' | 'maxInclusive'; readonly bound: Term }
  | { readonly kind: 'minLength' | 'maxLength'; readonly length: number }
  | { readonly kind: 'pattern'; readonly pattern: string; readonly flags: string }
  | { readonly kind: 'languageIn'; readonly languages: readonly string[] }
  | { readonly kind: 'uniqueLang' }
  | { readonly kind: 'equals' | 'disjoint' | 'lessThan' | 'lessThanOrEquals'; readonly predicate: Term }
  | { readonly kind: 'not' | 'node'; readonly shape: Shape }
  | { readonly kind: 'and' | 'or' | 'xone'; readonly shapes: readonly Shape[] }
  | QualifiedConstraint
  /** `allowed` has the predicates of the shape's properties, and those of `sh:ignoredProperties`. */
  | { readonly kind: 'closed'; readonly allowed: readonly Term[] }
  | { readonly kind: 'hasValue'; readonly value: Term }
  | { readonly kind: 'in'; readonly values: readonly Term[] }
  | SparqlConstraint;

export interface QualifiedConstraint {
  readonly kind: 'qualifiedMinCount' | 'qualifiedMaxCount';
  readonly count: number;
  readonly shape: Shape;
  /** Under `sh:qualifiedValueShapesDisjoint`, a value that conforms to one of these is not counted. */
  readonly siblings: readonly Shape[];
}

/** A value of `sh:sparql`, or the use of a constraint component that the shapes graph declares. */
export interface SparqlConstraint {
  readonly kind: 'sparql';
  /** Each row of a SELECT is a result. An ASK runs for each value, and must be true. */
  readonly form: 'select' | 'ask';
  /** The query, with the shape's path in place of `$PATH`. Only `$this`, and in an ASK `$value`, are still to be bound. */
  readonly where: Algebra;
  /** What a SELECT selects, apart from `$this`. */
  readonly variables: readonly string[];
  /** The values of the component's parameters, by the names of their variables. */
  readonly parameters: ReadonlyMap<string, Term>;
  /** Templates, in which `{$name}` stands for the value of a variable. */
  readonly messages: readonly Term[];
  readonly component: Term;
  /** The value of `sh:sparql`. */
  readonly source: Term | undefined;
}

export const NO_SHAPES: Shapes = { all: [], targeted: [], cycles: new Map(), triples: [] };

/** The shapes that a constraint asks about. */
export function shapesIn(constraint: Constraint): readonly Shape[] {
  if ('siblings' in constraint) return [constraint.shape, ...constraint.siblings];
  if ('shape' in constraint) return [constraint.shape];
  return 'shapes' in constraint ? constraint.shapes : [];
}

/** Those of them for which a value's conforming can make the constraint fail. */
export function negatedIn(constraint: Constraint): readonly Shape[] {
  if (constraint.kind === 'qualifiedMinCount') return constraint.siblings;
  return ['not', 'xone', 'qualifiedMaxCount'].includes(constraint.kind) ? shapesIn(constraint) : [];
}

/** The shapes that a shape applies to its values. */
export function referencesOf(shape: Shape): Shape[] {
  return [...shape.properties, ...shape.constraints.flatMap(shapesIn)];
}

/** A path in SPARQL's syntax. */
export function formatPath(path: Path, format: (predicate: Term) => string): string {
  const operand = (inner: Path): string =>
    inner.kind === 'predicate' ? format(inner.predicate) : `(${formatPath(inner, format)})`;
  switch (path.kind) {
    case 'predicate':
      return format(path.predicate);
    case 'sequence':
      return path.paths.map(operand).join('/');
    case 'alternative':
      return path.paths.map(operand).join('|');
    case 'inverse':
      return `^${operand(path.path)}`;
    case 'zeroOrMore':
      return `${operand(path.path)}*`;
    case 'oneOrMore':
      return `${operand(path.path)}+`;
    case 'zeroOrOne':
      return `${operand(path.path)}?`;
  }
}
