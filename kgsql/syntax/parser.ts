import type { KgsqlError } from '../../core/runtime/errors.js';
import type { Dialect } from '../dialect.js';
import type { Name, Span, Variable } from './ast/terms.js';
import { Cursor, type CursorLimits } from './cursor.js';
import { describeToken, hintFor, USE_KGSQL } from './hints.js';
import type { Token } from './lexer.js';
import { errorAt } from './location.js';

/** A cursor, with the state that the functions of the grammar share: the dialect, and what has been declared so far. */
export class Parser extends Cursor {
  readonly declaredPrefixes = new Set<string>();
  readonly undeclaredPrefixes = new Set<string>();
  readonly variableNames = new Set<string>();
  version: string | undefined;
  /** The block that each blank node label belongs to. */
  readonly labelOwners = new Map<string, object>();
  /** Counts the aggregates of the current query. Absent where none may stand. */
  aggregates: { count: number } | undefined;
  /** Collects the variables and IRIs of a SERVICE group, while one is being read. */
  serviceMentions: (Variable | Name)[] | undefined;

  constructor(
    text: string,
    readonly dialect: Dialect,
    limits: CursorLimits,
  ) {
    super(text, limits);
  }

  /** A SERVICE group is sent to another endpoint as it is written, and so is SPARQL in both dialects. */
  get allowsKgsql(): boolean {
    return this.dialect === 'kgsql' && !this.serviceMentions;
  }

  expect(symbol: string, hint?: string): Token {
    if (!this.at(symbol)) throw this.unexpected([/\w/.test(symbol) ? symbol : `"${symbol}"`], hint);
    return this.advance();
  }

  /** The error for a current token that is none of the expected things. */
  unexpected(expected: readonly string[], hint?: string): KgsqlError {
    const choices = expected.length > 1 ? `${expected.slice(0, -1).join(', ')} or ${expected.at(-1)}` : expected[0];
    return errorAt(this.text, this.token.kind === 'end' ? this.end : this.token.start, {
      message: `Expected ${choices}, but found ${describeToken(this.token, this.text)}.`,
      hint: hintFor(this, expected, hint),
      details: { expected },
    });
  }

  /** The error for something that fits the grammar but breaks another rule. */
  error(at: Span, message: string, hint?: string): KgsqlError {
    return errorAt(this.text, at.start, { message, hint });
  }

  /**
   * Rejects a construct that starts at the current token, where only SPARQL may stand. `inSparql` says how to write it
   * in SPARQL. Give it wherever the same text would fail, or mean something else, in KGSQL.
   */
  requireKgsql(construct: string, inSparql?: string): void {
    if (this.allowsKgsql) return;
    const hint = this.serviceMentions
      ? `The pattern of a SERVICE is sent to a SPARQL endpoint, so it must be SPARQL. ${inSparql ?? ''}`.trimEnd()
      : (inSparql ?? `This command is read in the SPARQL dialect. ${USE_KGSQL}`);
    throw this.error(this.token, `${construct} is KGSQL, not SPARQL.`, hint);
  }

  withAggregates<T>(aggregates: Parser['aggregates'], parse: () => T): T {
    const outside = this.aggregates;
    this.aggregates = aggregates;
    const result = parse();
    this.aggregates = outside;
    return result;
  }
}
