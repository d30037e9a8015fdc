import type { BlankNode, Circle, Collection, Noun, TypedNoun } from '../ast/triples.js';
import type { Token } from '../lexer.js';
import type { Parser } from '../parser.js';
import { type Block, checkBlankNode, parseTermIn } from './block.js';
import { bracketKind } from './brackets.js';
import { parseChoice } from './paths.js';
import { isLink, parseLink, startsTerm } from './terms.js';
import { parseReifiedTriple, parseTripleTerm } from './triple-terms.js';
import { parseProperties } from './triples.js';

const BRACKET_PARSERS = { typedNoun: parseTypedNoun, circle: parseCircle, blankNode: parseBlankNode };

const NOUN_OPENERS: ReadonlySet<string> = new Set(['[', '(', '<<', '<<(']);

export function startsNoun(token: Token): boolean {
  return startsTerm(token) || NOUN_OPENERS.has(token.symbol);
}

/** Noun : Term | TypedNoun | Circle | BlankNode | Collection | TripleTerm | ReifiedTriple */
export function parseNoun(parser: Parser, block: Block, role: string): Noun {
  if (parser.at('[')) return parser.nested(() => BRACKET_PARSERS[bracketKind(parser)](parser, block));
  if (parser.at('<<(')) return parseTripleTerm(parser, block);
  if (parser.at('<<')) return parseReifiedTriple(parser, block);
  if (!parser.at('(')) return parseTermIn(parser, block, role);
  const collection = parseCollection(parser, block);
  if (collection.items.length > 0) checkBlankNode(parser, block, collection);
  return collection;
}

/** TypedNoun : '[' Term Term? Choice ']' */
function parseTypedNoun(parser: Parser, block: Block): TypedNoun {
  parser.requireKgsql('A typed noun');
  const { start } = parser.advance();
  const term = parseTermIn(parser, block, 'a subject');
  const next = parser.peek(1);
  const hasId = startsTerm(parser.token) && (startsTerm(next) || isLink(next) || parser.token.kind === 'string');
  const id = hasId && next.symbol !== ']' ? parseTermIn(parser, block, 'an id') : undefined;
  const type = parseChoice(parser, block, 'a class');
  const { end } = parser.expect(']', 'A typed noun is [node class] or [node id class].');
  return { kind: 'typedNoun', term, id, type, start, end };
}

/** Circle : '[' Collection Link ']' */
function parseCircle(parser: Parser, block: Block): Circle {
  parser.requireKgsql('A list with its own property');
  const { start } = parser.advance();
  const { items } = parseCollection(parser, block);
  const property = parseLink(parser, "the IRI of the list's property");
  return { kind: 'circle', items, property, start, end: parser.expect(']').end };
}

/** BlankNode : '[' Properties? ']' */
function parseBlankNode(parser: Parser, block: Block): BlankNode {
  checkBlankNode(parser, block, parser.token);
  const { start } = parser.advance();
  const properties = parser.at(']') ? [] : parseProperties(parser, block);
  return { kind: 'blankNode', properties, start, end: parser.expect(']').end };
}

/** Collection : '(' Noun* ')' */
function parseCollection(parser: Parser, block: Block): Collection {
  return parser.nested(() => {
    const { start } = parser.advance();
    const items: Noun[] = [];
    while (startsNoun(parser.token)) items.push(parseNoun(parser, block, 'an item'));
    if (!parser.at(')')) {
      throw parser.unexpected(['an item', '")"'], parser.at(',') ? 'Only spaces separate items.' : undefined);
    }
    return { kind: 'collection', items, start, end: parser.advance().end };
  });
}
