import { serialize } from '../../core/terms/serialize.js';
import { datatypeOf, isLiteral, isTripleTerm, type Term, textOf } from '../../core/terms/term.js';
import { formatTripleTerm } from '../../core/terms/triple-term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { isNumber } from './numbers.js';
import type { ResultFormat } from './result-format.js';

/** Spreadsheets skip blank space before a sign, and some read full-width signs as the plain ones. */
const FORMULA_START = /^([\t\r\n]|[\s\p{Cc}]*[=+@＝＋－＠-])/u;

/** The numbers that Turtle writes without quotes. */
const BARE_NUMBERS = new Map<Term, RegExp>([
  [XSD.integer, /^[+-]?\d+$/],
  [XSD.decimal, /^[+-]?\d*\.\d+$/],
  [XSD.double, /^[+-]?(\d+(\.\d*)?|\.\d+)[eE][+-]?\d+$/],
]);

/** SPARQL 1.1 Query Results CSV, with each text exactly as it is stored. */
export const SPARQL_CSV = delimited(',', '\r\n', '', (term) => quotedIf(/[",\r\n]/, csvText(term)));

/**
 * CSV that is safe to open in a spreadsheet: text that would run as a formula gets an apostrophe before it.
 * Semicolons and tabs are quoted too, since some spreadsheets start a new cell at them.
 */
export const SPREADSHEET_CSV = delimited(',', '\r\n', '', (term) => {
  const text = csvText(term);
  const isFormula = FORMULA_START.test(text) && !isNumber(text, datatypeOf(term));
  return quotedIf(/[",;\t\r\n]/, isFormula ? `'${text}` : text);
});

/** SPARQL 1.1 Query Results TSV. */
export const SPARQL_TSV = delimited('\t', '\n', '?', formatAsTurtle);

/** A term as Turtle writes it, with no quotes around a number that needs none. */
export function formatAsTurtle(term: Term): string {
  if (isTripleTerm(term)) return formatTripleTerm(term, formatAsTurtle);
  return isLiteral(term) && BARE_NUMBERS.get(datatypeOf(term))?.test(textOf(term)) ? textOf(term) : serialize(term);
}

function delimited(
  separator: string,
  lineEnd: string,
  variablePrefix: string,
  cell: (term: Term) => string,
): ResultFormat {
  return {
    head: (variables) => variables.map((variable) => variablePrefix + variable).join(separator) + lineEnd,
    rowStart: '',
    label: () => '',
    cell,
    cellSeparator: separator,
    unbound: '',
    rowEnd: lineEnd,
    rowSeparator: '',
    tail: '',
    boolean: (value) => `${variablePrefix}boolean${lineEnd}${value}${lineEnd}`,
  };
}

/** Inside a triple term, the standard puts a literal between quotes, so that its end can be found. */
function csvText(term: Term): string {
  if (isTripleTerm(term))
    return formatTripleTerm(term, (part) => (isLiteral(part) ? csvQuoted(textOf(part)) : csvText(part)));
  return isLiteral(term) ? textOf(term) : term;
}

function quotedIf(special: RegExp, text: string): string {
  return special.test(text) ? csvQuoted(text) : text;
}

function csvQuoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
