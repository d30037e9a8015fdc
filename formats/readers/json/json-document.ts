import { badInput } from '../../../core/runtime/errors.js';
import { isLiteral, type Term, textOf } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import { FingerprintMap } from '../../fingerprints.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { ListWriter } from '../list.js';
import { Names } from '../names.js';
import { type GraphOptions, JSON_NULL } from '../property-graph/graph-importer.js';
import type { Container, JsonBuilder, ScalarKind } from './json-parser.js';
import { scalarOf } from './json-tree.js';

export interface JsonOptions extends GraphOptions {
  /** Set if the user named the format, which asks for documents even if they hold a graph. */
  readonly format?: string | undefined;
  /** The class of the objects at the top, and of those in an array at the top. */
  readonly type?: string | undefined;
  /** The member that names those objects. */
  readonly key?: string | undefined;
}

/** Turns each object into a node and each array into a list. `undefined` is a value that leaves no statement. */
export class DocumentBuilder implements JsonBuilder<Term | undefined> {
  readonly #names: Names;
  readonly #type: Term | undefined;
  readonly #lineOfKey = new FingerprintMap();
  #recordDepth = 0;

  constructor(
    private readonly sink: DocumentSink,
    private readonly options: JsonOptions,
  ) {
    this.#names = new Names(sink, options.namespace);
    this.#type = options.type === undefined ? undefined : this.#names.word(options.type);
  }

  scalar(kind: ScalarKind, text: string, line: number): Term | undefined {
    return this.sink.attempt(line, () => scalarOf(kind, text)) ?? undefined;
  }

  open(kind: 'object' | 'array', depth: number, _key: string | undefined, line: number): Container<Term | undefined> {
    if (depth === 0) this.#recordDepth = kind === 'array' ? 1 : 0;
    if (kind === 'array') return depth === 0 ? this.#records() : this.#list();
    if (depth > this.#recordDepth) return this.#node(this.sink.blankNodes.fresh());
    return this.options.key === undefined
      ? this.#record(this.sink.blankNodes.fresh())
      : this.#keyed(this.options.key, line);
  }

  /** A record that is no object becomes the `:value` of a node. */
  document(value: Term | undefined): void {
    if (value !== undefined) this.#record(this.sink.blankNodes.fresh()).add(value, 'value', 0);
  }

  #records(): Container<Term | undefined> {
    return { add: (value) => this.document(value), close: () => undefined };
  }

  #list(): Container<Term | undefined> {
    const list = new ListWriter(this.sink, this.#names);
    return { add: (item) => list.add(item ?? JSON_NULL), close: () => list.close() };
  }

  #node(node: Term): Container<Term | undefined> {
    return {
      add: (value, key, line) => {
        if (value !== undefined)
          this.sink.attempt(line, () => this.sink.addTriple(node, this.#names.exact(key), value));
      },
      close: () => node,
    };
  }

  #record(node: Term): Container<Term | undefined> {
    if (this.#type) this.sink.addTriple(node, RDF.type, this.#type);
    return { add: this.#node(node).add, close: () => undefined };
  }

  /** The key may be the last member, so the others wait for it. */
  #keyed(keyName: string, line: number): Container<Term | undefined> {
    const members: Parameters<Container<Term | undefined>['add']>[] = [];
    const addRecord = (): undefined => {
      const key = members.find(([, name]) => name === keyName)?.[0];
      if (!key || !isLiteral(key) || textOf(key) === '') {
        throw badInput(`This object has no text or number as its ${excerpt(keyName)}, which --key names.`);
      }
      const earlier = this.#lineOfKey.add([textOf(key)], line);
      if (earlier !== undefined)
        throw badInput(`The key ${excerpt(textOf(key))} is also that of an object on line ${earlier}.`);
      const record = this.#record(this.#names.node(this.#type, textOf(key)));
      for (const member of members) if (member[1] !== keyName) record.add(...member);
    };
    return { add: (...member) => members.push(member), close: () => this.sink.attempt(line, addRecord) };
  }
}
