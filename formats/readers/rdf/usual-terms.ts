import { iri, isValidIri, languageLiteral, literal, needsLanguage, type Term } from '../../../core/terms/term.js';
import { RDF, XSD } from '../../../core/terms/vocabulary.js';
import type { Intake } from '../../staging/intake.js';
import { sketchOf } from '../../text/sketch.js';

// The spellings that nearly all terms of real files have. Each pattern takes only what is sure to be valid, and leaves
// the rest to N3. Repeated groups are bounded, as each round takes room on the stack of the regular expression.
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

/** Turns what the patterns above match into terms. Those that take putting together are kept for a while. */
export class UsualTerms {
  readonly #namespaces = new Map<string, string>();
  readonly #spellings = new Array<string>(RECENT_TERMS).fill('');
  readonly #terms = new Array<Term | undefined>(RECENT_TERMS).fill(undefined);

  constructor(private readonly intake: Intake) {}

  declarePrefix(name: string, namespace: string): void {
    if (this.#namespaces.get(name) === namespace) return;
    if (isValidIri(namespace) && namespace.isWellFormed()) this.#namespaces.set(name, namespace);
    else this.#namespaces.delete(name);
    this.#spellings.fill('');
  }

  /** Nothing for a term that is wrong for all its spelling, as with an unknown prefix. */
  termOf(spelling: string): Term | undefined {
    if (spelling[0] === '<') return iri(spelling.slice(1, -1));
    const slot = sketchOf(spelling) % RECENT_TERMS;
    if (this.#spellings[slot] !== spelling) {
      this.#terms[slot] = this.#read(spelling);
      this.#spellings[slot] = spelling;
    }
    return this.#terms[slot];
  }

  #read(spelling: string): Term | undefined {
    if (spelling[0] === '"') return this.#readString(spelling);
    if (spelling[0] === '_') return this.intake.blankNodes.labelled(spelling.slice(2));
    const colon = spelling.indexOf(':');
    if (colon < 0) return spelling === 'a' ? RDF.type : literal(spelling, datatypeOfBare(spelling));
    const namespace = this.#namespaces.get(spelling.slice(0, colon));
    return namespace === undefined ? undefined : iri(namespace + spelling.slice(colon + 1));
  }

  #readString(spelling: string): Term | undefined {
    const hasEscapes = spelling.includes('\\');
    if (!hasEscapes && spelling.endsWith('"')) return spelling as Term;
    const end = spelling.lastIndexOf('"') + 1;
    const text = hasEscapes ? (JSON.parse(spelling.slice(0, end)) as string) : spelling.slice(1, end - 1);
    if (end === spelling.length) return literal(text);
    if (spelling[end] === '@') return languageLiteral(text, spelling.slice(end + 1));
    const datatype = this.termOf(spelling.slice(end + 2));
    return datatype && !needsLanguage(datatype) ? literal(text, datatype) : undefined;
  }
}

function datatypeOfBare(spelling: string): Term {
  if (spelling === 'true' || spelling === 'false') return XSD.boolean;
  if (/e/i.test(spelling)) return XSD.double;
  return spelling.includes('.') ? XSD.decimal : XSD.integer;
}
