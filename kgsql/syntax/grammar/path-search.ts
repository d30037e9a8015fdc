import type { PathMode } from '../../algebra/algebra.js';
import type { Expression, PathSearch } from '../ast/clauses.js';
import type { TermNode, Variable } from '../ast/terms.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { scopeOf } from '../scope.js';
import { parseTermIn, patternBlock } from './block.js';
import { parseParenthesized } from './expressions.js';
import { parseGroup } from './groups.js';
import { parseCount } from './modifiers.js';
import { parseVariable } from './terms.js';
import { parseTripleValue } from './triple-terms.js';

const FORM = 'A search is written SHORTEST PATH ?path FROM :a TO ?b VIA ?from ?e ?to { ?from [?e :road] ?to }.';

/**
 * PathSearch : Mode 'PATH' Var 'FROM' End 'TO' End 'VIA' Var Var Var Group
 *              ( 'COST' ( Var | Parenthesized ) )? ( 'MAX' INTEGER )?
 */
export function parsePathSearch(parser: Parser): PathSearch {
  parser.requireKgsql('Path search');
  const first = parser.token;
  const mode = parseMode(parser);
  parser.expect('PATH', FORM);
  const path = parseVariable(parser);
  parser.expect('FROM', FORM);
  const from = parseEnd(parser);
  parser.expect('TO', FORM);
  const to = parseEnd(parser);
  if ([from, to].some((end) => end.kind === 'variable' && end.name === path.name)) {
    throw parser.error(path, `?${truncate(path.name)} cannot be both a path and one of its ends.`);
  }
  parser.expect('VIA', FORM);
  const via = [parseStepVariable(parser), parseStepVariable(parser), parseStepVariable(parser)] as const;
  const group = parseGroup(parser);
  const scope = scopeOf(group);
  const unbound = via.find(({ name }) => !scope.has(name));
  if (unbound) throw parser.error(unbound, `The pattern of VIA does not bind ?${truncate(unbound.name)}.`, FORM);
  const cost = parser.accept('COST') ? parseCost(parser) : undefined;
  const max = parseCount(parser, 'MAX') ?? Infinity;
  if (parser.at('COST')) throw parser.error(parser.token, 'COST goes before MAX.');
  if (mode === 'cheapest' && !cost) {
    throw parser.error(first, 'CHEAPEST needs the cost of a step.', 'Put it after the pattern: { … } COST ?distance.');
  }
  return { kind: 'pathSearch', mode, path, from, to, via, group, cost, max };
}

/** Mode : 'SHORTEST' | 'ALL' 'SHORTEST'? | 'CHEAPEST' */
function parseMode(parser: Parser): PathMode {
  const { symbol } = parser.advance();
  if (symbol === 'ALL') return parser.accept('SHORTEST') ? 'allShortest' : 'all';
  return symbol === 'SHORTEST' ? 'shortest' : 'cheapest';
}

/** End : Term | TripleValue */
function parseEnd(parser: Parser): TermNode {
  return parser.at('<<(') ? parseTripleValue(parser) : parseTermIn(parser, patternBlock(), 'a term');
}

function parseStepVariable(parser: Parser): Variable {
  if (parser.token.kind === 'variable') return parseVariable(parser);
  throw parser.unexpected(['a variable'], "VIA takes three variables: a step's start, its statement and its end.");
}

function parseCost(parser: Parser): Expression {
  if (parser.token.kind === 'variable') return parseVariable(parser);
  if (parser.at('(')) return parseParenthesized(parser).expression;
  throw parser.unexpected(['a variable', '"("'], 'An expression goes in parentheses: COST (1 - ?confidence).');
}
