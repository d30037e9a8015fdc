import { Parser } from 'n3';
import { iri, languageLiteral, literal, type Term } from '../../../storage/term.js';
import { RDF } from '../../../storage/vocabulary.js';
import type { Intake } from '../../staging/intake.js';
import { wholeLines } from '../../text/lines.js';
import { fromN3Error, isN3Error } from './n3-errors.js';
import { addQuad, addRdfReifier, addRdfTriple, type ParsedQuad, termFactory } from './rdfjs.js';

const IRI = '<([A-Za-z][A-Za-z0-9+.-]*:[^\\0- <>"{}|^`\\\\]*)>';
const NODE = `(?:${IRI}|_:(\\w[\\w-]*))`;
const LITERAL = `("[^"\\\\\\r\\n]*")(?:@([A-Za-z]+(?:-[A-Za-z0-9]+)*)|\\^\\^${IRI})?`;
const TRIPLE = `${NODE}[ \\t]${IRI}[ \\t](?:${NODE}|${LITERAL})`;
const ENDING = `(?:[ \\t]${NODE})?[ \\t]?\\.\\r?\\n`;
/** Groups 1 to 8 are the triple, 9 and 10 the graph, and 11 and 12 the reifier. */
const PLAIN_LINE = new RegExp(TRIPLE + ENDING, 'y');
const REIFIER_LINE = new RegExp(`(?=\\S+ <${RDF.reifies}> <<\\( ?${TRIPLE} ?\\)>>${ENDING})${NODE} [^\\n]*\\n`, 'y');
const ANY_LINE = /([^\r\n]*)(?:\r\n?|\n)/y;

/**
 * Reads N-Triples or N-Quads. Nearly every line of a real file is spelled in the usual way and has no escapes, and one
 * regular expression reads and checks such a line several times faster than N3, which gets all the others.
 */
export async function readNQuads(text: AsyncIterable<string>, intake: Intake, hasGraphs: boolean): Promise<void> {
  const format = hasGraphs ? 'N-Quads' : 'N-Triples';
  const parser = new Parser({ format, factory: termFactory(intake), blankNodePrefix: '_:' });
  let line = 0;
  for await (const block of wholeLines(text)) {
    const isWellFormed = block.isWellFormed();
    for (let position = 0; position < block.length; ) {
      line++;
      const usual = isWellFormed && (matchAt(PLAIN_LINE, block, position) ?? matchAt(REIFIER_LINE, block, position));
      const isUsual = usual && (hasGraphs || (usual[9] ?? usual[10]) === undefined);
      const match = isUsual ? usual : (matchAt(ANY_LINE, block, position) as RegExpExecArray);
      position += match[0].length;
      try {
        if (isUsual) addUsualLine(intake, match);
        else for (const quad of parser.parse(match[1])) addQuad(intake, quad as unknown as ParsedQuad);
      } catch (error) {
        intake.reject(isN3Error(error) ? fromN3Error(error, ` in this line of ${format}`) : error, line);
      }
    }
  }
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

function addUsualLine(intake: Intake, match: RegExpExecArray): void {
  const subject = nodeAt(intake, match, 1) as Term;
  const object = nodeAt(intake, match, 4) ?? literalOf(match[6], match[7], match[8]);
  const graph = nodeAt(intake, match, 9);
  if (match.length <= 11) addRdfTriple(intake, subject, iri(match[3]), object, graph);
  else addRdfReifier(intake, nodeAt(intake, match, 11) as Term, subject, iri(match[3]), object, graph);
}

function nodeAt(intake: Intake, match: RegExpExecArray, group: number): Term | null {
  if (match[group] !== undefined) return iri(match[group]);
  return match[group + 1] === undefined ? null : intake.blankNodes.labelled(match[group + 1]);
}

function literalOf(quoted: string, language: string | undefined, datatype: string | undefined): Term {
  if (language !== undefined) return languageLiteral(quoted.slice(1, -1), language);
  return datatype === undefined ? (quoted as Term) : literal(quoted.slice(1, -1), iri(datatype));
}
