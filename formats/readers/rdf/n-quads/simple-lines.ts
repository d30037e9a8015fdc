import { RDF } from '../../../../core/terms/vocabulary.js';
import { BLANK_NODE, IRI, LANGUAGE, STRING } from '../fast-terms.js';

const NODE = `(${IRI}|${BLANK_NODE})`;
const OBJECT = `(${IRI}|${BLANK_NODE}|${STRING}(?:${LANGUAGE}|\\^\\^${IRI})?)`;
const TRIPLE = `${NODE}[ \\t](${IRI})[ \\t]${OBJECT}`;
const ENDING = `(?:[ \\t]${NODE})?[ \\t]?\\.\\r?\\n`;

/** Groups 1 to 3 are the triple, 4 is the graph, and 5 the reifier. Only a literal can be wrong in a line that matches. */
export const PLAIN_LINE = new RegExp(TRIPLE + ENDING, 'y');
export const REIFIER_LINE = new RegExp(
  `(?=\\S+ <${RDF.reifies}> <<\\( ?${TRIPLE} ?\\)>>${ENDING})${NODE} [^\\n]*\\n`,
  'y',
);

export function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}
