import type { Element, Group } from '../ast/clauses.js';
import type { Template, TemplateBlock } from '../ast/commands.js';
import type { Parser } from '../parser.js';
import { type Block, parseVariableIn } from './block.js';
import { startsNoun } from './nouns.js';
import { parseName } from './terms.js';
import { parseTriplesBlock } from './triples.js';

/** Template : BracedTemplate | Quads */
export function parseTemplate(parser: Parser, block: Block): Template {
  if (parser.at('{')) return parseBracedTemplate(parser, block);
  if (!startsQuads(parser, block)) throw parser.unexpected(parser.allowsKgsql ? ['a pattern', '"{"'] : ['"{"']);
  parser.requireKgsql('A template without braces', `Write ${block.name} { … } WHERE { … }.`);
  return parseQuads(parser, block);
}

/** BracedTemplate : '{' Quads '}' */
export function parseBracedTemplate(parser: Parser, block: Block): Template {
  return braced(parser, block, () => parseQuads(parser, block));
}

/** The pattern that the short forms of CONSTRUCT and DELETE take from their template. */
export function groupOf(template: Template): Group {
  const elements = template.map(({ graph, triples }): Element => {
    const element: Element = { kind: 'triples', triples };
    return graph ? { kind: 'graph', name: graph, group: { elements: [element] } } : element;
  });
  return { elements };
}

function startsQuads(parser: Parser, block: Block): boolean {
  return startsNoun(parser.token) || (parser.at('GRAPH') && block.name !== 'CONSTRUCT');
}

/** Quads : TriplesBlock? ( 'GRAPH' VarOrName '{' TriplesBlock? '}' '.'? TriplesBlock? )* */
function parseQuads(parser: Parser, block: Block): Template {
  const blocks: TemplateBlock[] = [];
  while (startsQuads(parser, block)) {
    if (parser.accept('GRAPH')) {
      const graph = parser.token.kind === 'variable' ? parseVariableIn(parser, block) : parseName(parser);
      blocks.push({ graph, triples: braced(parser, block, () => parseTriplesBlock(parser, block)) });
      parser.accept('.');
    } else {
      blocks.push({ graph: undefined, triples: parseTriplesBlock(parser, block) });
    }
  }
  return blocks;
}

function braced<T>(parser: Parser, block: Block, parse: () => T): T {
  parser.expect('{');
  const content = parse();
  if (parser.accept('}')) return content;
  const isClause = ['{', 'FILTER', 'OPTIONAL', 'BIND', 'VALUES', 'GRAPH'].includes(parser.token.symbol);
  throw parser.unexpected(['a pattern', '"}"'], isClause ? `Only triples can stand here in ${block.name}.` : undefined);
}
