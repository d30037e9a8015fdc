import type { InlineData } from '../ast/clauses.js';
import type { Value, Variable } from '../ast/terms.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { parseValue, parseVariable } from './terms.js';
import { parseTripleValue } from './triple-terms.js';

/** InlineData : 'VALUES' ( Var '{' Cell* '}' | '(' Var* ')' '{' Row* '}' ) */
export function parseInlineData(parser: Parser): InlineData {
  parser.advance();
  const isTable = parser.accept('(');
  const variables = isTable ? parseHeader(parser) : [parseVariable(parser)];
  const rows: (Value | undefined)[][] = [];
  parser.expect('{');
  while (!parser.accept('}')) rows.push(isTable ? parseRow(parser, variables.length) : [parseCell(parser)]);
  return { kind: 'values', variables, rows };
}

function parseHeader(parser: Parser): Variable[] {
  const variables = new Map<string, Variable>();
  while (!parser.accept(')')) {
    const variable = parseVariable(parser);
    if (variables.has(variable.name)) throw parser.error(variable, `?${truncate(variable.name)} is listed twice.`);
    variables.set(variable.name, variable);
  }
  return [...variables.values()];
}

/** Row : '(' Cell* ')' */
function parseRow(parser: Parser, width: number): (Value | undefined)[] {
  if (!parser.at('(')) throw parser.unexpected(['"("', '"}"']);
  const opening = parser.advance();
  const cells: (Value | undefined)[] = [];
  while (!parser.accept(')')) cells.push(parseCell(parser));
  if (cells.length === width) return cells;
  const message = `This row needs a value for each variable: ${width}, not ${cells.length}.`;
  throw parser.error(opening, message, cells.length < width ? 'UNDEF leaves a variable unbound.' : undefined);
}

/** Cell : Value | TripleValue | 'UNDEF' */
function parseCell(parser: Parser): Value | undefined {
  if (parser.at('<<(')) return parseTripleValue(parser);
  return parser.accept('UNDEF') ? undefined : parseValue(parser, 'a value');
}
