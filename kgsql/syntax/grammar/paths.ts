import type { Choice, Link, Path } from '../ast/triples.js';
import type { Parser } from '../parser.js';
import { type Block, parseVariableIn } from './block.js';
import { parseLink } from './terms.js';

const MODIFIERS: ReadonlyMap<string, { min: number; max: number }> = new Map([
  ['?', { min: 0, max: 1 }],
  ['*', { min: 0, max: Infinity }],
  ['+', { min: 1, max: Infinity }],
]);

/** Choice : Var | Link ( '|' Link )* */
export function parseChoice(parser: Parser, block: Block, role: string): Choice {
  if (parser.token.kind === 'variable') {
    const variable = parseVariableIn(parser, block);
    if (parser.at('|')) throw parser.error(variable, 'A union cannot hold a variable.');
    return variable;
  }
  const first = parseLink(parser, role);
  if (!parser.at('|')) return first;
  parser.requireKgsql('A union in this place', block.isTemplate ? 'Write a statement for each member.' : undefined);
  const members = [first];
  while (parser.accept('|')) members.push(parseMember(parser, role));
  return { kind: 'union', members, start: first.start, end: parser.end };
}

function parseMember(parser: Parser, role?: string): Link {
  if (parser.token.kind === 'variable') throw parser.error(parser.token, 'A union or a path cannot hold a variable.');
  return parseLink(parser, role);
}

/** Path : Sequence ( '|' Sequence )* */
export function parsePath(parser: Parser): Path {
  const first = parseSequence(parser);
  if (!parser.at('|')) return first;
  const paths = [first];
  while (parser.accept('|')) paths.push(parseSequence(parser));
  const span = { start: first.start, end: parser.end };
  return paths.every(isPlain) ? { kind: 'union', members: paths, ...span } : { kind: 'alternative', paths, ...span };
}

function isPlain(path: Path): path is Link {
  return path.kind === 'prefixedName' || path.kind === 'iri' || path.kind === 'constant';
}

/** Sequence : Step ( '/' Step )* */
function parseSequence(parser: Parser): Path {
  const first = parseStep(parser);
  if (!parser.at('/')) return first;
  const paths = [first];
  while (parser.accept('/')) paths.push(parseStep(parser));
  return { kind: 'sequence', paths, start: first.start, end: parser.end };
}

/** Step : '^'? PathPrimary ( '?' | '*' | '+' )? */
function parseStep(parser: Parser): Path {
  const { start } = parser.token;
  const isInverse = parser.accept('^');
  let path = parsePrimary(parser);
  const modifier = MODIFIERS.get(parser.token.symbol);
  if (modifier) path = { kind: 'repeated', path, ...modifier, start, end: parser.advance().end };
  return isInverse ? { kind: 'inverse', path, start, end: parser.end } : path;
}

/** PathPrimary : Link | NegatedSet | '(' Path ')' */
function parsePrimary(parser: Parser): Path {
  if (parser.at('!')) return parseNegatedSet(parser);
  if (!parser.at('(')) return parseMember(parser);
  return parser.nested(() => {
    parser.advance();
    const path = parsePath(parser);
    parser.expect(')');
    return path;
  });
}

/** NegatedSet : '!' ( '^'? Link | '(' ( '^'? Link ( '|' '^'? Link )* )? ')' ) */
function parseNegatedSet(parser: Parser): Path {
  const { start } = parser.advance();
  const forward: Link[] = [];
  const backward: Link[] = [];
  const isList = parser.accept('(');
  if (!(isList && parser.at(')'))) {
    do (parser.accept('^') ? backward : forward).push(parseMember(parser));
    while (isList && parser.accept('|'));
  }
  if (isList) parser.expect(')');
  return { kind: 'negated', forward, backward, start, end: parser.end };
}
