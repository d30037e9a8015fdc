import { quote } from '../../core/terms/serialize.js';
import { datatypeOf, isIri, isLiteral, isTripleTerm, type Term, textOf } from '../../core/terms/term.js';
import { formatTripleTerm } from '../../core/terms/triple-term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import type { Row } from '../../kgsql/api.js';
import { parsePath } from '../../kgsql/functions/paths.js';
import { formatAsTurtle } from './delimited.js';

/** One long value does not widen its whole column past this. */
const MAX_COLUMN_WIDTH = 72;
const LOCAL_NAME = /^[\p{L}\p{N}_]([\p{L}\p{N}_.:-]*[\p{L}\p{N}_-])?$/u;
const ZERO_WIDTH = /[\p{Mn}\p{Cf}]/gu;
const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** Lines of aligned columns for a terminal. Terms are spelt as in a command, so no control character gets through. */
export function tableLines(
  variables: readonly string[],
  rows: readonly Row[],
  prefixes: ReadonlyMap<string, string>,
): string[] {
  const known = [...new Map([...Object.entries(STANDARD_PREFIXES), ...prefixes])];
  const longestFirst = known.sort(([, left], [, right]) => right.length - left.length);
  const cells = rows.map((row) => row.map((term) => (term === undefined ? '' : readable(term, longestFirst))));
  return alignedLines(variables, cells);
}

/** The cells must hold no control character. */
export function alignedLines(variables: readonly string[], cells: readonly (readonly string[])[]): string[] {
  const widths = variables.map((variable, column) =>
    cells.reduce(
      (widest, row) => Math.max(widest, Math.min(widthOf(row[column]), MAX_COLUMN_WIDTH)),
      widthOf(variable),
    ),
  );
  const rule = widths.map((width) => '─'.repeat(width));
  return [variables, rule, ...cells].map((row) =>
    row
      .map((cell, column) => cell + ' '.repeat(Math.max(0, widths[column] - widthOf(cell))))
      .join('  ')
      .trimEnd(),
  );
}

function readable(term: Term, prefixes: readonly (readonly [string, string])[]): string {
  if (isTripleTerm(term)) return formatTripleTerm(term, (part) => readable(part, prefixes));
  if (isIri(term)) {
    const prefix = prefixes.find(([, start]) => term.startsWith(start) && LOCAL_NAME.test(term.slice(start.length)));
    return prefix
      ? `${prefix[0]}:${term.slice(prefix[1].length)}`
      : `<${term.replace(/\p{Cc}/gu, encodeURIComponent)}>`;
  }
  const path = parsePath(term);
  if (path) {
    const steps = path.statements.map(
      (id, index) => `[${readable(id, prefixes)}] ${readable(path.nodes[index + 1], prefixes)}`,
    );
    return [readable(path.nodes[0], prefixes), ...steps].join(' ');
  }
  const formatted = formatAsTurtle(term);
  if (!isLiteral(term) || !formatted.endsWith('>')) return formatted;
  const text = textOf(term);
  const isBoolean = datatypeOf(term) === XSD.boolean && (text === 'true' || text === 'false');
  return isBoolean ? text : `${quote(text)}^^${readable(datatypeOf(term), prefixes)}`;
}

function widthOf(text: string): number {
  return [...text.replace(ZERO_WIDTH, '').replace(DOUBLE_WIDTH, '  ')].length;
}
