import { iri, isLiteral, type Term, textOf } from '../../../core/terms/term.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import { FingerprintMap } from '../../fingerprints.js';
import type { GraphEdge, GraphNode, PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { Spool } from '../../staging/spool.js';
import { listOf } from '../list.js';
import { Names } from '../names.js';

export interface GraphOptions {
  readonly namespace?: string | undefined;
  /** The predicate of the edges that have no label. */
  readonly type?: string | undefined;
  /** The property that holds the predicate of each edge. */
  readonly predicate?: string | undefined;
}

export const JSON_NULL = iri(`${STANDARD_PREFIXES.kgsql}null`);
const BATCH_SIZE = 4096;
const MAX_EXAMPLES = 100;

/**
 * Turns a property graph into statements: a label becomes a class, an edge a statement of its own, and the edge's
 * properties statements about that statement.
 */
export class GraphImporter {
  readonly #names: Names;
  readonly #declared = new FingerprintMap();
  readonly #linked = new FingerprintMap();
  /** How many nodes edges lead to that have not been declared so far, and some of them with their lines. */
  #undeclaredCount = 0;
  readonly #undeclared = new Map<string, number>();
  /** The nodes with no label and no property. Those that get no edge either would leave no statement. */
  readonly #bareNodes = new Spool<string[]>();
  #bareBatch: string[] = [];
  #edges = 0;
  #hasPredicates = false;

  private constructor(
    private readonly sink: DocumentSink,
    private readonly options: GraphOptions,
  ) {
    this.#names = new Names(sink, options.namespace);
  }

  /** Imports the nodes and edges that `read` adds, in any order. */
  static async run(
    sink: DocumentSink,
    options: GraphOptions,
    read: (graph: GraphImporter) => Promise<void>,
  ): Promise<void> {
    const graph = new GraphImporter(sink, options);
    try {
      await read(graph);
      await graph.#finish();
    } finally {
      graph.#bareNodes.close();
    }
  }

  addNode({ id, labels, properties }: GraphNode, line: number): void {
    // Everything that can fail comes first, so that a node which is skipped leaves no statement.
    const node = this.#node(id);
    const classes = labels.map((label) => this.#names.word(label));
    const values = this.#named(properties);
    if (this.#declared.add([id], 0) !== undefined) {
      this.sink.warnOnce('An earlier node has the same id as this one. Such nodes become one.', line);
    } else if (this.#linked.get([id]) !== undefined) {
      this.#undeclaredCount--;
      this.#undeclared.delete(id);
    }
    for (const type of classes) this.sink.addTriple(node, RDF.type, type);
    this.#addProperties(node, values);
    if (classes.length + values.length === 0 && this.#bareBatch.push(id) === BATCH_SIZE)
      this.#bareNodes.add(this.#bareBatch.splice(0));
  }

  addEdge({ id, source, target, label, properties }: GraphEdge, line: number): void {
    // `--predicate` or else a property called `label` stands in for the label that most formats lack.
    const key = this.options.predicate ?? (label === undefined ? 'label' : undefined);
    const value = key === undefined ? undefined : properties.get(key);
    const chosen = typeof value === 'string' && isLiteral(value) ? textOf(value).trim() : '';
    const predicate = this.#names.word(chosen || label || this.options.type || 'edge');
    const [subject, object] = [this.#node(source), this.#node(target)];
    const values = this.#named(properties, chosen ? key : undefined);
    // Files number their edges from 0, so only an IRI is safe as the id of a statement.
    const name = id ? this.#names.parse(id) : undefined;
    if (id && !name)
      this.sink.warnOnce('The ids of edges are left out, unless they are IRIs. The edges are kept.', line);
    const edge = name ?? this.sink.blankNodes.fresh();
    this.sink.addStatement(edge, subject, predicate, object);
    this.#addProperties(edge, values);
    this.#noteEnd(source, line);
    this.#noteEnd(target, line);
    this.#edges++;
    this.#hasPredicates ||= chosen !== '';
  }

  warnOfUndirectedEdges(line: number): void {
    this.sink.warnOnce(
      'An undirected edge is stored once, from its source to its target. (:p|^:p) follows both ways.',
      line,
    );
  }

  async #finish(): Promise<void> {
    this.#bareNodes.add(this.#bareBatch);
    for (const ids of this.#bareNodes) {
      for (const id of ids)
        if (this.#linked.get([id]) === undefined)
          this.sink.addTriple(this.#node(id), RDF.type, this.#names.exact('Node'));
      await this.sink.budget.pause();
    }
    if (this.#undeclaredCount > 0) {
      const [[id, line] = []] = this.#undeclared;
      const example = id === undefined ? '' : `, such as ${excerpt(id)}`;
      this.sink.warn(
        `Edges lead to nodes that this file does not list (${this.#undeclaredCount} in all)${example}.`,
        line,
      );
    }
    const { predicate } = this.options;
    if (predicate !== undefined && this.#edges > 0 && !this.#hasPredicates)
      this.sink.warn(`--predicate names ${excerpt(predicate)}, which no edge has.`);
  }

  #noteEnd(id: string, line: number): void {
    if (this.#linked.add([id], 0) !== undefined || this.#declared.get([id]) !== undefined) return;
    this.#undeclaredCount++;
    if (this.#undeclared.size < MAX_EXAMPLES) this.#undeclared.set(id, line);
  }

  #node(id: string): Term {
    return this.#names.node(undefined, id);
  }

  #named(properties: ReadonlyMap<string, PropertyValue>, except?: string): [Term, PropertyValue][] {
    const values: [Term, PropertyValue][] = [];
    for (const [key, value] of properties)
      if (value !== null && key !== except) values.push([this.#names.word(key), value]);
    return values;
  }

  #addProperties(subject: Term, values: readonly [Term, PropertyValue][]): void {
    for (const [predicate, value] of values) this.sink.addTriple(subject, predicate, this.#termOf(value));
  }

  #termOf(value: PropertyValue): Term {
    if (value === null || typeof value === 'string') return value ?? JSON_NULL;
    if (Array.isArray(value)) {
      const items = value.map((item) => this.#termOf(item));
      return listOf(items, this.sink, this.#names);
    }
    const node = this.sink.blankNodes.fresh();
    this.#addProperties(node, this.#named(value));
    return node;
  }
}
