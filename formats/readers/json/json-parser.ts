import { excerpt } from '../../checked-terms.js';
import { type DocumentSink, syntaxError } from '../../staging/document-sink.js';

export type ScalarKind = 'string' | 'number' | 'boolean' | 'null';

/** Receives each JSON value as it ends, innermost first, so that no document has to be held in memory. */
export interface JsonBuilder<Value> {
  /** Whether `NaN` and `Infinity` are numbers, as Python writes them, though JSON has none. */
  readonly takesNonFinite?: boolean;
  /** A number's text is as written, with all its digits. */
  scalar(kind: ScalarKind, text: string, line: number): Value;
  /** `key` is that of the member which the container is the value of, and `depth` is 0 at the top. */
  open(kind: 'object' | 'array', depth: number, key: string | undefined, line: number): Container<Value>;
  document(value: Value, line: number): void;
}

export interface Container<Value> {
  /** An array's items have the empty key. `line` is where the value began. */
  add(value: Value, key: string, line: number): void;
  close(): Value;
}

interface Frame<Value> {
  readonly container: Container<Value>;
  readonly closer: '}' | ']';
  readonly line: number;
  key: string | undefined;
}

type Expectation = 'value' | 'valueOrEnd' | 'key' | 'keyOrEnd' | 'colon' | 'commaOrEnd';

const WORD = /[^\s"[\]{},:]*/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const NON_FINITE = /^(?:NaN|-?Infinity)$/;
const KEYWORDS: Readonly<Record<string, ScalarKind>> = { true: 'boolean', false: 'boolean', null: 'null' };

/** Streams any number of JSON values, and unlike the libraries knows the line of each value and of each fault. */
export class JsonParser<Value> {
  readonly #frames: Frame<Value>[] = [];
  #expected: Expectation = 'value';
  #unread = '';
  /** While a token is unfinished, parsing is retried only when the waiting text has doubled, to stay linear. */
  #retryLength = 0;

  constructor(
    private readonly builder: JsonBuilder<Value>,
    private readonly sink: Pick<DocumentSink, 'locate' | 'checkNesting'>,
    private line = 1,
  ) {}

  write(text: string): void {
    this.#unread += text;
    if (this.#unread.length >= this.#retryLength) this.#read(false);
  }

  end(): void {
    this.#read(true);
    const open = this.#frames.at(-1);
    if (open)
      throw this.sink.locate(syntaxError(`The JSON ends before the ${open.closer} that closes this`), open.line);
  }

  #read(isLast: boolean): void {
    const text = this.#unread;
    let position = 0;
    try {
      while (position < text.length) {
        const end = this.#token(text, position, isLast);
        if (end === undefined) break;
        position = end;
      }
    } catch (error) {
      throw this.sink.locate(error, this.line);
    }
    this.#unread = text.slice(position);
    this.#retryLength = this.#unread.length * 2;
  }

  /** Returns where the token ends, or nothing if it may go on in the next piece. */
  #token(text: string, start: number, isLast: boolean): number | undefined {
    const mark = text[start];
    if (mark === '"') return this.#string(text, start, isLast);
    if (mark === '\r' && start + 1 === text.length && !isLast) return undefined;
    if (mark === '\n' || (mark === '\r' && text[start + 1] !== '\n')) this.line++;
    else if ('[]{},:'.includes(mark)) this.#punctuation(mark);
    else if (!' \t\r'.includes(mark)) return this.#word(text, start, isLast);
    return start + 1;
  }

  #string(text: string, start: number, isLast: boolean): number | undefined {
    let end = start + 1;
    while (end < text.length && text[end] !== '"' && text[end] !== '\n') end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length && !isLast) return undefined;
    const value = stringOf(text.slice(start, end + 1));
    if (this.#expected === 'key' || this.#expected === 'keyOrEnd') {
      this.#frames[this.#frames.length - 1].key = value;
      this.#expected = 'colon';
    } else {
      this.#scalar('string', value);
    }
    return end + 1;
  }

  #word(text: string, start: number, isLast: boolean): number | undefined {
    WORD.lastIndex = start;
    const word = WORD.exec(text)?.[0] || text[start];
    if (start + word.length === text.length && !isLast) return undefined;
    if (Object.hasOwn(KEYWORDS, word)) this.#scalar(KEYWORDS[word], word);
    else if (NUMBER.test(word) || (this.builder.takesNonFinite && NON_FINITE.test(word))) this.#scalar('number', word);
    else throw this.#unexpected(word);
    return start + word.length;
  }

  #scalar(kind: ScalarKind, text: string): void {
    if (!this.#expected.startsWith('value')) throw this.#unexpected(text);
    this.#complete(this.builder.scalar(kind, text, this.line), this.line);
  }

  #punctuation(mark: string): void {
    const frame = this.#frames.at(-1);
    if ((mark === '{' || mark === '[') && this.#expected.startsWith('value')) {
      this.sink.checkNesting(this.#frames.length + 1);
      const container = this.builder.open(
        mark === '{' ? 'object' : 'array',
        this.#frames.length,
        frame?.key,
        this.line,
      );
      this.#frames.push({ container, closer: mark === '{' ? '}' : ']', line: this.line, key: undefined });
      this.#expected = mark === '{' ? 'keyOrEnd' : 'valueOrEnd';
    } else if (mark === frame?.closer && this.#expected.endsWith('OrEnd')) {
      this.#frames.pop();
      this.#complete(frame.container.close(), frame.line);
    } else if (mark === ',' && this.#expected === 'commaOrEnd') {
      this.#expected = frame?.closer === '}' ? 'key' : 'value';
    } else if (mark === ':' && this.#expected === 'colon') {
      this.#expected = 'value';
    } else {
      throw this.#unexpected(mark);
    }
  }

  #complete(value: Value, line: number): void {
    const frame = this.#frames.at(-1);
    this.#expected = frame ? 'commaOrEnd' : 'value';
    if (frame) frame.container.add(value, frame.key ?? '', line);
    else this.builder.document(value, line);
  }

  #unexpected(found: string): Error {
    const wanted = this.#expected.replace('OrEnd', '').replace('key', 'key in double quotes');
    const orEnd = this.#expected.endsWith('OrEnd') ? ` or ${this.#frames.at(-1)?.closer}` : '';
    return syntaxError(`Expected a ${wanted}${orEnd} in the JSON, but found ${excerpt(found)}`);
  }
}

function stringOf(source: string): string {
  try {
    return JSON.parse(source);
  } catch {
    throw syntaxError(
      `The JSON string ${excerpt(source.slice(1))} is not closed, or has a bad escape or a control character`,
    );
  }
}
