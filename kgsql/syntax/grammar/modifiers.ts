import type { Group, GroupKey, Solutions, SortKey } from '../ast/clauses.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { scopeOf } from '../scope.js';
import { parseConstraint, parseExpression, parseParenthesized, startsConstraint } from './expressions.js';
import { parseVariable } from './terms.js';
import { parseInlineData } from './values.js';

/** Modifiers : ( 'GROUP' 'BY' GroupKey+ )? ( 'HAVING' Constraint+ )? ( 'ORDER' 'BY' SortKey+ )? Slice InlineData? */
export function parseModifiers(parser: Parser, where: Group, aggregates = { count: 0 }): Solutions {
  const groupBy = acceptBy(parser, 'GROUP') ? parseKeys(parser, parseGroupKey) : [];
  checkAliases(parser, where, groupBy);
  return parser.withAggregates(aggregates, () => {
    const having = parser.accept('HAVING') ? parseKeys(parser, parseConstraint) : [];
    const orderBy = acceptBy(parser, 'ORDER') ? parseKeys(parser, parseSortKey) : [];
    const { offset, limit } = parseSlice(parser);
    const values = parser.at('VALUES') ? parseInlineData(parser) : undefined;
    const grouped = groupBy.length > 0 || aggregates.count > 0;
    return { where, groupBy, having, orderBy, offset, limit, values, grouped };
  });
}

function acceptBy(parser: Parser, keyword: string): boolean {
  if (!parser.accept(keyword)) return false;
  parser.expect('BY');
  if (!startsKey(parser)) throw parser.unexpected(['a variable', '"("', 'a function call']);
  return true;
}

function startsKey(parser: Parser): boolean {
  return parser.token.kind === 'variable' || startsConstraint(parser);
}

function parseKeys<Key>(parser: Parser, parseKey: (parser: Parser) => Key): Key[] {
  const keys = [parseKey(parser)];
  while (startsKey(parser)) keys.push(parseKey(parser));
  if (parser.at(',')) throw parser.error(parser.token, 'Only spaces separate the items of this clause.');
  if (parser.at('ASC') || parser.at('DESC')) {
    throw parser.error(parser.token, 'The direction goes before what is sorted.', 'Write ORDER BY DESC(?age).');
  }
  return keys;
}

/** GroupKey : Var | Call | '(' Expression ( 'AS' Var )? ')' */
function parseGroupKey(parser: Parser): GroupKey {
  if (parser.token.kind === 'variable') return { expression: parseVariable(parser), alias: undefined };
  parser.chain();
  if (!parser.at('(')) return { expression: parseConstraint(parser).expression, alias: undefined };
  return parser.nested(() => {
    parser.advance();
    const expression = parseExpression(parser);
    const alias = parser.accept('AS') ? parseVariable(parser) : undefined;
    parser.expect(')');
    const renamesNothing = expression.kind === 'variable' && expression.name === alias?.name;
    return { expression, alias: renamesNothing ? undefined : alias };
  });
}

function checkAliases(parser: Parser, where: Group, keys: readonly GroupKey[]): void {
  let scope: Set<string> | undefined;
  for (const { alias } of keys) {
    if (!alias) continue;
    scope ??= scopeOf(where);
    if (scope.has(alias.name)) throw parser.error(alias, `?${truncate(alias.name)} is already in use.`);
    scope.add(alias.name);
  }
}

/** SortKey : ( 'ASC' | 'DESC' ) Parenthesized | Var | Constraint */
function parseSortKey(parser: Parser): SortKey {
  const descending = parser.accept('DESC');
  if (descending || parser.accept('ASC')) return { expression: parseParenthesized(parser).expression, descending };
  const expression = parser.token.kind === 'variable' ? parseVariable(parser) : parseConstraint(parser).expression;
  return { expression, descending };
}

/** Slice : ( 'LIMIT' INTEGER )? ( 'OFFSET' INTEGER )?, in either order */
function parseSlice(parser: Parser): Pick<Solutions, 'offset' | 'limit'> {
  const leadingLimit = parseCount(parser, 'LIMIT');
  const offset = parseCount(parser, 'OFFSET') ?? 0;
  return { offset, limit: leadingLimit ?? parseCount(parser, 'LIMIT') ?? Infinity };
}

export function parseCount(parser: Parser, keyword: string): number | undefined {
  if (!parser.accept(keyword)) return undefined;
  const { kind, text } = parser.token;
  if (kind !== 'integer' || /^[+-]/.test(text)) throw parser.unexpected(['a whole number with no sign']);
  parser.advance();
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}
