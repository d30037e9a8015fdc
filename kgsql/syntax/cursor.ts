import type { Limits } from '../../core/runtime/limits.js';
import { Lexer, type Token } from './lexer.js';
import { limitExceededAt } from './location.js';
import { MemoryCounter } from './memory-counter.js';

/** Each operator in a chain such as `1 + 1 + 1` adds 1 to the depth of the tree. A pair of brackets adds this much. */
const LINKS_PER_LEVEL = 4;
/** About what a token adds to the syntax tree. */
const BYTES_PER_TOKEN = 112;

export type CursorLimits = Pick<Limits, 'maxNesting' | 'maxMemory'>;

/** A place in a text's tokens. It also bounds the size and the depth of the tree that is built from them. */
export class Cursor {
  token: Token;
  /** The last token that was consumed. */
  previous: Token | undefined;

  private readonly lexer: Lexer;
  private readonly memory: MemoryCounter;
  /** The tokens after `token` that were looked at, from `nextAhead` on. */
  private ahead: Token[] = [];
  private nextAhead = 0;
  private depth = 0;
  /** The depth of the deepest node in the subtree that is being built. */
  private deepest = 0;

  constructor(
    readonly text: string,
    private readonly limits: CursorLimits,
  ) {
    this.lexer = new Lexer(text);
    this.memory = new MemoryCounter(text, limits.maxMemory);
    this.token = this.read();
  }

  /** Where the last consumed token ends. */
  get end(): number {
    return this.previous?.end ?? 0;
  }

  peek(distance: number): Token {
    if (distance === 0) return this.token;
    while (this.ahead.length < this.nextAhead + distance) this.ahead.push(this.read());
    return this.ahead[this.nextAhead + distance - 1];
  }

  advance(): Token {
    this.previous = this.token;
    this.token = this.nextAhead < this.ahead.length ? this.ahead[this.nextAhead++] : this.read();
    if (this.nextAhead > 0 && this.nextAhead === this.ahead.length) {
      this.ahead = [];
      this.nextAhead = 0;
    }
    return this.previous;
  }

  at(symbol: string): boolean {
    return this.token.symbol === symbol;
  }

  accept(symbol: string): boolean {
    if (!this.at(symbol)) return false;
    this.advance();
    return true;
  }

  /** Parses what stands in a pair of brackets. */
  nested<T>(parse: () => T): T {
    this.depth += LINKS_PER_LEVEL;
    const result = this.subtree(parse);
    this.depth -= LINKS_PER_LEVEL;
    return result;
  }

  /** Parses a subtree, and measures its depth separately from that of its siblings. */
  subtree<T>(parse: () => T): T {
    const outside = this.deepest;
    this.reach(this.depth);
    const result = parse();
    this.deepest = Math.max(outside, this.deepest);
    return result;
  }

  /** Adds a level of depth, for a new node that takes the subtree parsed so far as its child. */
  chain(offset: number = this.token.start): void {
    this.reach(this.deepest + 1, offset);
  }

  private reach(depth: number, offset: number = this.token.start): void {
    const { maxNesting } = this.limits;
    if (depth > maxNesting * LINKS_PER_LEVEL) throw limitExceededAt(this.text, offset, 'maxNesting', maxNesting);
    this.deepest = depth;
  }

  private read(): Token {
    const token = this.lexer.next();
    this.memory.charge(BYTES_PER_TOKEN, token);
    return token;
  }
}
