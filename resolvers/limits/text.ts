import { GraphQLError, Lexer, Source, TokenKind } from 'graphql';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';

/** Tokens cost a lot, as no other request is served while a document is parsed and validated. */
const COST_PER_TOKEN = 50;
const COST_PER_LINE_OR_ESCAPE = 2;

const NESTING: Readonly<Partial<Record<TokenKind, number>>> = {
  [TokenKind.BRACE_L]: 1,
  [TokenKind.BRACKET_L]: 1,
  [TokenKind.BRACE_R]: -1,
  [TokenKind.BRACKET_R]: -1,
};

/** Refuses a document that is too deep for the recursive parser, or too long to validate. */
export function checkText(text: string | Source, { maxNesting, maxCost }: Limits): void {
  const source = typeof text === 'string' ? new Source(text) : text;
  const lexer = new Lexer(source);
  let nesting = 0;
  let cost = 0;
  // Lines and escapes are counted apart, as comments and strings may hold any number of them within one token.
  for (const stop = /[\\\r\n]/g; stop.test(source.body); ) {
    cost += COST_PER_LINE_OR_ESCAPE;
    if (cost > maxCost) throw limitExceeded('maxCost', maxCost);
  }
  try {
    for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
      nesting += NESTING[token.kind] ?? 0;
      cost += COST_PER_TOKEN;
      if (nesting > maxNesting) throw limitExceeded('maxNesting', maxNesting);
      if (cost > maxCost) throw limitExceeded('maxCost', maxCost);
    }
  } catch (error) {
    // The parser stops at this syntax error or at an earlier one, and reports it.
    if (!(error instanceof GraphQLError)) throw error;
  }
}
