import { excerpt } from '../../checked-terms.js';
import { extensionOf } from '../../rdf-formats.js';
import type { Intake } from '../../staging/intake.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { JsonParser } from '../json/json-parser.js';
import { declareRdfPrefix } from '../rdf/rdfjs.js';
import { Contexts, type JsonLdOptions } from './contexts.js';
import { Converter } from './converter.js';
import { type Json, JsonTree, membersOf } from './json-tree.js';
import { Output } from './output.js';

/** Reads one JSON-LD document, or several in a row, as in NDJSON. */
export async function readJsonLd(text: AsyncIterable<string>, intake: Intake, options: JsonLdOptions): Promise<void> {
  const contexts = new Contexts(options);
  const output = new Output(intake, () => contexts.loadFailure !== undefined);
  const tree = new JsonTree(intake.budget, (key, line) =>
    output.ignore(`the earlier value of the repeated key ${excerpt(key)}`, line),
  );
  const converter = new Converter(intake, tree, contexts, output);
  const canSkipLines = intake.skipsInvalid && ['jsonl', 'ndjson'].includes(extensionOf(intake.name));
  try {
    for await (const _ of canSkipLines ? parseLines(text, tree, intake) : parse(text, tree, intake)) {
      tree.account();
      for (const { value, line } of tree.documents.splice(0)) {
        await converter.document(value, line);
        if (value instanceof Map) declarePrefixes(tree.itemsOf(value.get('@context') ?? null), intake);
      }
    }
    output.finish();
  } finally {
    tree.close();
  }
}

/** Yields whenever the tree may have new documents. */
async function* parse(text: AsyncIterable<string>, tree: JsonTree, intake: Intake): AsyncIterable<void> {
  const parser = new JsonParser(tree, intake);
  for await (const piece of text) yield parser.write(piece);
  yield parser.end();
}

/** Likewise, but it goes on after a line that is not JSON. */
async function* parseLines(text: AsyncIterable<string>, tree: JsonTree, intake: Intake): AsyncIterable<void> {
  let line = 0;
  for await (const block of wholeLines(text)) {
    for (const json of linesOf(block)) {
      const parser = new JsonParser(tree, intake, ++line);
      intake.attempt(line, () => {
        parser.write(json);
        parser.end();
      });
    }
    yield;
  }
}

function declarePrefixes(contexts: Iterable<Json>, intake: Intake): void {
  for (const context of contexts) {
    for (const [name, namespace] of context instanceof Map ? membersOf(context) : [])
      if (typeof namespace === 'string' && /[/#]$/.test(namespace)) declareRdfPrefix(intake, name, namespace);
  }
}
