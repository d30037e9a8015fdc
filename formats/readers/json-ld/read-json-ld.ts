import { excerpt } from '../../checked-terms.js';
import { extensionOf } from '../../rdf-formats.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { JsonParser } from '../json/json-parser.js';
import { declareRdfPrefix } from '../rdf/rdfjs.js';
import { Contexts, type JsonLdOptions } from './contexts.js';
import { Converter } from './converter.js';
import { type Json, JsonTree, membersOf } from './json-tree.js';
import { Output } from './output.js';

/** Reads one JSON-LD document, or several in a row, as in NDJSON. */
export async function readJsonLd(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  options: JsonLdOptions,
): Promise<void> {
  const contexts = new Contexts(options);
  const output = new Output(sink, () => contexts.loadFailure !== undefined);
  const tree = new JsonTree(sink.budget, (key, line) =>
    output.ignore(`the earlier value of the repeated key ${excerpt(key)}`, line),
  );
  const converter = new Converter(sink, tree, contexts, output);
  const canSkipLines = sink.skipsInvalid && ['jsonl', 'ndjson'].includes(extensionOf(sink.name));
  try {
    for await (const _ of canSkipLines ? parseLines(text, tree, sink) : parse(text, tree, sink)) {
      tree.account();
      for (const { value, line } of tree.documents.splice(0)) {
        await converter.document(value, line);
        if (value instanceof Map) declarePrefixes(tree.itemsOf(value.get('@context') ?? null), sink);
      }
    }
    output.finish();
  } finally {
    tree.close();
  }
}

/** Yields whenever the tree may have new documents. */
async function* parse(text: AsyncIterable<string>, tree: JsonTree, sink: DocumentSink): AsyncIterable<void> {
  const parser = new JsonParser(tree, sink);
  for await (const piece of text) yield parser.write(piece);
  yield parser.end();
}

/** Likewise, but it goes on after a line that is not JSON. */
async function* parseLines(text: AsyncIterable<string>, tree: JsonTree, sink: DocumentSink): AsyncIterable<void> {
  let line = 0;
  for await (const block of wholeLines(text)) {
    for (const json of linesOf(block)) {
      const parser = new JsonParser(tree, sink, ++line);
      sink.attempt(line, () => {
        parser.write(json);
        parser.end();
      });
    }
    yield;
  }
}

function declarePrefixes(contexts: Iterable<Json>, sink: DocumentSink): void {
  for (const context of contexts) {
    for (const [name, namespace] of context instanceof Map ? membersOf(context) : [])
      if (typeof namespace === 'string' && /[/#]$/.test(namespace)) declareRdfPrefix(sink, name, namespace);
  }
}
