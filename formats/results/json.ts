import { isIri, isLiteral, languageOf, type Term } from '../../core/terms/term.js';
import { plainValue, toJsonTerm } from './json-terms.js';
import type { ResultFormat } from './result-format.js';

/** A quote, a backslash or a control character. */
const NEEDS_ESCAPE = /[^ !#-[\]-\uffff]/;

/** SPARQL 1.1 Query Results JSON. */
export const SPARQL_JSON: ResultFormat = {
  head: (variables) => `{"head":{"vars":${JSON.stringify(variables)}},"results":{"bindings":[`,
  rowStart: '\n{',
  label: (variable) => `${JSON.stringify(variable)}:`,
  cell: jsonTerm,
  cellSeparator: ',',
  rowEnd: '}',
  rowSeparator: ',',
  tail: '\n]}}\n',
  boolean: (value) => `{"head":{},"boolean":${value}}\n`,
};

/** An array with an object of plain values for each row, as GraphQL's `rows`. */
export const PLAIN_JSON: ResultFormat = {
  head: () => '[',
  rowStart: '\n  {',
  label: (variable) => `${JSON.stringify(variable)}: `,
  cell: (term) => JSON.stringify(plainValue(term)),
  cellSeparator: ', ',
  unbound: 'null',
  rowEnd: '}',
  rowSeparator: ',',
  tail: '\n]\n',
  boolean: (value) => `${value}\n`,
};

/** `JSON.stringify(toJsonTerm(term))`, with no object made for the common kinds of term. */
function jsonTerm(term: Term): string {
  if (isLiteral(term)) {
    const end = term.lastIndexOf('"');
    const text = term.slice(1, end);
    if (!NEEDS_ESCAPE.test(text)) {
      if (end === term.length - 1) return `{"type":"literal","value":${term}}`;
      const language = languageOf(term);
      if (!language) return `{"type":"literal","value":"${text}","datatype":"${term.slice(end + 3)}"}`;
      if (!language.includes('--')) return `{"type":"literal","value":"${text}","xml:lang":"${language}"}`;
    }
  } else if (isIri(term) && !NEEDS_ESCAPE.test(term)) return `{"type":"uri","value":"${term}"}`;
  return JSON.stringify(toJsonTerm(term));
}
