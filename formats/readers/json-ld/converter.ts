import { isLiteral, type Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import { type DocumentSink, syntaxError } from '../../staging/document-sink.js';
import type { ActiveContext, Contexts, Definition } from './contexts.js';
import { isArray, isScalar, type Json, type JsonObject, type JsonTree, LINE, membersOf } from './json-tree.js';
import { keywordsOf, type ObjectParts, ObjectReader, type Property } from './object-parts.js';
import type { Graph, Output } from './output.js';
import { JsonLdTerms, type MaybeTerm } from './terms.js';

const [TYPE, FIRST, REST, NIL] = ['type', 'first', 'rest', 'nil'].map((name) => (STANDARD_PREFIXES.rdf + name) as Term);
const GRAPH_OBJECT_KEYS = ['@graph', '@id', '@index', '@context'];

/** Where in the document a value is. */
interface Place {
  readonly context: ActiveContext;
  readonly graph: Graph;
  /** The key that it is a value of, and what takes its term. A node directly in a graph has neither. */
  readonly key?: string | undefined;
  readonly take?: ((term: MaybeTerm) => void) | undefined;
  /** Set where only nodes may stand, to the keyword that says so. */
  readonly nodesOnly?: string | undefined;
  readonly isInList?: boolean;
  readonly isInMap?: boolean;
  /** The key in an id map, for a node with no `@id` of its own. */
  readonly id?: string | undefined;
}

/**
 * Turns JSON-LD 1.1 into statements in one walk, where the standard expands the document, flattens it and then converts
 * it. It is over five times as fast as jsonld-streaming-parser, by `npm run bench -- --only formats`.
 */
export class Converter {
  readonly #objects: ObjectReader;
  readonly #terms: JsonLdTerms;

  constructor(
    private readonly sink: DocumentSink,
    private readonly tree: JsonTree,
    private readonly contexts: Contexts,
    private readonly output: Output,
  ) {
    this.#objects = new ObjectReader(tree, contexts, output.ignore);
    this.#terms = new JsonLdTerms(sink, tree, output.ignore);
  }

  document(value: Json, line: number): Promise<void> {
    const place = { context: this.contexts.initial, graph: null };
    this.output.line = line;
    if (isArray(value)) return this.#nodes(value, place);
    return this.output.attempt(async () => {
      if (!(value instanceof Map)) throw syntaxError('A JSON-LD document is an object or an array');
      const parts = await this.#objects.partsOf(value, place.context, undefined, false);
      const { keywords, properties, context } = parts;
      const isDefaultGraph = keywords.has('@graph') && keywords.size === 1 && properties.length === 0;
      if (isDefaultGraph) await this.#nodes(keywords.get('@graph') as Json, { context, graph: null });
      else await this.#object(parts, place);
    });
  }

  async #nodes(value: Json, place: Place): Promise<void> {
    for (const item of this.tree.itemsOf(value)) await this.output.attempt(() => this.#value(item, place));
  }

  async #value(value: Json, place: Place): Promise<void> {
    const { budget } = this.sink;
    if (budget.shouldPause()) await budget.pause();
    const { key, context } = place;
    if (value instanceof Map) {
      const outerLine = this.output.line;
      this.output.line = value.get(LINE) as number;
      await this.#object(await this.#objects.partsOf(value, context, key, place.isInMap ?? false), place);
      this.output.line = outerLine;
    } else if (isArray(value)) {
      if (place.isInList) await this.#list(value, place);
      else for (const item of this.tree.itemsOf(value)) await this.#value(item, place);
    } else if (value !== null && key === undefined) {
      this.#giveValue(undefined, place);
    } else if (value !== null && key !== undefined) {
      const { scoped } = context.definitionOf(key);
      const inner = scoped ? await this.contexts.apply(context, scoped, 'property') : context;
      const term = this.#terms.scalar(value, inner.definitionOf(key), inner);
      if (term && isLiteral(term)) this.#giveValue(term, place);
      else place.take?.(term);
    }
  }

  async #object(parts: ObjectParts, place: Place): Promise<void> {
    const { keywords, properties, context, typeContext } = parts;
    if (typeof (keywords.get('@index') ?? '') !== 'string') throw syntaxError('@index must be a string');
    if (keywords.has('@value')) {
      if (properties.length > 0) throw syntaxError(`An object with @value cannot have ${excerpt(properties[0].key)}`);
      const term = this.#terms.valueObject(keywords, typeContext);
      if (term !== null) this.#giveValue(term, place);
    } else if (keywords.has('@list') || keywords.has('@set')) {
      if (properties.length > 0 || keywords.size > (keywords.has('@index') ? 2 : 1))
        throw syntaxError('An object with @list or @set can have no other key than @index');
      if (keywords.has('@list')) await this.#list(keywords.get('@list') as Json, { ...place, context });
      else await this.#value(keywords.get('@set') as Json, { ...place, context });
    } else if (!keywords.has('@language') || keywords.size + properties.length > 1) {
      await this.#node(parts, place);
    }
  }

  /** For a literal or a list, neither of which can be a subject in JSON-LD. */
  #giveValue(term: MaybeTerm, { take, nodesOnly }: Place): void {
    if (nodesOnly) throw syntaxError(`${nodesOnly} takes only nodes, and not values or lists`);
    if (take) take(term);
    else this.output.ignore('a value that belongs to no node');
  }

  async #node({ keywords, properties, context, typeContext }: ObjectParts, place: Place): Promise<void> {
    const { graph } = place;
    const id = keywords.has('@id') ? keywords.get('@id') : place.id;
    if (id !== undefined && typeof id !== 'string') throw syntaxError('@id must be a string');
    const subject = id === undefined ? this.#blankNode() : this.#terms.node(context.expandId(id));
    place.take?.(subject);
    for (const type of this.tree.itemsOf(keywords.get('@type') ?? [])) {
      if (typeof type !== 'string') throw syntaxError('@type must be a string or an array of strings');
      this.output.add(subject, TYPE, this.#terms.node(typeContext.expandType(type)), graph);
    }
    for (const property of properties) {
      const { key, value, context: own } = property;
      const definition = own.definitionOf(key);
      const { container, scoped, isReverse, type } = definition;
      // Most properties are of this kind, and need not wait for a promise.
      if (isScalar(value) && !container && !scoped && !isReverse && type !== '@json')
        this.output.add(subject, this.#predicate(definition), this.#terms.scalar(value, definition, own), graph);
      else await this.#property(subject, property, graph, false);
    }
    if (keywords.has('@reverse'))
      await this.#reverseProperties(subject, keywords.get('@reverse') as Json, context, graph);
    if (keywords.has('@graph')) await this.#nodes(keywords.get('@graph') as Json, { context, graph: subject });
    if (keywords.has('@included'))
      await this.#nodes(keywords.get('@included') as Json, { context, graph, nodesOnly: '@included' });
  }

  async #reverseProperties(subject: MaybeTerm, map: Json, context: ActiveContext, graph: Graph): Promise<void> {
    if (!(map instanceof Map)) throw syntaxError('@reverse must be an object');
    const { keywords, properties } = await this.#objects.partsOf(map, context, undefined, false);
    if (keywords.size > 0) throw syntaxError('@reverse can hold only properties');
    for (const property of properties) await this.#property(subject, property, graph, true);
  }

  #predicate({ iri }: Definition): MaybeTerm {
    if (!iri?.startsWith('_:')) return this.#terms.node(iri);
    this.output.ignore(`the property ${excerpt(iri)}, which is a blank node`);
    return undefined;
  }

  async #property(
    subject: MaybeTerm,
    { key, value, context }: Property,
    graph: Graph,
    isReversed: boolean,
  ): Promise<void> {
    const definition = context.definitionOf(key);
    const predicate = this.#predicate(definition);
    const isReverse = isReversed !== definition.isReverse;
    const take = (term: MaybeTerm): void =>
      isReverse ? this.output.add(term, predicate, subject, graph) : this.output.add(subject, predicate, term, graph);
    const place: Place = { context, graph, key, take, nodesOnly: isReverse ? '@reverse' : undefined };
    const { container = {} } = definition;

    if (definition.type === '@json') {
      this.#giveValue(this.#terms.json(value), place);
    } else if (value instanceof Map && container['@language']) {
      this.#languageMap(value, definition, place);
    } else if (value instanceof Map && (container['@index'] || container['@id'] || container['@type'])) {
      for (const [index, items] of membersOf(value)) await this.#mapEntry(index, items, definition, place);
    } else if (container['@list'] && value !== null) {
      const wrapper = value instanceof Map ? keywordsOf(value, context) : [];
      if (wrapper.includes('@list') || wrapper.includes('@set')) await this.#value(value, { ...place, isInList: true });
      else await this.#list(value, place);
    } else if (container['@graph'] && !container['@index'] && !container['@id']) {
      for (const item of this.tree.itemsOf(value)) await this.#inOwnGraph(item, place);
    } else {
      await this.#value(value, place);
    }
  }

  #languageMap(map: JsonObject, { direction }: Definition, place: Place): void {
    if (direction) this.output.ignore('the @direction of a language map');
    for (const [language, texts] of membersOf(map)) {
      const tag = place.context.definitionOf(language).iri === '@none' ? null : language;
      for (const text of this.tree.itemsOf(texts)) {
        if (typeof text === 'string') this.#giveValue(this.#terms.text(text, tag, undefined), place);
        else if (text !== null) throw syntaxError('A language map can hold only strings');
      }
    }
  }

  /** One member of an index, id or type map, whose key says something about each of its values. */
  async #mapEntry(
    index: string,
    items: Json,
    { container = {}, index: indexKey }: Definition,
    outer: Place,
  ): Promise<void> {
    const { context: outerContext, graph } = outer;
    const isNone = outerContext.definitionOf(index).iri === '@none';
    let context = container['@index'] ? outerContext : (outerContext.previous ?? outerContext);
    const scoped = container['@type'] && context.definitionOf(index).scoped;
    if (scoped) context = await this.contexts.apply(context, scoped, 'type');

    const take = (term: MaybeTerm): void => {
      outer.take?.(term);
      if (isNone || !(container['@type'] || indexKey)) return;
      if (term && isLiteral(term)) throw syntaxError(`The map's key ${excerpt(index)} needs a node, and not a value`);
      const definition = indexKey ? outerContext.definitionOf(indexKey) : undefined;
      if (!definition) this.output.add(term, TYPE, this.#terms.node(outerContext.expandType(index)), graph);
      else
        this.output.add(term, this.#predicate(definition), this.#terms.scalar(index, definition, outerContext), graph);
    };
    const place = { ...outer, context, take, isInMap: true, id: container['@id'] && !isNone ? index : undefined };
    for (const item of this.tree.itemsOf(items)) {
      if (container['@graph'] && !isGraphObject(item, context)) await this.#inOwnGraph(item, place);
      else await this.#value(item, place);
    }
  }

  /**
   * Stores may hold this very file from a release that numbered its nodes in another order. With the same labels,
   * importing it again would give one node the statements of another.
   */
  #blankNode(): Term {
    return this.sink.blankNodes.fresh('j');
  }

  async #inOwnGraph(item: Json, { context, key, take, id, isInMap }: Place): Promise<void> {
    if (item === null) return;
    const graph = id === undefined ? this.#blankNode() : this.#terms.node(context.expandId(id));
    take?.(graph);
    await this.#value(item, { context, graph, key, isInMap });
  }

  async #list(items: Json, place: Place): Promise<void> {
    const { context, graph, key } = place;
    if (!place.take) return this.#giveValue(undefined, place);
    let last: Term | undefined;
    const append = (cell: Term): void =>
      last ? this.output.add(last, REST, cell, graph) : this.#giveValue(cell, place);
    const take = (term: MaybeTerm): void => {
      const cell = this.#blankNode();
      append(cell);
      this.output.add(cell, FIRST, term, graph);
      last = cell;
    };
    for (const item of this.tree.itemsOf(items)) await this.#value(item, { context, graph, key, take, isInList: true });
    append(NIL);
  }
}

function isGraphObject(value: Json, context: ActiveContext): boolean {
  const keywords = value instanceof Map ? keywordsOf(value, context) : [];
  return keywords.includes('@graph') && keywords.every((keyword) => GRAPH_OBJECT_KEYS.includes(keyword ?? ''));
}
