import type { Parser } from '../parser.js';
import { isName, isVariableOrName, startsTerm } from './terms.js';

const PATH_OPERATORS: ReadonlySet<string> = new Set(['|', '/', '*', '+', '?']);

/**
 * What the `[` at the cursor opens, in the place of a subject or an object. In KGSQL it is a typed noun or a list
 * wherever it fits one; in SPARQL only where it cannot be a blank node, so that the error can say so.
 */
export function bracketKind(parser: Parser): 'typedNoun' | 'circle' | 'blankNode' {
  if (parser.peek(1).symbol === '(') return opensCircle(parser) ? 'circle' : 'blankNode';
  return opensTypedNoun(parser) ? 'typedNoun' : 'blankNode';
}

function opensTypedNoun(parser: Parser): boolean {
  const first = parser.peek(1);
  if (first.symbol === '[') return parser.peek(2).kind === 'string';
  if (!isVariableOrName(first)) return startsTerm(first);
  if (!startsTerm(parser.peek(2))) return false;
  const third = parser.peek(afterTerm(parser, 2));
  if (third.symbol === ']') return parser.allowsKgsql && isVariableOrName(parser.peek(2));
  return third.symbol === '|' || isVariableOrName(third);
}

function afterTerm(parser: Parser, distance: number): number {
  const next = parser.peek(distance + 1);
  return distance + (next.kind === 'languageTag' ? 2 : next.symbol === '^^' ? 3 : 1);
}

/** Tells `[(:a :b) :p]` from `[ (:p/:q) :o ]` by what follows the first item. */
function opensCircle(parser: Parser): boolean {
  let distance = 1;
  while (parser.peek(distance).symbol === '(') distance++;
  let open = distance - 1;
  const first = parser.peek(distance++);
  if (!isName(first)) return !['^', '!', 'A'].includes(first.symbol);
  for (; open > 0 && parser.peek(distance).symbol === ')'; open--) distance++;
  const next = parser.peek(distance);
  if (open > 0) return !PATH_OPERATORS.has(next.symbol);
  return parser.allowsKgsql && isName(next) && parser.peek(distance + 1).symbol === ']';
}
