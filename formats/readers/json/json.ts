import type { Intake } from '../../staging/intake.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { JsonGraph, type JsonOptions } from './json-graph.js';
import { type JsonBuilder, JsonParser } from './json-parser.js';

const CHECK_ONLY: JsonBuilder<void> = { scalar() {}, open: () => ({ add() {}, close() {} }), document() {} };

export async function readJson(text: AsyncIterable<string>, intake: Intake, options: JsonOptions): Promise<void> {
  const parser = new JsonParser(new JsonGraph(intake, options), intake);
  for await (const piece of text) parser.write(piece);
  parser.end();
}

/** With a value on each line, the reading can go on after one that is not JSON. */
export async function readJsonLines(text: AsyncIterable<string>, intake: Intake, options: JsonOptions): Promise<void> {
  const graph = new JsonGraph(intake, options);
  let line = 0;
  const parse = <Value>(json: string, builder: JsonBuilder<Value>): void => {
    const parser = new JsonParser(builder, intake, line);
    parser.write(json);
    parser.end();
  };
  for await (const block of wholeLines(text)) {
    for (const json of linesOf(block)) {
      intake.attempt(++line, () => {
        // Statements are added as the parser goes, and a line that is skipped must leave none.
        if (intake.skipsInvalid) parse(json, CHECK_ONLY);
        parse(json, graph);
      });
    }
  }
}
