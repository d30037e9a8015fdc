import type { DocumentSink } from '../../staging/document-sink.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { peek } from '../../text/peek.js';
import { SAMPLE_LENGTH } from '../../text/sample.js';
import { apocHandler } from '../property-graph/apoc-json.js';
import { type JsonKind, withJsonKind } from '../property-graph/detect-json-graph.js';
import { GraphImporter } from '../property-graph/graph-importer.js';
import { recordBuilder } from '../property-graph/json-records.js';
import { NodeLinkHandler } from '../property-graph/node-link.js';
import { unreadGraphWarning } from '../property-graph/unread-graphs.js';
import { DocumentBuilder, type JsonOptions } from './json-document.js';
import { type JsonBuilder, JsonParser } from './json-parser.js';

type Parse = <Value>(text: AsyncIterable<string>, builder: JsonBuilder<Value>, sink: DocumentSink) => Promise<void>;

const CHECK_ONLY: JsonBuilder<void> = { scalar() {}, open: () => ({ add() {}, close() {} }), document() {} };

/** Reads a property graph if the JSON holds one, and otherwise documents. */
export function readJson(text: AsyncIterable<string>, sink: DocumentSink, options: JsonOptions): Promise<void> {
  return withJsonKind(text, sink, options.key, (kind, whole) => readAs(kind, parseWhole, whole, sink, options));
}

/** Lines that each hold nodes and links are separate graphs, whose ids would clash, so they are read as documents. */
export function readJsonLines(text: AsyncIterable<string>, sink: DocumentSink, options: JsonOptions): Promise<void> {
  return withJsonKind(text, sink, options.key, (kind, whole) =>
    readAs(kind === 'apoc' ? kind : 'document', parseLines, whole, sink, options),
  );
}

async function readAs(
  kind: JsonKind,
  parse: Parse,
  text: AsyncIterable<string>,
  sink: DocumentSink,
  options: JsonOptions,
): Promise<void> {
  if (kind === 'document' || options.format) {
    if (kind !== 'document') sink.warn('This is read as documents. Without --format, it is read as a graph.');
    if (options.predicate) sink.warn('This is read as documents, which have no edges for --predicate.');
    const { head, whole } = await peek(text, SAMPLE_LENGTH);
    const warning = options.format ? undefined : unreadGraphWarning(head.join('').slice(0, SAMPLE_LENGTH));
    if (warning) sink.warn(warning);
    return parse(whole, new DocumentBuilder(sink, options), sink);
  }
  return GraphImporter.run(sink, options, async (graph) => {
    if (kind === 'apoc') return parse(text, recordBuilder(apocHandler(graph, sink)), sink);
    const handler = new NodeLinkHandler(kind, graph, sink);
    try {
      await parse(text, recordBuilder(handler), sink);
      await handler.finish();
    } finally {
      handler.close();
    }
  });
}

async function parseWhole<Value>(
  text: AsyncIterable<string>,
  builder: JsonBuilder<Value>,
  sink: DocumentSink,
): Promise<void> {
  const parser = new JsonParser(builder, sink);
  for await (const piece of text) parser.write(piece);
  parser.end();
}

/** With a value on each line, the reading can go on after one that is not JSON. */
async function parseLines<Value>(
  text: AsyncIterable<string>,
  builder: JsonBuilder<Value>,
  sink: DocumentSink,
): Promise<void> {
  let line = 0;
  const parse = <Built>(json: string, into: JsonBuilder<Built>): void => {
    const parser = new JsonParser(into, sink, line);
    parser.write(json);
    parser.end();
  };
  for await (const block of wholeLines(text)) {
    for (const json of linesOf(block)) {
      sink.attempt(++line, () => {
        // Statements are added as the parser goes, and a line that is skipped must leave none.
        if (sink.skipsInvalid) parse(json, { ...CHECK_ONLY, takesNonFinite: builder.takesNonFinite ?? false });
        parse(json, builder);
      });
    }
  }
}
