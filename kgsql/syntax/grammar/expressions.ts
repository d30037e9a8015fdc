import type { Builtin } from '../../algebra/builtins.js';
import type { Constraint, Expression } from '../ast/clauses.js';
import type { Variable } from '../ast/terms.js';
import type { Parser } from '../parser.js';
import { parseArguments, parseCall, startsCall } from './calls.js';
import { isNumber, parseValue, parseVariable } from './terms.js';
import { parseTripleExpression } from './triple-terms.js';

const OR = 1;
const AND = 2;
const COMPARISON = 3;
const SUM = 4;
const PRODUCT = 5;

/** How tightly each infix operator binds. `NOT` starts `NOT IN`. */
const BINDING_POWERS: ReadonlyMap<string, number> = new Map([
  ['||', OR],
  ['&&', AND],
  ...['=', '!=', '<', '<=', '>', '>=', 'IN', 'NOT'].map((operator) => [operator, COMPARISON] as const),
  ['+', SUM],
  ['-', SUM],
  ['*', PRODUCT],
  ['/', PRODUCT],
]);

/** Expression : Unary ( Operator Expression )*, for the operators that bind more tightly than `floor`. */
export function parseExpression(parser: Parser, floor = 0): Expression {
  return parser.subtree(() => {
    const { start } = parser.token;
    let left = parseUnary(parser);
    for (let power = nextPower(parser); power > floor; power = nextPower(parser)) {
      parser.chain();
      if (power === COMPARISON) left = parseComparison(parser, left, start);
      else left = parseOperation(parser, left, start, power);
    }
    return left;
  });
}

/** The lexer reads the `-2` of `10 -2` as one number, whose sign is then the operator. */
function nextOperator({ token }: Parser): string {
  return isNumber(token) ? token.text[0] : token.symbol;
}

function nextPower(parser: Parser): number {
  return BINDING_POWERS.get(nextOperator(parser)) ?? 0;
}

/** A run of `||` or of `&&` is one call, however long. */
function parseOperation(parser: Parser, left: Expression, start: number, power: number): Expression {
  const name = nextOperator(parser) as Builtin;
  const args = [left];
  do {
    const { token } = parser;
    if (isNumber(token)) parser.token = { ...token, text: token.text.slice(1), start: token.start + 1 };
    else parser.advance();
    args.push(parseExpression(parser, power));
  } while (power <= AND && parser.at(name));
  return { kind: 'call', name, args, start, end: parser.end };
}

/** Comparison : Sum ( Comparator Sum | 'NOT'? 'IN' Arguments ) */
function parseComparison(parser: Parser, left: Expression, start: number): Expression {
  const isNegated = parser.accept('NOT');
  const name = (isNegated ? parser.expect('IN') : parser.advance()).symbol as Builtin;
  const right = name === 'IN' ? parseArguments(parser) : [parseExpression(parser, COMPARISON)];
  if (nextPower(parser) >= COMPARISON) {
    throw parser.unexpected(['"&&"', '"||"', '")"'], 'Comparisons do not chain. Write ?a < ?b && ?b < ?c.');
  }
  const comparison: Expression = { kind: 'call', name, args: [left, ...right], start, end: parser.end };
  return isNegated ? { ...comparison, name: '!', args: [comparison] } : comparison;
}

/** Unary : '!' Unary | ( '+' | '-' )? Primary */
function parseUnary(parser: Parser): Expression {
  const { symbol: name, start } = parser.token;
  if (name !== '!' && name !== '+' && name !== '-') return parsePrimary(parser);
  parser.advance();
  if (name !== '!') return { kind: 'call', name, args: [parsePrimary(parser)], start, end: parser.end };
  const operator = parser.accept('!') ? '!!' : '!';
  const operand = parser.at('!') ? parser.nested(() => parseUnary(parser)) : parseUnary(parser);
  return { kind: 'call', name: operator, args: [operand], start, end: parser.end };
}

/** Primary : Parenthesized | Var | TripleExpression | Call | Value */
function parsePrimary(parser: Parser): Expression {
  if (parser.token.kind === 'variable') return parseVariable(parser);
  if (parser.at('(')) return parseParenthesized(parser).expression;
  if (parser.at('<<(')) return parseTripleExpression(parser);
  return startsCall(parser) ? parseCall(parser) : parseValue(parser, 'an expression');
}

/** Parenthesized : '(' Expression ')' */
export function parseParenthesized(parser: Parser): Constraint {
  return parser.nested(() => {
    parser.expect('(');
    const constraint = withText(parser, parseExpression);
    if (!parser.accept(')')) throw parser.unexpected(['an operator', '")"']);
    return constraint;
  });
}

export function startsConstraint(parser: Parser): boolean {
  return parser.at('(') || startsCall(parser);
}

/** Constraint : Parenthesized | Call */
export function parseConstraint(parser: Parser): Constraint {
  if (parser.at('(')) return parseParenthesized(parser);
  if (startsCall(parser)) return withText(parser, parseCall);
  throw parser.unexpected(['"("', 'a function call'], 'A condition goes in parentheses, as in FILTER(?age > 30).');
}

/** Aliased : '(' Expression 'AS' Var ')' */
export function parseAliased(parser: Parser): { expression: Expression; variable: Variable } {
  return parser.nested(() => {
    parser.expect('(');
    const expression = parseExpression(parser);
    parser.expect('AS', 'An expression gets a name, as in (?price * 2 AS ?double).');
    const variable = parseVariable(parser);
    parser.expect(')');
    return { expression, variable };
  });
}

function withText(parser: Parser, parse: (parser: Parser) => Expression): Constraint {
  const { start } = parser.token;
  return { expression: parse(parser), text: parser.text.slice(start, parser.end) };
}
