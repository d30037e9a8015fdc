import type moo from 'moo';
import type { KgsqlError } from '../../core/runtime/errors.js';
import type { Span } from './ast/terms.js';
import { characterOf, STRING_ESCAPE } from './escapes.js';
import { errorAt } from './location.js';
import { scan } from './tokens.js';

export type TokenKind =
  | 'word'
  | 'punctuation'
  | 'variable'
  | 'iri'
  | 'prefixedName'
  | 'blankLabel'
  | 'string'
  | 'languageTag'
  | 'integer'
  | 'decimal'
  | 'double'
  | 'invalid'
  | 'end';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** As written, except that a string comes without its quotes and escapes. */
  readonly text: string;
  /** What the grammar matches: punctuation as it is, a word in upper case, and nothing for other tokens. */
  readonly symbol: string;
}

/** Gives a text's tokens one at a time, and then `end` for ever. */
export class Lexer {
  private readonly scanner: moo.Lexer;

  constructor(private readonly text: string) {
    if (!text.isWellFormed()) {
      throw errorAt(text, text.search(/\p{Surrogate}/u), { message: 'Half of a surrogate pair is no character.' });
    }
    this.scanner = scan(text);
  }

  next(): Token {
    let match = this.scanner.next();
    while (match?.type === 'space') match = this.scanner.next();
    if (!match) return { kind: 'end', text: '', symbol: '', start: this.text.length, end: this.text.length };
    if (match.type === 'openingQuote') return this.restOfString(match);
    const { text, offset: start } = match;
    const kind = match.type as TokenKind;
    const symbol = kind === 'punctuation' ? text : kind === 'word' ? text.toUpperCase() : '';
    return { kind, text: kind === 'string' ? text.slice(1, -1) : text, symbol, start, end: start + text.length };
  }

  private restOfString(opening: moo.Token): Token {
    const pieces: string[] = [];
    for (let piece = this.scanner.next(); piece; piece = this.scanner.next()) {
      if (piece.type === 'closingQuote') {
        const end = piece.offset + piece.text.length;
        return { kind: 'string', text: pieces.join(''), symbol: '', start: opening.offset, end };
      }
      if (piece.type === 'piece') pieces.push(this.unescaped(piece));
      else throw piece.text === '\\' ? this.badEscape(piece) : this.unclosed(opening);
    }
    throw this.unclosed(opening);
  }

  private unescaped({ text, offset }: moo.Token): string {
    return text.replace(STRING_ESCAPE, (sequence, index: number) => {
      const character = characterOf(sequence);
      if (character !== undefined) return character;
      throw errorAt(this.text, offset + index, {
        message: `${sequence} is not a Unicode character.`,
        hint: 'Write a character beyond U+FFFF as itself or as one escape, such as \\U0001F600.',
      });
    });
  }

  private badEscape({ offset }: moo.Token): KgsqlError {
    return errorAt(this.text, offset, {
      message: 'This is not an escape.',
      hint: 'A backslash is written \\\\. The other escapes are \\t \\b \\n \\r \\f \\" \\\' \\uXXXX and \\UXXXXXXXX.',
    });
  }

  private unclosed({ text: quotes, offset }: moo.Token): KgsqlError {
    const isLong = quotes.length > 1;
    return errorAt(this.text, offset, {
      message: `This string is not closed: expected ${quotes} before the end of the ${isLong ? 'text' : 'line'}.`,
      hint: isLong ? undefined : `A string of several lines goes between ${quotes.repeat(3)}.`,
      details: { expected: [quotes] },
    });
  }
}
