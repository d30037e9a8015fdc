import { append } from '../../../core/runtime/collections.js';
import { isMintedId } from '../../../core/terms/minted-id.js';
import type { Statement } from '../../../core/terms/statement.js';
import {
  isBlankNode,
  isIri,
  isLiteral,
  isResource,
  isTripleTerm,
  localNameOf,
  type Term,
} from '../../../core/terms/term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import type { Reader } from '../../../kgsql/api.js';
import { FingerprintMap } from '../../fingerprints.js';
import type { GraphEdge, GraphNode } from '../../property-graph.js';
import { Spool } from '../../staging/spool.js';
import type { Scan } from '../scan.js';
import type { LocalNames } from './local-names.js';
import { Losses } from './losses.js';
import type { Roles } from './roles.js';
import { isList, type Scalar, scalarOf, type Value } from './values.js';

const PAGE_SIZE = 256;

/** The statements that give a node its labels and properties. */
interface NodeStatements {
  readonly term: Term;
  readonly classes: Term[];
  readonly properties: Statement[];
}

/**
 * The statements of a store as the nodes and edges of a property graph. They are spooled, since a file declares every
 * property before its first node. The annotations of edges and the items of lists are looked up a batch at a time.
 */
export class Projection {
  readonly nodes = new Spool<GraphNode<Value>[]>();
  readonly edges = new Spool<GraphEdge<Value>[]>();
  readonly losses = new Losses();
  /** The nodes that are only ever objects, and the list items, that have been met. */
  readonly #seen = new FingerprintMap();
  /** Statements read, less those that were written. */
  #unwritten = 0;

  constructor(
    private readonly reader: Reader,
    private readonly graph: Term | null | undefined,
    private readonly roles: Roles,
    readonly names: LocalNames,
  ) {}

  async read(scan: Scan): Promise<void> {
    let node: NodeStatements | undefined;
    for await (const batch of scan()) {
      const nodes: NodeStatements[] = [];
      const edges: Statement[] = [];
      this.#unwritten += batch.length;
      for (const statement of batch) {
        const { subject, predicate, object, graph } = statement;
        if (graph !== null && this.graph === undefined) this.losses.add('graphs', graph);
        if (subject !== node?.term) {
          if (node) nodes.push(node);
          node = this.roles.isNode(subject) ? { term: subject, classes: [], properties: [] } : undefined;
        }
        if (!node) continue;
        if (!isResource(object) || this.roles.isList(object)) node.properties.push(statement);
        else if (!this.roles.isNode(object)) continue;
        else if (predicate === RDF.type && isIri(object)) node.classes.push(object);
        else edges.push(statement);
      }
      for (const { object } of edges) {
        const isNew = !this.roles.isSubject(object) && this.#seen.add([object], 0) === undefined;
        if (isNew) nodes.push({ term: object, classes: [], properties: [] });
      }
      await this.#addNodes(nodes);
      await this.#addEdges(edges);
    }
    if (node) await this.#addNodes([node]);
    if (this.#unwritten > 0) this.losses.add('statements', undefined, this.#unwritten);
  }

  close(): void {
    this.nodes.close();
    this.edges.close();
  }

  async #addNodes(nodes: readonly NodeStatements[]): Promise<void> {
    const lists = await this.#listsIn(nodes.flatMap(({ properties }) => properties));
    const converted = nodes.map(({ term, classes, properties }) => {
      if (isBlankNode(term)) this.losses.add('blankNodes');
      this.#unwritten -= classes.length;
      const labels = [...new Set(classes)].map((type) => this.names.word(type));
      return { id: this.names.id(term), labels, properties: this.#propertiesOf(properties, lists) };
    });
    this.nodes.add(converted);
  }

  async #addEdges(edges: readonly Statement[]): Promise<void> {
    const annotations = await this.#statementsAbout(edges.map(({ id }) => id).filter((id) => this.roles.isSubject(id)));
    const lists = await this.#listsIn([...annotations.values()].flat());
    this.#unwritten -= edges.length;
    const converted = edges.map(({ id, subject, predicate, object }) => ({
      id: isIri(id) && !isMintedId(id) ? this.names.full(id) : undefined,
      source: this.names.id(subject),
      target: this.names.id(object),
      label: this.names.word(predicate),
      properties: this.#propertiesOf(annotations.get(id) ?? [], lists),
    }));
    this.edges.add(converted);
  }

  #propertiesOf(statements: readonly Statement[], lists: ReadonlyMap<Term, readonly Term[]>): Map<string, Value> {
    const values = new Map<string, Value[]>();
    for (const { predicate, object } of statements) {
      const value = lists.get(object)?.map((item) => this.#scalarOf(item)) ?? this.#scalarOf(object);
      append(values, this.names.word(predicate), value);
    }
    this.#unwritten -= statements.length;
    const properties = new Map<string, Value>();
    for (const [key, all] of values) {
      if (all.length > 1) this.losses.add('repeated', key);
      properties.set(key, all.length === 1 ? all[0] : all.flatMap((value) => (isList(value) ? value : [value])));
    }
    return properties;
  }

  #scalarOf(term: Term): Scalar {
    if (isLiteral(term)) return scalarOf(term);
    if (isTripleTerm(term)) {
      this.losses.add('tripleTerms');
      return { type: 'string', text: term };
    }
    const text = this.names.id(term);
    this.losses.add('links', text);
    return { type: 'string', text };
  }

  /** The items of each list that is the object of one of these statements. All the lists are walked in step. */
  async #listsIn(statements: readonly Statement[]): Promise<Map<Term, Term[]>> {
    const lists = new Map<Term, Term[]>();
    for (const { object } of statements) if (this.roles.isList(object)) lists.set(object, []);
    let cursors = [...lists.keys()]
      .filter((list) => list !== KGSQL.empty)
      .map((list) => ({ list, at: list, visited: new Set([list]) }));
    while (cursors.length > 0) {
      const about = await this.#statementsAbout(cursors.map(({ at }) => at));
      cursors = cursors.flatMap(({ list, at, visited }) => {
        const item = about.get(at)?.find(({ predicate }) => localNameOf(predicate) === 'item');
        if (!item) return [];
        append(lists, list, item.object);
        if (this.#seen.add([item.id], 0) === undefined) this.#unwritten--;
        return visited.has(item.id) ? [] : { list, at: item.id, visited: visited.add(item.id) };
      });
    }
    return lists;
  }

  async #statementsAbout(subjects: readonly Term[]): Promise<Map<Term, Statement[]>> {
    const statements = new Map<Term, Statement[]>();
    let open = [...new Set(subjects)].map((subject): { subject: Term; after?: string } => ({ subject }));
    while (open.length > 0) {
      const pages = await this.reader.snapshot.pageStatements(
        open.map(({ subject, after }) => ({ selector: { subject, graph: this.graph }, after, limit: PAGE_SIZE })),
      );
      for (const { statement } of pages.flat()) append(statements, statement.subject, statement);
      open = open.flatMap(({ subject }, index) => {
        const last = pages[index][PAGE_SIZE - 1];
        return last ? { subject, after: last.cursor } : [];
      });
      if (this.reader.budget.shouldPause()) await this.reader.budget.pause();
    }
    return statements;
  }
}
