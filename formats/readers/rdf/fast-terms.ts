import { iri, isValidIri, languageLiteral, literal, needsLanguage, type Term } from '../../../core/terms/term.js';
import { RDF, XSD } from '../../../core/terms/vocabulary.js';
import type { BlankNodeScope } from '../../staging/blank-node-scopes.js';
import { quickHash } from '../../text/quick-hash.js';

// Patterns for the simple forms in which real files write nearly all their terms. Each matches only what is certainly
// valid, and anything else goes to N3. Repetitions are bounded, as each one takes room on the regular expression's stack.
const NAME_CHARACTER = '[\\w:\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0386-\\u1fff\\u3001-\\ud7ff-]';
const LOCAL_NAME = `(?![.-])${NAME_CHARACTER}*(?:(?:\\.+${NAME_CHARACTER}|%[\\dA-Fa-f]{2})${NAME_CHARACTER}*){0,99}`;
/** Only the escapes that JSON has too, and none that is half of a surrogate pair. */
const ESCAPE = '\\\\(?:[btnfr"\\\\]|u(?![Dd][89A-Fa-f])[\\dA-Fa-f]{4})';
const TEXT = '[^\\0-\\x1f"\\\\]*';

export const IRI = '<[A-Za-z][A-Za-z0-9+.-]*:[^\\0- <>"{}|^`\\\\]*>';
export const PREFIXED_NAME = `(?:[A-Za-z][\\w-]*)?:(?:${LOCAL_NAME})?`;
export const BLANK_NODE = '_:\\w[\\w-]*';
export const STRING = `"${TEXT}(?:${ESCAPE}${TEXT}){0,999}"`;
export const LANGUAGE = '@(?!version)[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8}){0,9}';
export const NUMBER = '[+-]?\\d+(?:\\.\\d+)?(?:[Ee][+-]?\\d+)?';

const RECENT_TERMS = 2 ** 10;

/** Turns what the patterns above match into terms. Recent ones are cached. */
export class FastTerms {
  readonly #namespaces = new Map<string, string>();
  readonly #tokens = new Array<string>(RECENT_TERMS).fill('');
  readonly #terms = new Array<Term | undefined>(RECENT_TERMS).fill(undefined);

  constructor(private readonly blankNodes: Pick<BlankNodeScope, 'labelled'>) {}

  declarePrefix(name: string, namespace: string): void {
    if (this.#namespaces.get(name) === namespace) return;
    if (isValidIri(namespace) && namespace.isWellFormed()) this.#namespaces.set(name, namespace);
    else this.#namespaces.delete(name);
    this.#tokens.fill('');
  }

  /** `undefined` if the token matches a pattern but is still invalid, as with an unknown prefix. */
  termOf(token: string): Term | undefined {
    if (token[0] === '<') return iri(token.slice(1, -1));
    // A cached token keeps its whole piece of input alive, which is too dear for literals, as most do not repeat.
    if (token[0] === '"') return this.#readString(token);
    const slot = quickHash(token) % RECENT_TERMS;
    if (this.#tokens[slot] !== token) {
      this.#terms[slot] = this.#read(token);
      this.#tokens[slot] = token;
    }
    return this.#terms[slot];
  }

  #read(token: string): Term | undefined {
    if (token[0] === '_') return this.blankNodes.labelled(token.slice(2));
    const colon = token.indexOf(':');
    if (colon < 0) return token === 'a' ? RDF.type : literal(token, datatypeOfBare(token));
    const namespace = this.#namespaces.get(token.slice(0, colon));
    return namespace === undefined ? undefined : iri(namespace + token.slice(colon + 1));
  }

  #readString(token: string): Term | undefined {
    const hasEscapes = token.includes('\\');
    if (!hasEscapes && token.endsWith('"')) return token as Term;
    const end = token.lastIndexOf('"') + 1;
    const text = hasEscapes ? (JSON.parse(token.slice(0, end)) as string) : token.slice(1, end - 1);
    if (end === token.length) return literal(text);
    if (token[end] === '@') return languageLiteral(text, token.slice(end + 1));
    const datatype = this.termOf(token.slice(end + 2));
    return datatype && !needsLanguage(datatype) ? literal(text, datatype) : undefined;
  }
}

function datatypeOfBare(token: string): Term {
  if (token === 'true' || token === 'false') return XSD.boolean;
  if (/e/i.test(token)) return XSD.double;
  return token.includes('.') ? XSD.decimal : XSD.integer;
}
