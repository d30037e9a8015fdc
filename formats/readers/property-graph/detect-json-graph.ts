import { KgsqlError } from '../../../core/runtime/errors.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { Spool } from '../../staging/spool.js';
import { JsonParser } from '../json/json-parser.js';
import { isApocRecord } from './apoc-json.js';
import {
  isInteger,
  isObject,
  type JsonObject,
  type RecordHandler,
  recordBuilder,
  type Section,
} from './json-records.js';
import { endsOf, GRAPH_SETTINGS, type NodeLinkShape, nodeLinkShape } from './node-link.js';

export type JsonKind = 'document' | 'apoc' | NodeLinkShape;

/** JSON that shows no sign of a graph in this many characters is a document. */
const MAX_UNDECIDED_CHARACTERS = 2 ** 16;
const MAX_FIRST_RECORD_CHARACTERS = 2 ** 22;

/**
 * Tells what a JSON file holds, then hands its whole text to `read`. The first link may come after millions of nodes,
 * so the text up to there is spooled and parsed twice.
 */
export async function withJsonKind(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  key: string | undefined,
  read: (kind: JsonKind, text: AsyncIterable<string>) => Promise<void>,
): Promise<void> {
  const pieces = text[Symbol.asyncIterator]();
  const seen = new Spool<string>();
  const detector = new Detector(key);
  const parser = new JsonParser(recordBuilder(detector), sink);
  async function* whole(): AsyncIterable<string> {
    for (const piece of seen) {
      if (sink.budget.shouldPause()) await sink.budget.pause();
      yield piece;
    }
    yield* { [Symbol.asyncIterator]: () => pieces };
  }
  try {
    for (let length = 0; detector.kind === undefined && length <= detector.patience; ) {
      const next = await pieces.next();
      if (next.done) break;
      seen.add(next.value);
      length += next.value.length;
      if (!isParsed(() => parser.write(next.value))) break;
    }
    if (detector.kind === undefined) isParsed(() => parser.end());
    await read(detector.kind ?? detector.kindWithoutLinks, whole());
  } finally {
    seen.close();
    await pieces.return?.();
  }
}

/** A fault is left for the second reading to report. */
function isParsed(parse: () => void): boolean {
  try {
    parse();
    return true;
  } catch (error) {
    if (error instanceof KgsqlError) return false;
    throw error;
  }
}

class Detector implements RecordHandler {
  kind: JsonKind | undefined;
  /** How many characters may pass before the file is taken for a document. */
  patience = MAX_UNDECIDED_CHARACTERS;
  #node: JsonObject | undefined;
  #link: JsonObject | undefined;
  #isNetworkx = false;

  constructor(private readonly key: string | undefined) {}

  get kindWithoutLinks(): JsonKind {
    return (this.#isNetworkx && this.#node && nodeLinkShape(this.#node, undefined, this.key)) || 'document';
  }

  sectionStart(): void {
    this.patience = Infinity;
  }

  member(key: string): void {
    this.#isNetworkx ||= GRAPH_SETTINGS.includes(key);
    if (this.#isNetworkx || key === 'type') this.patience = Math.max(this.patience, MAX_FIRST_RECORD_CHARACTERS);
  }

  record(record: PropertyValue, section: Section): void {
    if (this.kind || (section === 'nodes' && this.#node) || (section === 'edges' && this.#link)) return;
    // OpenStreetMap has records of the type "node" too, and its ids are numbers.
    if (isApocRecord(record) && (record.has('labels') || !isInteger(record.get('id')))) this.kind = 'apoc';
    else this.#consider(record, section);
  }

  #consider(record: PropertyValue, section: Section): void {
    if (section === 'nodes' && isObject(record)) this.#node = record;
    else if (section === 'edges' && isObject(record) && endsOf(record)) this.#link = record;
    else this.kind = 'document';
    if (this.#node && this.#link) this.kind = nodeLinkShape(this.#node, this.#link, this.key) ?? 'document';
  }
}
