import type { Element, Group, Service } from '../ast/clauses.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { GrowingScope } from '../scope.js';
import { patternBlock } from './block.js';
import { parseAliased, parseConstraint } from './expressions.js';
import { startsNoun } from './nouns.js';
import { parsePathSearch } from './path-search.js';
import { parseSelect } from './select.js';
import { parseVariableOrName } from './terms.js';
import { parseTriplesBlock } from './triples.js';
import { parseUnnest } from './unnest.js';
import { parseInlineData } from './values.js';

const MISPLACED: ReadonlyMap<string, string> = new Map([
  ['SELECT', 'A subquery stands alone in braces of its own: { SELECT … }.'],
  ['UNION', 'UNION stands between two groups: { … } UNION { … }.'],
  ...['ASK', 'NOT', 'EXISTS'].map((word) => [word, 'A condition goes after FILTER.'] as const),
  ...['GROUP', 'HAVING', 'ORDER', 'LIMIT', 'OFFSET'].map(
    (word) => [word, `${word} goes after the closing }.`] as const,
  ),
]);

/** WhereClause : 'WHERE'? Group */
export function parseWhereClause(parser: Parser, hint?: string): Group {
  if (!parser.accept('WHERE') && !parser.at('{')) throw parser.unexpected(['WHERE', '"{"'], hint);
  return parseGroup(parser);
}

/** Group : '{' ( Select | Elements ) '}' */
export function parseGroup(parser: Parser): Group {
  return parser.nested(() => {
    parser.expect('{');
    const elements = parser.withAggregates(undefined, () =>
      parser.at('SELECT') ? parseSubquery(parser) : parseElements(parser),
    );
    parser.expect('}');
    return { elements };
  });
}

function parseSubquery(parser: Parser): readonly Element[] {
  const select = parseSelect(parser, () => undefined);
  return select.isOnlyUnnest ? select.solutions.where.elements : [select];
}

/** The inside of a group, as a whole text. */
export function parseBareGroup(parser: Parser): Group {
  const elements = parser.withAggregates(undefined, () => parseElements(parser, () => parser.token.kind === 'end'));
  return { elements };
}

/** Elements : TriplesBlock? ( Element '.'? TriplesBlock? )* */
function parseElements(parser: Parser, isAtEnd = (): boolean => parser.at('}')): Element[] {
  const elements: Element[] = [];
  const scope = new GrowingScope(elements);
  let block = patternBlock();
  while (!isAtEnd()) {
    if (startsNoun(parser.token)) {
      elements.push({ kind: 'triples', triples: parseTriplesBlock(parser, block) });
      continue;
    }
    const element = parseElement(parser, scope);
    elements.push(element);
    parser.accept('.');
    // Any element but a filter ends the basic graph pattern, and with it the scope of its blank node labels.
    if (element.kind !== 'filter') block = patternBlock();
  }
  return elements;
}

/**
 * Element : Groups | ( 'OPTIONAL' | 'MINUS' | 'GRAPH' VarOrName ) Group
 *         | 'FILTER' Constraint | Bind | Service | InlineData | PathSearch | Unnest
 */
function parseElement(parser: Parser, scope: GrowingScope): Element {
  switch (parser.token.symbol) {
    case '{':
      return parseGroups(parser);
    case 'OPTIONAL':
    case 'MINUS':
      parser.chain();
      return { kind: parser.advance().symbol === 'MINUS' ? 'minus' : 'optional', group: parseGroup(parser) };
    case 'GRAPH':
      parser.advance();
      return { kind: 'graph', name: parseVariableOrName(parser), group: parseGroup(parser) };
    case 'FILTER':
      parser.advance();
      return { kind: 'filter', constraint: parseConstraint(parser) };
    case 'BIND':
      return parseBind(parser, scope);
    case 'SERVICE':
      return parseService(parser);
    case 'VALUES':
      return parseInlineData(parser);
    case 'SHORTEST':
    case 'CHEAPEST':
    case 'ALL':
      return parsePathSearch(parser);
    case 'UNNEST':
      return parseUnnest(parser);
    default:
      throw parser.unexpected(['a pattern', '"}"'], MISPLACED.get(parser.token.symbol));
  }
}

/** Groups : Group ( 'UNION' Group )* */
function parseGroups(parser: Parser): Element {
  const branches = [parseGroup(parser)];
  while (parser.accept('UNION')) branches.push(parseGroup(parser));
  return { kind: 'groups', branches };
}

/** Bind : 'BIND' Aliased */
function parseBind(parser: Parser, scope: GrowingScope): Element {
  parser.chain();
  parser.advance();
  const { expression, variable } = parseAliased(parser);
  if (scope.has(variable.name)) {
    const message = `?${truncate(variable.name)} is already in use before this BIND.`;
    throw parser.error(variable, message, 'Bind a new variable, or compare the two in a FILTER.');
  }
  return { kind: 'bind', expression, variable };
}

/** Service : 'SERVICE' 'SILENT'? VarOrName Group */
function parseService(parser: Parser): Service {
  parser.advance();
  const silent = parser.accept('SILENT');
  const endpoint = parseVariableOrName(parser);
  const outside = parser.serviceMentions;
  const mentions = outside ?? [];
  const { start } = parser.token;
  parser.serviceMentions = mentions;
  const group = parseGroup(parser);
  parser.serviceMentions = outside;
  return { kind: 'service', endpoint, silent, group, text: parser.text.slice(start, parser.end), mentions };
}
