import { badInput } from '../../../core/runtime/errors.js';
import { excerpt } from '../../checked-terms.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { Spool } from '../../staging/spool.js';
import type { GraphImporter } from './graph-importer.js';
import { isInteger, isObject, type JsonObject, type RecordHandler, type Section, scalarText } from './json-records.js';

/** The members that a file of nodes and links uses, which differ between NetworkX, D3 and vis.js. */
export interface NodeLinkShape {
  /** The member that names a node. Without one, nodes are numbered from 0. */
  readonly key: string | undefined;
  readonly ends: readonly [source: string, target: string];
  /** Whether links give the position of a node where the node has a name, as older versions of NetworkX and D3 do. */
  readonly isByPosition: boolean;
}

const ENDS = [
  ['source', 'target'],
  ['from', 'to'],
] as const;
/** What NetworkX says of every graph. */
export const GRAPH_SETTINGS = ['directed', 'multigraph'];
const BYTES_A_NAME = 64;

export function endsOf(link: PropertyValue): NodeLinkShape['ends'] | undefined {
  return isObject(link) ? ENDS.find((ends) => ends.every((end) => link.has(end))) : undefined;
}

/** Tells the shape from the first node and the first link. Nothing if the link cannot refer to such nodes. */
export function nodeLinkShape(
  node: JsonObject,
  link: JsonObject | undefined,
  flag: string | undefined,
): NodeLinkShape | undefined {
  // Then `--key` is meant for the document as a whole.
  if (flag !== undefined && !node.has(flag)) return undefined;
  const ends = (link && endsOf(link)) ?? ENDS[0];
  const isNumbered = isInteger(link?.get(ends[0]));
  const key = flag ?? (isNumbered ? ['id'] : ['id', 'name', 'key', 'label']).find((member) => node.has(member));
  if (key === undefined) return isNumbered ? { key, ends, isByPosition: false } : undefined;
  return { key, ends, isByPosition: isNumbered && !/^-?\d+$/.test(idOf(node.get(key)) ?? '') };
}

export class NodeLinkHandler implements RecordHandler {
  #nodes = 0;
  readonly #idAtPosition: (string | undefined)[] = [];
  /** Where some ids are numbers and others are not, a number that is an id is no position. */
  readonly #numericIds = new Set<string | undefined>();
  /** Links that give positions wait here if they come before the nodes. */
  readonly #earlyLinks = new Spool<[JsonObject, number]>();

  constructor(
    private readonly shape: NodeLinkShape,
    private readonly graph: GraphImporter,
    private readonly sink: DocumentSink,
  ) {}

  record(record: PropertyValue, section: Section, line: number): void {
    const position = section === 'nodes' ? this.#nodes++ : 0;
    this.sink.attempt(line, () => {
      if (!isObject(record) || section === 'top') throw badInput('This is neither a node nor a link of the graph.');
      if (section === 'nodes') this.#addNode(record, position, line);
      else if (this.shape.isByPosition && this.#nodes === 0) this.#earlyLinks.add([record, line]);
      else this.#addLink(record, line);
    });
  }

  member(key: string, value: PropertyValue, line: number): void {
    if (key === 'directed' && scalarText(value) === 'false') this.graph.warnOfUndirectedEdges(line);
    if (value === null || GRAPH_SETTINGS.includes(key)) return;
    this.sink.warn(`${excerpt(key)} is left out of the graph. --format json reads the whole file as a document.`, line);
  }

  async finish(): Promise<void> {
    for (const [link, line] of this.#earlyLinks) {
      this.sink.attempt(line, () => this.#addLink(link, line));
      if (this.sink.budget.shouldPause()) await this.sink.budget.pause();
    }
  }

  close(): void {
    this.#earlyLinks.close();
  }

  #addNode(properties: JsonObject, position: number, line: number): void {
    const { key, isByPosition } = this.shape;
    const id = key === undefined ? `${position}` : idOf(properties.get(key));
    if (!id) throw badInput(`This node has no ${excerpt(key ?? 'id')}. --key names the member that identifies nodes.`);
    if (isByPosition) {
      this.sink.budget.reserve(BYTES_A_NAME + id.length);
      this.#idAtPosition[position] = id;
      if (key === 'id' && isInteger(properties.get(key))) this.#numericIds.add(id);
    }
    if (key === 'id') properties.delete(key);
    const given = properties.get('labels');
    const labels = Array.isArray(given) ? given.flatMap((label) => scalarText(label) || []) : [];
    if (labels.length > 0) properties.delete('labels');
    this.graph.addNode({ id, labels, properties }, line);
  }

  #addLink(properties: JsonObject, line: number): void {
    const [source, target] = this.shape.ends.map((end) => {
      const id = this.#nodeAt(properties.get(end));
      if (!id) throw badInput(`The "${end}" of this link is none of the nodes.`);
      properties.delete(end);
      return id;
    });
    this.graph.addEdge({ source, target, label: undefined, properties }, line);
  }

  /** Once D3 has laid a graph out, a link holds the whole node in place of its id. */
  #nodeAt(end: PropertyValue | undefined): string | undefined {
    if (isObject(end)) return idOf(end.get(this.shape.key ?? 'index'));
    const id = idOf(end);
    if (!this.shape.isByPosition || !isInteger(end) || this.#numericIds.has(id)) return id;
    return this.#idAtPosition[Number(id)];
  }
}

/** NetworkX writes a tuple, such as a position in a grid, as an array. */
function idOf(value: PropertyValue | undefined): string | undefined {
  return Array.isArray(value) ? value.map(idOf).join(',') : scalarText(value);
}
