import { badInput, type KgsqlError } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { blankNode, iri, isValidIri, type Term } from '../../core/terms/term.js';
import { unescapeLocalName } from './escapes.js';
import { parseValue } from './grammar/terms.js';
import { parseTripleValue } from './grammar/triple-terms.js';
import { LocatedError, truncate } from './location.js';
import { MemoryCounter } from './memory-counter.js';
import { impliedNamespace, Names } from './names.js';
import { Parser } from './parser.js';
import { isBlankLabel } from './tokens.js';

const FORMS = 'Write a full IRI, a prefixed name, a blank node such as _:b7, or a literal such as "text"@en or 5.';

/**
 * Reads one term from an ID or a flag. `prefixes` are the store's, to which the standard ones are added.
 * `name:rest` with an unknown prefix is an IRI, even if mistyped: nothing tells it from a stored `tel:123`.
 */
export function parseTerm(text: string, prefixes: ReadonlyMap<string, string>): Term {
  if (!text.isWellFormed()) throw notATerm(text);
  if (isBlankLabel(text)) return blankNode(text.slice(2));
  if (/^["'<[]/.test(text) || !text.includes(':')) return parseAsInQuery(text, prefixes);
  const expanded = expand(text, prefixes);
  if (!isValidIri(expanded)) throw notATerm(text);
  return iri(expanded);
}

function expand(text: string, prefixes: ReadonlyMap<string, string>): string {
  const colon = text.indexOf(':');
  const local = text.slice(colon + 1);
  // These are full IRIs even if the store has a prefix called `http` or `urn`.
  const isFullIri = local.startsWith('//') || text.startsWith('urn:');
  const namespace = isFullIri ? undefined : impliedNamespace(text.slice(0, colon), prefixes);
  return namespace === undefined ? text : namespace + unescapeLocalName(local);
}

function parseAsInQuery(text: string, prefixes: ReadonlyMap<string, string>): Term {
  try {
    const parser = new Parser(text, 'kgsql', DEFAULT_LIMITS);
    const value = parser.at('<<(') ? parseTripleValue(parser, true) : parseValue(parser, 'a term');
    const names = new Names(text, prefixes, new MemoryCounter(text, DEFAULT_LIMITS.maxMemory));
    if (parser.end === text.length) return names.term(value);
  } catch (error) {
    throw error instanceof LocatedError ? notATerm(text, error.reason) : error;
  }
  throw notATerm(text);
}

function notATerm(text: string, reason?: string): KgsqlError {
  return badInput(`'${truncate(text)}' is not a term. ${reason ? `${reason} ` : ''}${FORMS}`);
}
