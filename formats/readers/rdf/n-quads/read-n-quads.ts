import { Parser } from 'n3';
import type { KgsqlError } from '../../../../core/runtime/errors.js';
import type { Term } from '../../../../core/terms/term.js';
import type { DocumentSink } from '../../../staging/document-sink.js';
import { wholeLines } from '../../../text/lines.js';
import { FastTerms } from '../fast-terms.js';
import { fromN3Error, isN3Error, type N3Error } from '../n3-errors.js';
import { addQuad, addRdfReifier, addRdfTriple, type ParsedQuad, termFactory } from '../rdfjs.js';
import { packInParallel } from './pack-in-parallel.js';
import { matchAt, PLAIN_LINE, REIFIER_LINE } from './simple-lines.js';

const QUOTED_TRIPLE = /<<(?!\()/;
const ANY_LINE = /([^\r\n]*)(?:\r\n?|\n)/y;

/**
 * Reads N-Triples or N-Quads. One regular expression reads and checks the lines that are written in the simple forms, and
 * N3 gets the others. That makes reading about 3 times as fast, by `npm run bench -- --only formats`.
 */
export async function readNQuads(text: AsyncIterable<string>, sink: DocumentSink, hasGraphs: boolean): Promise<void> {
  const format = hasGraphs ? 'N-Quads' : 'N-Triples';
  const settings = { factory: termFactory(sink), blankNodePrefix: '_:' };
  const strictParser = new Parser({ ...settings, format });
  // Without a format, N3 also takes the `<< >>` of the older N-Triples-star.
  const starParser = sink.anonymousReifiers.areMerged ? new Parser(settings) : strictParser;
  const parse = (text: string): ParsedQuad[] => {
    const quads = (QUOTED_TRIPLE.test(text) ? starParser : strictParser).parse(text) as unknown as ParsedQuad[];
    // The graph comes last in a line, after N3 has made the statements for its `<< >>`.
    return quads.map((quad) => ({ ...quad, graph: quads[quads.length - 1].graph }));
  };
  const terms = new FastTerms(sink.blankNodes);
  let line = 0;
  const readBlock = (block: string): void => {
    const isWellFormed = block.isWellFormed();
    for (let position = 0; position < block.length; ) {
      line++;
      const simple = isWellFormed && (matchAt(PLAIN_LINE, block, position) ?? matchAt(REIFIER_LINE, block, position));
      const object = simple && (hasGraphs || simple[4] === undefined) && terms.termOf(simple[3]);
      const match = simple && object ? simple : (matchAt(ANY_LINE, block, position) as RegExpExecArray);
      position += match[0].length;
      try {
        if (object) addFastLine(sink, terms, match, object);
        else for (const quad of parse(match[1])) addQuad(sink, quad);
      } catch (error) {
        sink.reject(isN3Error(error) ? explained(error, match[1], format) : error, line);
      }
    }
  };
  const { place, budget } = sink;
  for await (const part of packInParallel(wholeLines(text), place && { ...place, hasGraphs })) {
    if (typeof part === 'string') {
      readBlock(part);
      continue;
    }
    sink.addSpooled(part.triples);
    line += part.triples.size;
    for (const block of part.rest) {
      if (budget.shouldPause()) await budget.pause();
      readBlock(block);
    }
  }
}

function explained(error: N3Error, line: string, format: string): KgsqlError {
  const withoutStrings = line.replace(/"(?:[^"\\]|\\.)*"/g, '""');
  const advice = QUOTED_TRIPLE.test(withoutStrings)
    ? '. It has the << >> of the older RDF-star, which --merge-reifiers reads'
    : /^\s*@?(?:prefix|base)\s/i.test(line)
      ? '. It looks like Turtle, which --format turtle reads'
      : '';
  return fromN3Error(error, ` in this line of ${format}${advice}`, line);
}

function addFastLine(sink: DocumentSink, terms: FastTerms, match: RegExpExecArray, object: Term): void {
  const subject = terms.termOf(match[1]) as Term;
  const predicate = terms.termOf(match[2]) as Term;
  const graph = match[4] === undefined ? null : (terms.termOf(match[4]) as Term);
  if (match.length <= 5) addRdfTriple(sink, subject, predicate, object, graph);
  else addRdfReifier(sink, terms.termOf(match[5]) as Term, subject, predicate, object, graph);
}
