import type { Term } from '../../../core/terms/term.js';

/** Offsets into the command's text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Variable extends Span {
  readonly kind: 'variable';
  readonly name: string;
}

/** What stood between angle brackets, not yet resolved against the base. */
export interface IriReference extends Span {
  readonly kind: 'iri';
  readonly value: string;
}

export interface PrefixedName extends Span {
  readonly kind: 'prefixedName';
  readonly prefix: string;
  readonly local: string;
}

export type Name = IriReference | PrefixedName;

export interface QuotedLiteral extends Span {
  readonly kind: 'literal';
  readonly text: string;
  readonly language: string | undefined;
  readonly datatype: Name | undefined;
}

/** A number, a Boolean or `a`: a term that no prologue affects. */
export interface Constant extends Span {
  readonly kind: 'constant';
  readonly term: Term;
}

export interface BlankLabel extends Span {
  readonly kind: 'blankLabel';
  readonly label: string;
}

/** A triple term in VALUES, which holds no variable. */
export interface TripleValue extends Span {
  readonly kind: 'tripleValue';
  readonly parts: readonly [subject: Value, predicate: Value, object: Value];
}

export type Value = Name | QuotedLiteral | Constant | TripleValue;

export type TermNode = Variable | Value | BlankLabel;
