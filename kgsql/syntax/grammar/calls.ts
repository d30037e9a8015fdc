import type { AggregateName } from '../../algebra/algebra.js';
import { ARITIES, type Builtin, KGSQL_ONLY } from '../../algebra/builtins.js';
import type { Aggregate, Expression } from '../ast/clauses.js';
import { closest } from '../closest.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { parseExpression } from './expressions.js';
import { parseGroup, parseWhereClause } from './groups.js';
import { isName, parseName } from './terms.js';

const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...(Object.keys(ARITIES) as Builtin[])
    .filter((name) => /^\w/.test(name) && name !== 'IN')
    .map((name) => [name, name] as const),
  ['URI', 'IRI'],
  ['ISURI', 'ISIRI'],
]);

const AGGREGATES: ReadonlySet<string> = new Set(['COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'SAMPLE', 'GROUP_CONCAT']);

const COLLECTIONS: ReadonlySet<string> = new Set(['UNNEST', 'XPATH', 'SQL']);

/** Words that end a list of conditions, although a parenthesis may follow them. */
const CLAUSES: ReadonlySet<string> = new Set(['HAVING', 'VALUES']);

export function startsCall(parser: Parser): boolean {
  const { token } = parser;
  if (token.kind !== 'word') return isName(token) && parser.peek(1).symbol === '(';
  return startsExists(parser) || (parser.peek(1).symbol === '(' && !CLAUSES.has(token.symbol));
}

function startsExists(parser: Parser): boolean {
  return parser.at('EXISTS') || parser.at('ASK') || (parser.at('NOT') && parser.peek(1).symbol === 'EXISTS');
}

/** Call : Exists | Aggregate | Function Arguments | Name Arguments */
export function parseCall(parser: Parser): Expression {
  const { token } = parser;
  if (startsExists(parser)) return parseExists(parser);
  if (AGGREGATES.has(token.symbol)) return parseAggregate(parser);
  if (token.kind === 'word') return parseBuiltin(parser);
  const name = parseName(parser);
  if (parser.peek(1).symbol === 'DISTINCT') throw parser.error(name, 'There is no aggregate with this name.');
  return { kind: 'extension', name, args: parseArguments(parser), start: token.start, end: parser.end };
}

/** Exists : 'NOT'? 'EXISTS' Group | 'ASK' WhereClause */
function parseExists(parser: Parser): Expression {
  const { start } = parser.token;
  if (parser.at('ASK')) parser.requireKgsql('ASK in an expression', 'Write EXISTS { … }.');
  const isNegated = parser.accept('NOT');
  const group = parser.advance().symbol === 'ASK' ? parseWhereClause(parser) : parseGroup(parser);
  const exists: Expression = { kind: 'exists', group, start, end: parser.end };
  return isNegated ? { kind: 'call', name: '!', args: [exists], start, end: parser.end } : exists;
}

function parseBuiltin(parser: Parser): Expression {
  const { token } = parser;
  const name = FUNCTIONS.get(token.symbol);
  if (!name && parser.allowsKgsql && COLLECTIONS.has(token.symbol)) {
    const hint = 'It stands in a group, as in UNNEST(xpath(?document, "//title") AS ?title).';
    throw parser.error(token, `${token.text} gives rows, and not one value.`, hint);
  }
  if (!name) {
    const available = [...FUNCTIONS].filter(([, builtin]) => parser.allowsKgsql || !KGSQL_ONLY.has(builtin));
    const meant = closest(token.text, [...available.map(([word]) => word), ...AGGREGATES]);
    throw parser.error(token, `There is no function ${truncate(token.text)}.`, meant && `Did you mean ${meant}?`);
  }
  if (KGSQL_ONLY.has(name)) parser.requireKgsql(`The function ${token.text}`, KGSQL_ONLY.get(name));
  parser.advance();
  const args = parseArguments(parser);
  const [least, most] = ARITIES[name];
  if (args.length < least || args.length > most) {
    const count = least === most ? least : `${least} or ${most}`;
    throw parser.error(token, `${token.symbol} takes ${count} argument${count === 1 ? '' : 's'}, not ${args.length}.`);
  }
  if (name === 'BOUND' && args[0].kind !== 'variable') throw parser.error(args[0], 'BOUND takes a variable.');
  return { kind: 'call', name, args, start: token.start, end: parser.end };
}

/** Arguments : '(' ( Expression ( ',' Expression )* )? ')' */
export function parseArguments(parser: Parser): Expression[] {
  return parser.nested(() => {
    parser.expect('(');
    const args = parser.at(')') ? [] : [parseExpression(parser)];
    while (parser.accept(',')) args.push(parseExpression(parser));
    if (!parser.accept(')')) throw parser.unexpected(['an operator', '","', '")"']);
    return args;
  });
}

/** Aggregate : AggregateName '(' 'DISTINCT'? ( '*' | Expression ) ( ';' Separator )? ')' */
function parseAggregate(parser: Parser): Aggregate {
  const { token, aggregates } = parser;
  if (!aggregates) {
    const hint = 'An aggregate stands in SELECT, HAVING or ORDER BY, and not inside another.';
    throw parser.error(token, `${token.symbol} cannot stand here.`, hint);
  }
  aggregates.count++;
  const name = parser.advance().symbol as AggregateName;
  return parser.nested(() => {
    parser.advance();
    const distinct = parser.accept('DISTINCT');
    const countsRows = name === 'COUNT' && parser.accept('*');
    const argument = countsRows ? undefined : parser.withAggregates(undefined, () => parseExpression(parser));
    const separator = name === 'GROUP_CONCAT' && parser.accept(';') ? parseSeparator(parser) : undefined;
    const hint = name === 'GROUP_CONCAT' ? 'Write GROUP_CONCAT(?name; SEPARATOR = ", ").' : undefined;
    const { end } = parser.expect(')', hint);
    return { kind: 'aggregate', name, distinct, argument, separator, start: token.start, end };
  });
}

/** Separator : 'SEPARATOR' '=' String */
function parseSeparator(parser: Parser): string {
  parser.expect('SEPARATOR');
  parser.expect('=');
  if (parser.token.kind !== 'string') throw parser.unexpected(['a string']);
  return parser.advance().text;
}
