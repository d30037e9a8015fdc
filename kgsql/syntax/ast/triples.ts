import type { Constant, Name, Span, TermNode } from './terms.js';

/** A subject with what is said of it. A bracket or a list may stand with no properties. */
export interface Triples {
  readonly subject: Noun;
  readonly properties: readonly Property[];
}

export interface Property {
  /** The `e` of `[e p]`. */
  readonly id: TermNode | undefined;
  readonly path: Path;
  /** Walks from statement to statement. */
  readonly multiplicity: Multiplicity | undefined;
  readonly objects: readonly (Noun | WalkedObject | AnnotatedObject)[];
}

/** An object with `~ reifier` or `{| … |}` after it. */
export interface AnnotatedObject {
  readonly kind: 'annotated';
  readonly noun: Noun;
  readonly annotations: readonly Annotation[];
}

/** One reifier of a triple, with what is said about it. */
export interface Annotation {
  readonly reifier: TermNode | undefined;
  readonly properties: readonly Property[];
}

/** An object with a multiplicity, which walks from object to subject. */
export interface WalkedObject {
  readonly kind: 'walked';
  readonly noun: Noun;
  readonly multiplicity: Multiplicity;
}

/** A `*` is `-Infinity` as `min` and `Infinity` as `max`. */
export interface Multiplicity extends Span {
  readonly min: number;
  readonly max: number;
}

export type Noun = TermNode | TypedNoun | BlankNode | Collection | Circle | TripleTerm | ReifiedTriple;

interface EnclosedTriple extends Span {
  readonly subject: Noun;
  readonly predicate: TermNode;
  readonly object: Noun;
}

/** `<<( s p o )>>`: the triple as a value. */
export interface TripleTerm extends EnclosedTriple {
  readonly kind: 'tripleTerm';
}

/** `<< s p o ~ reifier >>`, which stands for the reifier. */
export interface ReifiedTriple extends EnclosedTriple {
  readonly kind: 'reifiedTriple';
  readonly reifier: TermNode | undefined;
}

/** `[term type]` or `[term id type]`. */
export interface TypedNoun extends Span {
  readonly kind: 'typedNoun';
  readonly term: TermNode;
  readonly id: TermNode | undefined;
  readonly type: Choice;
}

/** `[]` or `[ p o ; … ]`. */
export interface BlankNode extends Span {
  readonly kind: 'blankNode';
  readonly properties: readonly Property[];
}

/** `(x y z)`: an RDF collection, unless it is an item of a circle. */
export interface Collection extends Span {
  readonly kind: 'collection';
  readonly items: readonly Noun[];
}

/** `[(x y z) p]`: a KGSQL list, which is stored as a circle of statements. */
export interface Circle extends Span {
  readonly kind: 'circle';
  readonly items: readonly Noun[];
  readonly property: Link;
}

/** A predicate that is written out: an IRI, or `a`. */
export type Link = Name | Constant;

export interface Union extends Span {
  readonly kind: 'union';
  readonly members: readonly Link[];
}

/** The predicate of one statement, or the class of one node. */
export type Choice = TermNode | Union;

export type Path = Choice | CompoundPath;

export type CompoundPath = Span &
  (
    | { readonly kind: 'sequence' | 'alternative'; readonly paths: readonly Path[] }
    | { readonly kind: 'inverse'; readonly path: Path }
    | { readonly kind: 'repeated'; readonly path: Path; readonly min: number; readonly max: number }
    | { readonly kind: 'negated'; readonly forward: readonly Link[]; readonly backward: readonly Link[] }
  );

const COMPOUND_KINDS: ReadonlySet<Path['kind']> = new Set([
  'sequence',
  'alternative',
  'inverse',
  'repeated',
  'negated',
]);

export function isChoice(path: Path): path is Choice {
  return !COMPOUND_KINDS.has(path.kind);
}
