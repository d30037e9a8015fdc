import type { Multiplicity } from '../ast/triples.js';
import type { Parser } from '../parser.js';

const FORMS = 'A multiplicity is written {2}, {1..3}, {1..*} or {*}.';

/** No group starts with a star, or with a number that has no predicate. */
export function atMultiplicity(parser: Parser): boolean {
  if (!parser.at('{')) return false;
  const first = parser.peek(1);
  if (first.symbol === '*' || first.symbol === '..') return true;
  return first.kind === 'integer' && ['}', '..', ','].includes(parser.peek(2).symbol);
}

/** Multiplicity : '{' Bound ( '..' Bound )? '}' */
export function parseOptionalMultiplicity(parser: Parser): Multiplicity | undefined {
  if (!atMultiplicity(parser)) return undefined;
  parser.requireKgsql('A multiplicity');
  const { start } = parser.advance();
  const first = parseBound(parser);
  const last = parser.accept('..') ? parseBound(parser) : first;
  const { end } = parser.expect('}', FORMS);
  const multiplicity = { min: first ?? -Infinity, max: last ?? Infinity, start, end };
  if (multiplicity.min <= multiplicity.max) return multiplicity;
  throw parser.error(multiplicity, 'The minimum of a multiplicity is above its maximum.', `Write {${last}..${first}}.`);
}

/** Bound : Integer | '*' */
function parseBound(parser: Parser): number | undefined {
  if (parser.accept('*')) return undefined;
  if (parser.token.kind !== 'integer') throw parser.unexpected(['an integer', '"*"'], FORMS);
  const bound = Number(parser.token.text);
  if (!Number.isSafeInteger(bound)) throw parser.error(parser.token, 'This number is too large.', 'No limit is *.');
  parser.advance();
  return bound;
}
