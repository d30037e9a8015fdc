import { blankNode } from '../../../core/terms/term.js';
import type { Expression } from '../ast/clauses.js';
import type { TermNode, TripleValue, Value } from '../ast/terms.js';
import type { Annotation, Noun, ReifiedTriple, TripleTerm } from '../ast/triples.js';
import type { Parser } from '../parser.js';
import { type Block, checkBlankNode, parseTermIn, parseVariableIn } from './block.js';
import { isVariableOrName, parseLink, parseValue, parseVariable, startsLiteral } from './terms.js';
import { parseProperties } from './triples.js';

// What SPARQL 1.2 adds to speak about a triple.

const ONE_TRIPLE = 'One triple stands here: a subject, a predicate and an object, with no path or list.';

/** TripleTerm : '<<(' Part Predicate Part ')>>' */
export function parseTripleTerm(parser: Parser, block: Block): TripleTerm {
  return parser.nested(() => {
    const { start } = parser.advance();
    const parts = parseParts(parser, block, false);
    return { kind: 'tripleTerm', ...parts, start, end: parser.expect(')>>', ONE_TRIPLE).end };
  });
}

/** ReifiedTriple : '<<' ( Part | ReifiedTriple ) Predicate ( Part | ReifiedTriple ) Reifier? '>>' */
export function parseReifiedTriple(parser: Parser, block: Block): ReifiedTriple {
  return parser.nested(() => {
    const { start } = parser.advance();
    const parts = parseParts(parser, block, true);
    const reifier = parseReifier(parser, block);
    return { kind: 'reifiedTriple', ...parts, reifier, start, end: parser.expect('>>', ONE_TRIPLE).end };
  });
}

export function atAnnotation(parser: Parser): boolean {
  return parser.at('~') || parser.at('{|');
}

/** Annotations : ( Reifier | Reifier? '{|' Properties '|}' )+. `id` is that of `[id p]`, and is the first reifier. */
export function parseAnnotations(parser: Parser, block: Block, id: TermNode | undefined): Annotation[] {
  const annotations: Annotation[] = [];
  while (atAnnotation(parser)) {
    const given = annotations.length === 0 ? id : undefined;
    if (given && parser.at('~')) throw parser.error(parser.token, 'This statement has an id already, in its verb.');
    const reifier = given ?? parseReifier(parser, block);
    annotations.push({ reifier, properties: parser.at('{|') ? parseAnnotationBlock(parser, block) : [] });
  }
  return annotations;
}

function parseAnnotationBlock(parser: Parser, block: Block): Annotation['properties'] {
  return parser.nested(() => {
    parser.advance();
    const properties = parseProperties(parser, block);
    parser.expect('|}');
    return properties;
  });
}

/** Reifier : '~' ( Var | Name | BLANK_NODE_LABEL | '[' ']' )?. Without a name, or without the `~`, it is a blank node. */
function parseReifier(parser: Parser, block: Block): TermNode | undefined {
  const at = parser.token;
  if (parser.accept('~')) {
    if (isVariableOrName(parser.token) || parser.token.kind === 'blankLabel')
      return parseTermIn(parser, block, 'a reifier');
    acceptEmptyBrackets(parser);
  }
  if (block.blankNodes !== 'forbidden') return undefined;
  throw parser.error(at, `${block.name} cannot hold a reifier without a name.`, 'Name it, as in ?s :p ?o ~ ?e.');
}

/** Part : Term | '[' ']' | TripleTerm */
function parseParts(
  parser: Parser,
  block: Block,
  isReified: boolean,
): Pick<TripleTerm, 'subject' | 'predicate' | 'object'> {
  const parsePart = (role: string): Noun => {
    const { token } = parser;
    if (parser.at('<<(')) return parseTripleTerm(parser, block);
    if (isReified && parser.at('<<')) return parseReifiedTriple(parser, block);
    if (!acceptEmptyBrackets(parser)) return parseTermIn(parser, block, role);
    checkBlankNode(parser, block, token);
    return { kind: 'blankNode', properties: [], start: token.start, end: parser.end };
  };
  return {
    subject: parsePart('a subject'),
    predicate: parser.token.kind === 'variable' ? parseVariableIn(parser, block) : parseLink(parser),
    object: parsePart('an object'),
  };
}

function acceptEmptyBrackets(parser: Parser): boolean {
  return parser.at('[') && parser.peek(1).symbol === ']' && parser.accept('[') && parser.accept(']');
}

/**
 * TripleValue : '<<(' ( Value | TripleValue ) Link ( Value | TripleValue ) ')>>'. With `allowsLabels`, `_:b7` is the
 * stored blank node, as results show it.
 */
export function parseTripleValue(parser: Parser, allowsLabels = false): TripleValue {
  const parsePart = (role: string): Value => {
    if (parser.at('<<(')) return parseTripleValue(parser, allowsLabels);
    if (!allowsLabels || parser.token.kind !== 'blankLabel') return parseValue(parser, role);
    const { text, start, end } = parser.advance();
    return { kind: 'constant', term: blankNode(text.slice(2)), start, end };
  };
  return parser.nested(() => {
    const { start } = parser.advance();
    if (!parser.allowsKgsql) checkSubject(parser);
    const parts = [parsePart('a subject'), parseLink(parser), parsePart('an object')] as const;
    return { kind: 'tripleValue', parts, start, end: parser.expect(')>>', ONE_TRIPLE).end };
  });
}

/** TripleExpression : '<<(' VarOrName Predicate ( Var | Value | TripleExpression ) ')>>', which is a call of TRIPLE. */
export function parseTripleExpression(parser: Parser): Expression {
  const parsePart = (role: string): Expression => {
    if (parser.at('<<(')) return parseTripleExpression(parser);
    return parser.token.kind === 'variable' ? parseVariable(parser) : parseValue(parser, role);
  };
  return parser.nested(() => {
    const { start } = parser.advance();
    checkSubject(parser);
    const subject = parsePart('a subject');
    const predicate = parser.token.kind === 'variable' ? parseVariable(parser) : parseLink(parser);
    const args = [subject, predicate, parsePart('an object')];
    return { kind: 'call', name: 'TRIPLE', args, start, end: parser.expect(')>>', ONE_TRIPLE).end };
  });
}

function checkSubject(parser: Parser): void {
  if (!startsLiteral(parser.token) && !parser.at('<<(')) return;
  throw parser.error(parser.token, 'The subject of a triple term cannot be a literal or another triple term here.');
}
