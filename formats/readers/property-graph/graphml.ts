import { badInput } from '../../../core/runtime/errors.js';
import { literal } from '../../../core/terms/term.js';
import { excerpt } from '../../checked-terms.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { type Attributes, type XmlHandler, XmlReader } from '../xml.js';
import { GraphImporter, type GraphOptions } from './graph-importer.js';
import { type Key, Keys, parseValue } from './graphml-keys.js';

/** A node or an edge that has been opened and not yet closed. */
interface Element {
  readonly kind: 'node' | 'edge';
  readonly attributes: Attributes;
  readonly line: number;
  readonly data: Map<Key, string>;
  /** The captions in yEd's drawing instructions. */
  readonly captions: string[];
}

/** APOC writes the labels of a node as `:Person:Actor`. A label in angle brackets is an IRI. */
const LABEL = /<[^<>]*>|[^:]+/g;
/** Where TinkerPop and older versions of Gephi keep labels. */
const LABEL_KEYS = { node: ['labelV'], edge: ['labelE', 'Edge Label'] };

export async function readGraphml(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  options: GraphOptions,
): Promise<void> {
  await GraphImporter.run(sink, options, async (graph) => {
    const reader = new XmlReader(new GraphmlHandler(graph, sink), sink);
    try {
      for await (const piece of text) reader.write(piece);
      reader.end();
    } catch (error) {
      throw sink.locate(error, reader.line);
    }
  });
}

class GraphmlHandler implements XmlHandler {
  readonly #keys = new Keys();
  /** A node can hold a graph, so elements nest. */
  readonly #elements: Element[] = [];
  readonly #edgeDefaults: (string | undefined)[] = [];
  /** The `key` or `data` element that is open. */
  #key: Key | undefined;
  #line = 1;
  /** How many elements are open within `data` or `default`, itself included. */
  #depthInValue = 0;
  #hasMarkup = false;
  #text = '';

  constructor(
    private readonly graph: GraphImporter,
    private readonly sink: DocumentSink,
  ) {}

  open(name: string, attributes: Attributes, parent: string, line: number): void {
    this.#line = line;
    if (this.#depthInValue > 0) {
      this.#depthInValue++;
      this.#hasMarkup = true;
      if (isCaption(name)) this.#text = '';
    } else if (parent === '' && name !== 'graphml') {
      throw badInput(`GraphML starts with <graphml>, and this starts with ${excerpt(name)}.`);
    } else if (name === 'key') {
      this.#key = this.#keys.declare(attributes);
    } else if (name === 'data' || name === 'default') {
      if (name === 'data') this.#key = this.#keys.find(parent, attributes.key ?? '');
      this.#depthInValue = 1;
      this.#hasMarkup = false;
      this.#text = '';
    } else if (name === 'graph') {
      this.#edgeDefaults.push(attributes.edgedefault);
    } else if (name === 'node' || name === 'edge') {
      this.#elements.push({ kind: name, attributes, line, data: new Map(), captions: [] });
    } else if (name === 'hyperedge') {
      this.sink.reject(
        badInput('A hyperedge has no statement to become. Make it a node with an edge to each end.'),
        line,
      );
    }
  }

  text(text: string): void {
    if (this.#depthInValue > 0) this.#text += text;
  }

  close(name: string, parent: string): void {
    if (this.#depthInValue > 0) {
      if (--this.#depthInValue === 0) this.#closeValue(parent);
      else if (isCaption(name) && this.#text.trim() !== '') this.#elements.at(-1)?.captions.push(this.#text.trim());
    } else if (name === 'graph') {
      this.#edgeDefaults.pop();
    } else if (name === 'node' || name === 'edge') {
      const element = this.#elements.pop() as Element;
      this.sink.attempt(element.line, () => (name === 'node' ? this.#addNode(element) : this.#addEdge(element)));
    }
  }

  #closeValue(parent: string): void {
    const key = this.#key;
    if (!key || key.isDrawing) return;
    if (this.#hasMarkup) {
      this.sink.warnOnce(`The values of ${excerpt(key.name)} that hold XML are left out.`, this.#line);
    } else if (parent === 'key') {
      this.#keys.setDefault(key, this.#text);
    } else if (parent === 'node' || parent === 'edge') {
      this.#elements.at(-1)?.data.set(key, this.#text);
    } else if (this.#text.trim() !== '') {
      this.sink.warnOnce(
        `${excerpt(key.name)} describes a ${parent}, not a node or an edge, and is left out.`,
        this.#line,
      );
    }
  }

  #addNode(element: Element): void {
    const id = required(element, 'id');
    const { properties, labels } = this.#contentOf(element);
    // A group's own data comes before its members, and yEd repeats its caption for the closed state.
    if (element.captions.length > 0 && !properties.has('label')) properties.set('label', literal(element.captions[0]));
    const given = labels ?? element.attributes.labels?.match(LABEL) ?? [];
    this.graph.addNode({ id, labels: given.map((label) => label.trim()).filter(Boolean), properties }, element.line);
    const group = this.#elements.at(-1)?.attributes.id;
    if (group) this.graph.addEdge({ source: id, target: group, label: 'partOf', properties: new Map() }, element.line);
  }

  #addEdge(element: Element): void {
    const { attributes, captions, line } = element;
    const { properties, labels } = this.#contentOf(element);
    const label = labels?.[0] || (properties.has('label') ? undefined : (attributes.label ?? captions.at(0)));
    const [source, target] = [required(element, 'source'), required(element, 'target')];
    this.graph.addEdge({ id: attributes.id, source, target, label, properties }, line);
    const isUndirected = attributes.directed
      ? attributes.directed === 'false'
      : this.#edgeDefaults.at(-1) === 'undirected';
    if (isUndirected) this.graph.warnOfUndirectedEdges(line);
  }

  #contentOf({ kind, data }: Element): { properties: Map<string, PropertyValue>; labels: string[] | undefined } {
    const properties = new Map<string, PropertyValue>();
    let labels: string[] | undefined;
    for (const [key, text] of [...this.#keys.defaultsOf(kind), ...data]) {
      if (LABEL_KEYS[kind].includes(key.name)) {
        // Neptune joins several labels with `::`.
        labels = text.trim().split('::');
      } else if (kind === 'node' && key.name === 'labels' && text.startsWith(':')) {
        labels = text.match(LABEL) ?? [];
      } else if (text === '' && (key.type !== 'string' || this.#keys.isYed)) {
        properties.delete(key.name);
      } else {
        properties.set(key.name, parseValue(key, text, this.sink));
      }
    }
    return { properties, labels };
  }
}

function isCaption(name: string): boolean {
  return name === 'NodeLabel' || name === 'EdgeLabel' || name === 'Label.Text';
}

function required({ kind, attributes }: Element, name: string): string {
  const value = attributes[name];
  if (value) return value;
  throw badInput(`This ${kind} has no ${name}.`);
}
