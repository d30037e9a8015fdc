import { parse } from 'node:path';
import { badInput } from '../../core/runtime/errors.js';
import { iri, isValidIri, localNameOf, type Term } from '../../core/terms/term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { checkedIri, checkedText } from '../checked-terms.js';
import type { Intake } from '../staging/intake.js';

/** What KGSQL can spell after a prefix without an escape. */
const NOT_IN_A_NAME = /[^\w\p{L}\p{M}\p{N}.-]|[\xaa-\xbe]|^[.-]|\.$/gu;

/** The IRI that the text spells in full or with a known prefix, if it does. */
function iriSpelledBy(text: string, namespaceOf: (prefix: string) => string | undefined): Term | undefined {
  if (/^<.*>$/.test(text)) return checkedIri(text.slice(1, -1));
  const colon = text.indexOf(':');
  if (colon < 0) return undefined;
  const prefix = text.slice(0, colon);
  const namespace = namespaceOf(prefix) ?? new Map<string, string>(Object.entries(STANDARD_PREFIXES)).get(prefix);
  const candidate =
    namespace === undefined ? /^(?:\w+:\/\/|urn:).*/.exec(text)?.[0] : namespace + text.slice(colon + 1);
  return candidate && isValidIri(candidate) ? checkedIri(candidate) : undefined;
}

/** The graph that a flag names. */
export function graphNamed(text: string, prefixes: ReadonlyMap<string, string>): Term {
  const graph = iriSpelledBy(text, (prefix) => prefixes.get(prefix)) ?? (isValidIri(text) ? iri(text) : undefined);
  if (graph) return graph;
  throw badInput(`--graph takes a full IRI, such as http://example.org/g, or a name with one of the store's prefixes.`);
}

/** Makes IRIs of the words in a table or a JSON document. */
export class Names {
  readonly #namespace: string;

  /** Without a namespace, names go in that of `:`, which this fixes if nothing has yet. */
  constructor(
    private readonly intake: Intake,
    namespace: string | undefined,
  ) {
    if (namespace === undefined) intake.declarePrefix('', intake.namespaceOf('') ?? DEFAULT_NAMESPACE);
    this.#namespace = namespace ?? intake.namespaceOf('') ?? DEFAULT_NAMESPACE;
  }

  /** Different texts give different IRIs. */
  exact(text: string): Term {
    return iri(this.#namespace + checkedText(text).replace(NOT_IN_A_NAME, percentEncoded));
  }

  /** For a heading or a flag, which may be an IRI already, and in which a space becomes `_`. */
  word(text: string): Term {
    return iriSpelledBy(text, (prefix) => this.intake.namespaceOf(prefix)) ?? this.exact(text.replace(/\s+/g, '_'));
  }

  /** The Supplier with the key 14 is `:supplier14`. After a digit comes `_`, or row 11 of Q1 would be row 1 of Q11. */
  node(type: Term | undefined, key: string): Term {
    const stem = lowerFirst(type ? localNameOf(type) : '').replace(/\d$/, '$&_');
    return iri(this.#namespace + stem + this.exact(key).slice(this.#namespace.length));
  }

  /** A class is named with a capital, and a predicate without. */
  afterFile(role: 'class' | 'predicate'): Term {
    const { name, ext } = parse(this.intake.name.replace(/\.gz$/i, ''));
    if (ext === '') throw badInput('This table has no file name to take the type of its rows from. --type gives it.');
    return role === 'class' ? this.asClass(name) : this.word(lowerFirst(name));
  }

  asClass(text: string): Term {
    const name = lowerFirst(text);
    return this.word(name.charAt(0).toUpperCase() + name.slice(1));
  }
}

function lowerFirst(name: string): string {
  return name === name.toUpperCase() && !name.includes('%')
    ? name.toLowerCase()
    : name.charAt(0).toLowerCase() + name.slice(1);
}

function percentEncoded(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
}
