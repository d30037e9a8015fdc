// What the shapes mean for GraphQL, as plain data. `buildModel` makes it, `schema/typed` declares a GraphQL type for
// each part, and the resolvers of `reading/` and `writing/` interpret it. Types refer to each other, also in cycles.

import type { Term } from '../../../core/terms/term.js';
import type { Path } from '../../../kgsql/shapes/model.js';
import type { ScalarType } from './scalars.js';

export interface TypedModel {
  readonly classes: readonly ClassType[];
  readonly facts: readonly FactType[];
  /** For whoever writes the shapes: each name that had to change, and each property that has no field. */
  readonly notes: readonly string[];
}

export type ValueType = ScalarType | EnumType | EntityType | typeof ANY_NODE;

/** In resolvers, a value of either kind is a `GraphNode`. */
export type EntityType = ClassType | FactType;

/** A node of which the shapes tell no single type. */
export const ANY_NODE = { kind: 'node', name: 'Node' } as const;

export interface EnumType {
  readonly kind: 'enum';
  readonly name: string;
  readonly values: ReadonlyMap<string, Term>;
}

export interface ClassType {
  readonly kind: 'class';
  readonly name: string;
  readonly description: string;
  /** The class, and then its subclasses at any depth, whether they have shapes or not. */
  readonly classes: readonly Term[];
  /** The inherited ones too. */
  readonly properties: readonly Property[];
  readonly interfaces: readonly ClassType[];
  /** The types that implement this one, the most specific first. With any, `name` is that of an interface. */
  readonly subtypes: readonly ClassType[];
  /** The object type of the instances that belong to no subtype. */
  readonly objectName: string;
}

/** The statements of one predicate, as far as their values have one type. */
export interface FactType {
  readonly kind: 'fact';
  /** Facts that are a bare value, with no annotations, share one object type for each datatype. */
  readonly name: string;
  /** Starts the names of its input types, which bare links share too. Sharing keeps a schema small and quick to build. */
  readonly inputName: string;
  /** Ends the names of its mutations. A single bare value has none, as a patch of its subject does all that they could. */
  readonly mutationName: string | undefined;
  readonly description: string;
  readonly predicate: Term;
  /** The types that have the property. */
  readonly owners: readonly (EntityType | typeof ANY_NODE)[];
  readonly subject: Field;
  readonly value: Field;
  /** The annotations. */
  readonly properties: readonly Property[];
}

/** What can be read, filtered and sorted by: a property, or one end of a fact. */
export interface Field {
  readonly name: string;
  readonly description: string;
  readonly path: Path | StatementEnd;
  readonly type: ValueType;
  readonly isRequired: boolean;
  readonly isMany: boolean;
  /** It has one value in each language, and shows one of them. */
  readonly isPerLanguage: boolean;
}

export interface StatementEnd {
  readonly kind: 'subject' | 'object';
  /** Only helps the planner. */
  readonly predicate?: Term;
}

export interface Property extends Field {
  readonly path: Path;
  readonly defaultValue: Term | undefined;
  /** Absent for a path of several steps, which can only be read. */
  readonly facts: Facts | undefined;
}

/** The field that lists a property's statements. */
export interface Facts {
  readonly name: string;
  readonly type: FactType;
  readonly isInverse: boolean;
}

export function isEntity(type: ValueType): type is EntityType {
  return type.kind === 'class' || type.kind === 'fact';
}

export function isLink(type: ValueType): type is EntityType | typeof ANY_NODE {
  return isEntity(type) || type.kind === 'node';
}

export function isAnnotated(type: FactType): boolean {
  return type.properties.length > 0;
}

/** The fields that the type's inputs and aggregates have. Shared input types cannot tell the type of a subject. */
export function fieldsOf(type: EntityType): readonly Field[] {
  if (type.kind === 'class') return type.properties;
  return isAnnotated(type) ? [type.subject, type.value, ...type.properties] : [type.value];
}

/** The predicate of a path of one step, in either direction. */
export function stepOf(path: Path | StatementEnd): { predicate: Term; isInverse: boolean } | undefined {
  if (path.kind === 'predicate') return { predicate: path.predicate, isInverse: false };
  const inner = path.kind === 'inverse' ? stepOf(path.path) : undefined;
  return inner && { predicate: inner.predicate, isInverse: !inner.isInverse };
}
