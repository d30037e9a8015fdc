import { isBlankNode, type Term } from '../../../core/terms/term.js';
import { DEFAULT_NAMESPACE } from '../../../core/terms/vocabulary.js';
import { encodeLocalName, parseName } from '../../readers/names.js';

/** What would be changed on the way back in: `1.0`, spaces at either end, and a spreadsheet's `="…"`. */
const UNSAFE_ID = /^$|^\s|\s$|^=|^-?\d+\.0$|\p{Cc}/u;
/** What separates labels, or a heading from its type. */
const UNSAFE_WORD = /^$|[\s:;<>(){}[\]]|\p{Cc}/u;

/** The inverse of `Names`: the plain id, label or key that an import turns into the same IRI, or else the IRI. */
export class LocalNames {
  readonly #namespace: string;
  readonly #words = new Map<Term, string>();

  constructor(private readonly prefixes: ReadonlyMap<string, string>) {
    this.#namespace = prefixes.get('') ?? DEFAULT_NAMESPACE;
  }

  id(node: Term): string {
    return isBlankNode(node) ? node : this.#shortened(node, UNSAFE_ID);
  }

  /** For a class or a predicate. */
  word(term: Term): string {
    const word = this.#words.get(term) ?? this.#shortened(term, UNSAFE_WORD);
    this.#words.set(term, word);
    return word;
  }

  full(term: Term): string {
    return this.#parse(term) === term ? term : `<${term}>`;
  }

  /** The full IRI of a word that the format reserves. */
  expanded(word: string): string {
    return this.full((this.#namespace + word) as Term);
  }

  #shortened(term: Term, unsafe: RegExp): string {
    if (!term.startsWith(this.#namespace)) return this.full(term);
    const localName = term.slice(this.#namespace.length);
    const text = decoded(localName);
    const comesBack = encodeLocalName(text) === localName && !unsafe.test(text) && !this.#parse(text);
    return comesBack ? text : this.full(term);
  }

  #parse(text: string): Term | undefined {
    return parseName(text, (prefix) => this.prefixes.get(prefix));
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
