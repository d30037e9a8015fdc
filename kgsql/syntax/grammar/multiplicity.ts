import type { Multiplicity } from '../ast/triples.js';
import type { Parser } from '../parser.js';

const FORMS = 'A multiplicity is written {2}, {1..3}, {1..*} or {*}.';
/** Some SPARQL engines count the steps of a path with `:p{2}`, which in KGSQL walks from statement to statement. */
const FORMS_AFTER_VERB = `${FORMS} To count the steps of a path, put it after the object: ?x :p ?y {1..3}.`;
const IN_SPARQL =
  'SPARQL cannot count steps. Write :p/:p for two, :p/:p? for one or two, and :p+ for one or more. ' +
  'In KGSQL, a count of steps goes after the object: ?x :p ?y {2}.';

/** Tells `{2}` from the start of a group, in which a number would be followed by a predicate. */
export function atMultiplicity(parser: Parser): boolean {
  if (!parser.at('{')) return false;
  const first = parser.peek(1);
  if (['*', '..', ','].includes(first.symbol)) return true;
  return first.kind === 'integer' && ['}', '..', ','].includes(parser.peek(2).symbol);
}

/** Multiplicity : '{' Bound ( '..' Bound )? '}' */
export function parseOptionalMultiplicity(parser: Parser, after: 'verb' | 'object'): Multiplicity | undefined {
  if (!atMultiplicity(parser)) return undefined;
  parser.requireKgsql('A multiplicity', IN_SPARQL);
  const forms = after === 'verb' ? FORMS_AFTER_VERB : FORMS;
  const { start } = parser.advance();
  const first = parseBound(parser, forms);
  const last = parser.accept('..') ? parseBound(parser, forms) : first;
  const { end } = parser.expect('}', forms);
  const multiplicity = { min: first ?? -Infinity, max: last ?? Infinity, start, end };
  if (multiplicity.min <= multiplicity.max) return multiplicity;
  throw parser.error(multiplicity, 'The minimum of a multiplicity is above its maximum.', `Write {${last}..${first}}.`);
}

/** Bound : Integer | '*' */
function parseBound(parser: Parser, forms: string): number | undefined {
  if (parser.accept('*')) return undefined;
  if (parser.token.kind !== 'integer') throw parser.unexpected(['an integer', '"*"'], forms);
  const bound = Number(parser.token.text);
  if (!Number.isSafeInteger(bound)) throw parser.error(parser.token, 'This number is too large.', 'No limit is *.');
  parser.advance();
  return bound;
}
