import { parse } from 'node:path';
import { badInput } from '../../core/runtime/errors.js';
import { iri, isValidIri, localNameOf, type Term } from '../../core/terms/term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { checkedIri, checkedText } from '../checked-terms.js';
import type { DocumentSink } from '../staging/document-sink.js';

/** The characters that a prefixed name in KGSQL cannot hold without an escape. */
const NOT_IN_A_NAME = /[^\w\p{L}\p{M}\p{N}.-]|[\xaa-\xbe]|^[.-]|\.$/gu;
/** Any text with a colon is a valid IRI, so only these forms are taken for one without angle brackets. */
const OBVIOUS_IRI = /^(?:\w+:\/\/|urn:|mailto:)/;
const STANDARD_NAMESPACES: ReadonlyMap<string, string> = new Map(Object.entries(STANDARD_PREFIXES));

/** The IRI that the text gives in full or with a known prefix, if it does. */
export function parseName(text: string, namespaceOf: (prefix: string) => string | undefined): Term | undefined {
  const colon = text.indexOf(':');
  if (colon < 0) return undefined;
  const valid = (candidate: string): Term | undefined => (isValidIri(candidate) ? checkedIri(candidate) : undefined);
  if (text.startsWith('<') && text.endsWith('>')) return valid(text.slice(1, -1));
  const prefix = text.slice(0, colon);
  const namespace = namespaceOf(prefix) ?? STANDARD_NAMESPACES.get(prefix);
  if (namespace !== undefined) return valid(namespace + text.slice(colon + 1));
  return OBVIOUS_IRI.test(text) ? valid(text) : undefined;
}

/** Different texts give different local names. */
export function encodeLocalName(text: string): string {
  return text.replace(NOT_IN_A_NAME, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** The graph that a flag names. */
export function graphNamed(text: string, prefixes: ReadonlyMap<string, string>): Term {
  const graph = parseName(text, (prefix) => prefixes.get(prefix)) ?? (isValidIri(text) ? iri(text) : undefined);
  if (graph) return graph;
  throw badInput(`--graph takes a full IRI, such as http://example.org/g, or a name with one of the store's prefixes.`);
}

/** Makes IRIs of the keys, headings and labels of a table, a property graph or a JSON document. */
export class Names {
  readonly #namespace: string;
  readonly #filePrefixes = new Map<string, string>();
  readonly #namespaceOf = (prefix: string): string | undefined =>
    this.#filePrefixes.get(prefix) ?? this.sink.namespaceOf(prefix);

  /** Without a namespace, names go in that of `:`, which is declared here if the store has none yet. */
  constructor(
    private readonly sink: DocumentSink,
    namespace: string | undefined,
    /** What the default class or predicate is named after, in place of the file. */
    private readonly tableName?: string,
  ) {
    if (namespace === undefined) sink.declarePrefix('', sink.namespaceOf('') ?? DEFAULT_NAMESPACE);
    this.#namespace = namespace ?? sink.namespaceOf('') ?? DEFAULT_NAMESPACE;
  }

  /** Within this file, the prefix takes priority over a stored one. */
  declarePrefix(prefix: string, namespace: string): void {
    this.#filePrefixes.set(prefix, namespace);
    this.sink.declarePrefix(prefix, namespace);
  }

  /** The IRI that the text gives in full or with a known prefix, if it does. */
  parse(text: string): Term | undefined {
    return parseName(text, this.#namespaceOf);
  }

  /** The text as a local name. Different texts give different IRIs. */
  exact(text: string): Term {
    return iri(this.#namespace + encodeLocalName(checkedText(text)));
  }

  /** For a heading, a label or a flag, which may be an IRI already, and in which a space becomes `_`. */
  word(text: string): Term {
    if (/^<.*>$/.test(text)) return checkedIri(text.slice(1, -1));
    return this.parse(text) ?? this.exact(text.replace(/\s+/g, '_'));
  }

  /**
   * The Supplier with the key 14 is `:supplier14`, and a key that is an IRI is that node. A class that ends in a digit
   * is followed by `_`, or row 11 of Q1 and row 1 of Q11 would get the same name.
   */
  node(type: Term | undefined, key: string): Term {
    const stem = type ? lowerFirst(localNameOf(type)).replace(/\d$/, '$&_') : '';
    return this.parse(key) ?? iri(this.#namespace + stem + encodeLocalName(checkedText(key)));
  }

  /** The label means the same node throughout this file, and in no other. */
  blankNode(label: string): Term {
    return this.sink.blankNodes.labelled(checkedText(label));
  }

  /** In a property graph, an edge may have the same id as a node. */
  edge(id: string): Term {
    return this.parse(id) ?? this.exact(`edge-${id}`);
  }

  /** The default class, which starts with a capital, or the default predicate, which does not. */
  afterTable(role: 'class' | 'predicate'): Term {
    const name = this.tableName ?? fileStem(this.sink.name);
    if (!name) throw badInput('This table has no file name to take the type of its rows from. --type gives it.');
    return role === 'class' ? this.asClass(name) : this.word(lowerFirst(name));
  }

  asClass(text: string): Term {
    const name = lowerFirst(text);
    return this.word(name.charAt(0).toUpperCase() + name.slice(1));
  }
}

/** The name of a file without its folder and extensions. Standard input, which has no extension, has none. */
export function fileStem(path: string): string | undefined {
  const { name, ext } = parse(path.replace(/\.(?:gz|bz2)$/i, ''));
  return ext === '' ? undefined : name;
}

function lowerFirst(name: string): string {
  return name === name.toUpperCase() && !name.includes('%')
    ? name.toLowerCase()
    : name.charAt(0).toLowerCase() + name.slice(1);
}
