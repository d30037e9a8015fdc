import type { DictionaryCaches } from './dictionary-caches.js';
import { isBlankNode, isLiteral, isTripleTerm, type Term } from './term.js';
import { XSD } from './vocabulary.js';

/**
 * A term as the engine sees it: `serial * 8 + tag`, an integer of up to 53 bits. The tag tells the kind of term without
 * decoding it. Within one snapshot, equal ids are equal terms and the other way round.
 */
export type TermId = number;

/** A column of term ids, one for each row of a batch. */
export type Column = Float64Array;

export const UNBOUND: TermId = 0;
export const DEFAULT_GRAPH: TermId = 0;

/** The embedded store persists these numbers. */
export const Tag = {
  iri: 1,
  blankNode: 2,
  literal: 3,
  /** An IRI that the store minted, which is the store's namespace followed by the serial number. */
  minted: 4,
  /** A canonical `xsd:integer`, whose serial number is its value. */
  integer: 5,
  tripleTerm: 6,
} as const;

const INTEGER_SUFFIX = `"^^${XSD.integer}`;
const INLINE_INTEGER = /^(0|-?[1-9][0-9]{0,13})$/;

export function makeId(serial: number, tag: number): TermId {
  return serial * 8 + tag;
}

export function tagOf(id: TermId): number {
  return id & 7;
}

export function serialOf(id: TermId): number {
  return (id - (id & 7)) / 8;
}

export function isLiteralId(id: TermId): boolean {
  const tag = id & 7;
  return tag === Tag.literal || tag === Tag.integer;
}

export function isResourceId(id: TermId): boolean {
  return !isLiteralId(id) && tagOf(id) !== Tag.tripleTerm;
}

export function tagFor(term: Term): number {
  if (isLiteral(term)) return Tag.literal;
  if (isTripleTerm(term)) return Tag.tripleTerm;
  return isBlankNode(term) ? Tag.blankNode : Tag.iri;
}

/** The id of an integer that is small enough to be encoded in the id itself. */
export function inlineIntegerId(term: Term): TermId | undefined {
  if (!isLiteral(term) || !term.endsWith(INTEGER_SUFFIX)) return undefined;
  const digits = term.slice(1, -INTEGER_SUFFIX.length);
  return INLINE_INTEGER.test(digits) ? makeId(Number(digits), Tag.integer) : undefined;
}

export function fitsInline(integer: number): boolean {
  return Math.abs(integer) < 1e14;
}

export function inlineIntegerTerm(id: TermId): Term {
  return `"${serialOf(id)}${INTEGER_SUFFIX}` as Term;
}

/** Translates between terms and ids, for the life of one snapshot. */
export interface TermTable {
  /** Set if positive ids are stable across snapshots. It identifies their dictionary, and holds its caches. */
  readonly dictionary?: DictionaryCaches | undefined;
  /** Any term has an id. One that the store has never held simply matches nothing. */
  idOf(term: Term): TermId;
  termOf(id: TermId): Term;
}
