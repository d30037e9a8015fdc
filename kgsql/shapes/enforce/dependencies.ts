import { append } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import { type Constraint, negatedIn, referencesOf, type Shape, type Shapes, type Target } from '../model.js';
import { type Read, readsOf } from './reads.js';

/**
 * What a commit checks again by itself. A targeted node shape is split into each of its properties and the rest, so
 * that a new name does not make its node check a million links.
 */
export interface Part {
  readonly shape: Shape;
  readonly targets: readonly Target[];
  /** See `forNewValues`. It is `shape` itself if no loss of a value can break that. */
  readonly forNewValues: Shape | undefined;
}

/** A shape that asks whether its values are instances of a class. */
export interface ClassUse {
  readonly shape: Shape;
  /** Whether a value's being an instance can ever count against a focus node. */
  readonly isNegated: boolean;
}

/** Constraints that judge each value by itself. */
const OF_EACH_VALUE = new Set<Constraint['kind']>([
  ...(['class', 'datatype', 'nodeKind', 'in', 'minLength', 'maxLength', 'pattern', 'languageIn'] as const),
  ...(['minExclusive', 'minInclusive', 'maxExclusive', 'maxInclusive', 'node', 'not', 'and', 'or', 'xone'] as const),
]);
/** Constraints that one more value cannot break. */
const OF_ENOUGH_VALUES = new Set<Constraint['kind']>(['minCount', 'qualifiedMinCount', 'hasValue']);

/**
 * If a node that conformed needs only its new values checked, gives the shape to check them with. So one more link to a
 * node with a million costs what the first did. The path must be one step, for a change to tell the new values.
 */
function forNewValues(shape: Shape): Shape | undefined {
  if (shape.kind === 'node' || (shape.path.kind === 'inverse' ? shape.path.path : shape.path).kind !== 'predicate')
    return undefined;
  const constraints = shape.constraints.filter(({ kind }) => !OF_ENOUGH_VALUES.has(kind));
  if (!constraints.every(({ kind }) => OF_EACH_VALUE.has(kind))) return undefined;
  return constraints.length === shape.constraints.length ? shape : { ...shape, constraints };
}

/** Indexes shapes by what their verdicts depend on. It is made once for a set of shapes. */
export class Dependencies {
  /** By predicate, with those of any predicate under `undefined`. */
  readonly reads = new Map<Term | undefined, (Read & { readonly shape: Shape })[]>();
  readonly classUses = new Map<Term, ClassUse[]>();
  /** The shapes that apply a shape to their values. */
  readonly users = new Map<Shape, Shape[]>();
  readonly partsByShape = new Map<Shape, Part[]>();
  readonly partsByClass = new Map<Term, Part[]>();
  /** The parts that target the subjects or the objects of a predicate. */
  readonly partsByPredicate = new Map<Term, { readonly part: Part; readonly slot: Read['slot'] }[]>();

  constructor({ targeted }: Shapes) {
    for (const part of targeted.flatMap(partsOf)) this.#addPart(part);
    const used = reachableFrom(this.partsByShape.keys());
    const negated = reachableFrom([...used].flatMap(({ constraints }) => constraints.flatMap(negatedIn)));
    for (const shape of used) {
      for (const read of readsOf(shape)) append(this.reads, read.predicate, { ...read, shape });
      for (const other of new Set(referencesOf(shape))) append(this.users, other, shape);
      for (const constraint of shape.constraints) {
        if (constraint.kind === 'class')
          append(this.classUses, constraint.class, { shape, isNegated: negated.has(shape) });
      }
    }
  }

  #addPart(part: Part): void {
    append(this.partsByShape, part.shape, part);
    for (const target of part.targets) {
      if (target.kind === 'class') append(this.partsByClass, target.class, part);
      if ('predicate' in target) {
        append(this.partsByPredicate, target.predicate, {
          part,
          slot: target.kind === 'subjectsOf' ? 'subject' : 'object',
        });
      }
    }
  }
}

function partsOf(shape: Shape): Part[] {
  const { targets } = shape;
  if (shape.kind === 'property') return [{ shape, targets, forNewValues: forNewValues(shape) }];
  const rest = shape.constraints.length > 0 ? [{ ...shape, properties: [] }] : [];
  return [...rest, ...shape.properties].map((part) => ({ shape: part, targets, forNewValues: forNewValues(part) }));
}

/** The shapes, and all that they refer to, but for the deactivated ones. */
function reachableFrom(shapes: Iterable<Shape>): Set<Shape> {
  const isActive = ({ deactivated }: Shape): boolean => !deactivated;
  const reached = new Set([...shapes].filter(isActive));
  for (const shape of reached) for (const other of referencesOf(shape).filter(isActive)) reached.add(other);
  return reached;
}
