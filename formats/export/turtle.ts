import { quote, serialize } from '../../core/terms/serialize.js';
import {
  datatypeOf,
  isBlankNode,
  isLiteral,
  isTripleTerm,
  languageOf,
  namespaceOf,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { formatTripleTerm, tripleTerm } from '../../core/terms/triple-term.js';
import { RDF, XSD } from '../../core/terms/vocabulary.js';
import type { Syntax, Triple } from './triple.js';

const PREFIX_NAME = /^(?:[A-Za-z](?:[\w.-]*[\w-])?)?$/;
const LOCAL_NAME = /^(?:\w[\w-]*)?$/;
/** The literals that are read back with the same text when written bare. */
const BARE_LITERALS: ReadonlyMap<Term, RegExp> = new Map([
  [XSD.integer, /^-?\d+$/],
  [XSD.decimal, /^-?\d+\.\d+$/],
  [XSD.boolean, /^(?:true|false)$/],
]);

/** TriG, which without named graphs is Turtle. */
export class TurtleSyntax implements Syntax {
  readonly #prefixes: readonly (readonly [name: string, namespace: string])[];
  readonly #prefixOfNamespace: ReadonlyMap<string, string>;
  #graph: Term | null = null;
  /** The subject and predicate of the statement that still lacks its dot. */
  #subject: Term | undefined;
  #predicate: Term | undefined;

  constructor(prefixes: ReadonlyMap<string, string>) {
    this.#prefixes = [...prefixes].filter(([name]) => PREFIX_NAME.test(name));
    this.#prefixOfNamespace = new Map(this.#prefixes.map(([name, namespace]) => [namespace, name]));
  }

  start(): string {
    return this.#prefixes.map(([name, namespace]) => `@prefix ${name}: <${namespace}> .\n`).join('');
  }

  write({ subject, predicate, object, graph, reifiers, isAsserted }: Triple): string {
    let text = graph === this.#graph ? '' : this.#enter(graph);
    if (isAsserted) {
      text += this.#separatorBefore(subject, predicate) + this.#serialize(object);
      for (const reifier of reifiers) text += ` ~ ${this.#serialize(reifier)}`;
      return text;
    }
    const reified = this.#serialize(tripleTerm(subject, predicate, object));
    return text + reifiers.map((reifier) => this.#separatorBefore(reifier, RDF.reifies) + reified).join('');
  }

  end(): string {
    return this.#enter(null);
  }

  #enter(graph: Term | null): string {
    const closing = (this.#subject === undefined ? '' : ' .\n') + (this.#graph === null ? '' : '}\n');
    this.#subject = undefined;
    this.#graph = graph;
    return graph === null ? closing : `${closing}\n${this.#serialize(graph)} {`;
  }

  /** The text between the last object and the next: a comma, a new predicate, or a new subject too. */
  #separatorBefore(subject: Term, predicate: Term): string {
    const isSameSubject = subject === this.#subject;
    if (isSameSubject && predicate === this.#predicate) return ', ';
    const indentation = this.#graph === null ? '' : '  ';
    const verb = predicate === RDF.type ? 'a' : this.#serialize(predicate);
    const closing = this.#subject === undefined ? '' : ' .\n';
    this.#subject = subject;
    this.#predicate = predicate;
    return isSameSubject
      ? ` ;\n${indentation}  ${verb} `
      : `${closing}\n${indentation}${this.#serialize(subject)} ${verb} `;
  }

  #serialize(term: Term): string {
    if (isLiteral(term)) return this.#serializeLiteral(term);
    if (isBlankNode(term)) return term;
    if (isTripleTerm(term)) return formatTripleTerm(term, (part) => this.#serialize(part));
    const namespace = namespaceOf(term);
    const prefix = this.#prefixOfNamespace.get(namespace);
    const localName = term.slice(namespace.length);
    return prefix !== undefined && LOCAL_NAME.test(localName) ? `${prefix}:${localName}` : `<${term}>`;
  }

  #serializeLiteral(term: Term): string {
    const datatype = datatypeOf(term);
    if (datatype === XSD.string || languageOf(term)) return serialize(term);
    const text = textOf(term);
    return BARE_LITERALS.get(datatype)?.test(text) ? text : `${quote(text)}^^${this.#serialize(datatype)}`;
  }
}
