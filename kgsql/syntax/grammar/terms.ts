import { literal } from '../../../core/terms/term.js';
import { RDF, XSD } from '../../../core/terms/vocabulary.js';
import type { IriReference, Name, PrefixedName, QuotedLiteral, Value, Variable } from '../ast/terms.js';
import type { Link } from '../ast/triples.js';
import { unescapeIri, unescapeLocalName } from '../escapes.js';
import type { Token } from '../lexer.js';
import { errorAt } from '../location.js';
import { undeclaredPrefix } from '../names.js';
import type { Parser } from '../parser.js';

export function isName({ kind }: Token): boolean {
  return kind === 'prefixedName' || kind === 'iri';
}

export function isVariableOrName(token: Token): boolean {
  return token.kind === 'variable' || isName(token);
}

export function isLink(token: Token): boolean {
  return isName(token) || (token.kind === 'word' && token.text === 'a');
}

export function isNumber(token: Token): token is Token & { kind: 'integer' | 'decimal' | 'double' } {
  return token.kind === 'integer' || token.kind === 'decimal' || token.kind === 'double';
}

export function startsLiteral(token: Token): boolean {
  return token.kind === 'string' || isNumber(token) || token.symbol === 'TRUE' || token.symbol === 'FALSE';
}

export function startsTerm(token: Token): boolean {
  return isVariableOrName(token) || startsLiteral(token) || token.kind === 'blankLabel';
}

/** Var : VAR1 | VAR2 */
export function parseVariable(parser: Parser): Variable {
  if (parser.token.kind !== 'variable') throw parser.unexpected(['a variable']);
  const { text, start, end } = parser.advance();
  const variable: Variable = { kind: 'variable', name: text.slice(1), start, end };
  parser.variableNames.add(variable.name);
  parser.serviceMentions?.push(variable);
  return variable;
}

/** IRIREF */
export function parseIriReference(parser: Parser): IriReference {
  if (parser.token.kind !== 'iri') throw parser.unexpected(['an IRI in angle brackets']);
  const { text, start, end } = parser.advance();
  return { kind: 'iri', value: unescapeIri(text.slice(1, -1)), start, end };
}

/** Name : IRIREF | PrefixedName */
export function parseName(parser: Parser): Name {
  if (!isName(parser.token)) throw parser.unexpected(['an IRI']);
  const name = parser.token.kind === 'iri' ? parseIriReference(parser) : parsePrefixedName(parser);
  parser.serviceMentions?.push(name);
  return name;
}

/** PrefixedName : PNAME_LN | PNAME_NS */
function parsePrefixedName(parser: Parser): PrefixedName {
  const { text, start, end } = parser.advance();
  const colon = text.indexOf(':');
  const prefix = text.slice(0, colon);
  if (parser.text.startsWith('//', end)) throw parser.unexpected(['a local name']);
  if (!parser.declaredPrefixes.has(prefix)) {
    if (parser.dialect === 'sparql') {
      throw errorAt(parser.text, start, undeclaredPrefix(prefix, [...parser.declaredPrefixes]));
    }
    parser.undeclaredPrefixes.add(prefix);
  }
  if (text.includes('%') && /(?<!\\)%(?![0-9A-Fa-f]{2})/.test(text)) {
    throw parser.error({ start, end }, 'A % in a name must be followed by two hexadecimal digits.');
  }
  return { kind: 'prefixedName', prefix, local: unescapeLocalName(text.slice(colon + 1)), start, end };
}

/** VarOrName : Var | Name */
export function parseVariableOrName(parser: Parser): Variable | Name {
  if (!isVariableOrName(parser.token)) throw parser.unexpected(['a variable', 'an IRI']);
  return parser.token.kind === 'variable' ? parseVariable(parser) : parseName(parser);
}

/** Link : Name | 'a' */
export function parseLink(parser: Parser, role = 'a predicate'): Link {
  if (isName(parser.token)) return parseName(parser);
  if (!isLink(parser.token)) throw parser.unexpected([role]);
  const { start, end } = parser.advance();
  return { kind: 'constant', term: RDF.type, start, end };
}

/** Value : Name | QuotedLiteral | BracketedLiteral | Number | 'true' | 'false' */
export function parseValue(parser: Parser, role: string): Value {
  const { token } = parser;
  if (isName(token)) return parseName(parser);
  if (token.kind === 'string') return parseQuotedLiteral(parser);
  if (parser.at('[') && parser.peek(1).kind === 'string') return parseBracketedLiteral(parser);
  if (!startsLiteral(token)) throw parser.unexpected([role]);
  parser.advance();
  const term = isNumber(token) ? literal(token.text, XSD[token.kind]) : literal(token.text.toLowerCase(), XSD.boolean);
  return { kind: 'constant', term, start: token.start, end: token.end };
}

/** QuotedLiteral : String ( LANGTAG | '^^' Name )? */
function parseQuotedLiteral(parser: Parser): QuotedLiteral {
  const { text, start } = parser.advance();
  const language = parser.token.kind === 'languageTag' ? parser.advance().text.slice(1) : undefined;
  const datatype = !language && parser.accept('^^') ? parseName(parser) : undefined;
  return { kind: 'literal', text, language, datatype, start, end: parser.end };
}

/** BracketedLiteral : '[' String Name ']' */
function parseBracketedLiteral(parser: Parser): QuotedLiteral {
  parser.requireKgsql('A literal in brackets');
  const { start } = parser.advance();
  const { text } = parser.advance();
  const datatype = parseName(parser);
  return { kind: 'literal', text, language: undefined, datatype, start, end: parser.expect(']').end };
}
