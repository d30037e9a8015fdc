import type { Span, TermNode, Variable } from '../ast/terms.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { parseValue, parseVariable } from './terms.js';

/** What may be written in one run of triples. */
export interface Block {
  /** The clause, as messages call it. */
  readonly name: string;
  readonly isTemplate: boolean;
  readonly allowsVariables: boolean;
  /** `owned` means that a label used here may not be used in another `owned` block of the command. */
  readonly blankNodes: 'owned' | 'free' | 'forbidden';
}

export function patternBlock(): Block {
  return { name: 'a pattern', isTemplate: false, allowsVariables: true, blankNodes: 'owned' };
}

export function templateBlock(name: 'CONSTRUCT' | 'INSERT' | 'DELETE' | 'DELETE WHERE'): Block {
  const blankNodes = name.startsWith('DELETE') ? 'forbidden' : 'free';
  return { name, isTemplate: true, allowsVariables: true, blankNodes };
}

export function dataBlock(name: 'INSERT DATA' | 'DELETE DATA'): Block {
  return { name, isTemplate: true, allowsVariables: false, blankNodes: name === 'INSERT DATA' ? 'owned' : 'forbidden' };
}

/** Term : Var | Value | BLANK_NODE_LABEL */
export function parseTermIn(parser: Parser, block: Block, role: string): TermNode {
  const { kind, text, start, end } = parser.token;
  if (kind === 'variable') return parseVariableIn(parser, block);
  if (kind !== 'blankLabel') return parseValue(parser, role);
  checkBlankNode(parser, block, parser.token);
  if (block.blankNodes === 'owned') claimLabel(parser, block);
  parser.advance();
  return { kind, label: text.slice(2), start, end };
}

export function parseVariableIn(parser: Parser, block: Block): Variable {
  if (block.allowsVariables) return parseVariable(parser);
  const hint = `For variables and parameters, write ${block.name.replace(' DATA', '')} { … } WHERE { … }.`;
  throw parser.error(parser.token, `${block.name} cannot hold a variable.`, hint);
}

export function checkBlankNode(parser: Parser, block: Block, at: Span): void {
  if (block.blankNodes !== 'forbidden') return;
  const hint = 'Match it with a variable, or name a stored blank node as <_:b7>.';
  throw parser.error(at, `${block.name} cannot hold a blank node.`, hint);
}

function claimLabel(parser: Parser, block: Block): void {
  const { token, labelOwners } = parser;
  if ((labelOwners.get(token.text) ?? block) !== block) {
    const hint = block.isTemplate ? 'Give this one another label.' : 'Use a variable to join the two.';
    throw parser.error(token, `The blank node ${truncate(token.text)} is already used in another block.`, hint);
  }
  labelOwners.set(token.text, block);
}
