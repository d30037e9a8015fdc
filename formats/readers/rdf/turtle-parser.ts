import { EventEmitter } from 'node:events';
import { Parser, type Token } from 'n3';
import type { KgsqlError } from '../../../core/runtime/errors.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { countLineBreaks } from '../../text/lines.js';
import { FastTerms } from './fast-terms.js';
import { FastTurtle } from './fast-turtle.js';
import { fromN3Error, type N3Error } from './n3-errors.js';
import { addQuad, declareRdfPrefix, type ParsedNode, type ParsedQuad, termFactory } from './rdfjs.js';

export interface Failure {
  readonly error: KgsqlError;
  readonly line: number;
  /** Where the statement that holds the fault begins. */
  readonly statementLine: number;
  /** The line of the `{` that was open, if any. */
  readonly graphLine: number | undefined;
}

const NESTING: ReadonlyMap<string, number> = new Map([
  ...['[', '(', '<<', '<<(', '{|'].map((type) => [type, 1] as const),
  ...[']', ')', '>>', ')>>', '|}'].map((type) => [type, -1] as const),
]);

const FINAL_DOT = /\.[ \t]*\r?\n/g;

/** Parses Turtle piece by piece. `FastTurtle` gets each statement first, and N3 gets those that it declines. After an error, it can resume at a later line. */
export class TurtleParser {
  failure: Failure | undefined;

  readonly #parser: Parser;
  readonly #fastTerms: FastTerms;
  readonly #fast: FastTurtle;
  readonly #prefixes = new Map<string, string>();
  #input = new EventEmitter();
  #held: [quad: ParsedQuad, line: number][] = [];
  /** What to add to N3's line numbers: it does not see the lines that are skipped or that `FastTurtle` reads. */
  #lineOffset = 0;
  /** The line that is read next. */
  #nextLine = 1;
  #lastToken: (Token & { readonly start?: number }) | undefined;
  #latestText = '';
  #isBetweenStatements = false;
  #line = 0;
  #previousLine = 0;
  #statementLine: number | undefined;
  #depth = 0;
  #lastNode: ParsedNode | undefined;
  #graph: { readonly name: ParsedNode | undefined; readonly line: number } | undefined;

  constructor(
    private readonly sink: DocumentSink,
    format: 'Turtle' | 'TriG',
    baseIri: string | undefined,
  ) {
    this.#fastTerms = new FastTerms(sink.blankNodes);
    this.#fast = new FastTurtle(sink, this.#fastTerms);
    const factory = termFactory(sink);
    const remember = <Node>(node: Node): Node => {
      this.#lastNode = node as ParsedNode;
      return node;
    };
    this.#parser = new Parser({
      format,
      baseIRI: baseIri,
      blankNodePrefix: '_:',
      factory: {
        ...factory,
        namedNode: (value) => remember(factory.namedNode(value)),
        blankNode: (label) => remember(factory.blankNode(label)),
      },
    });
    this.#start();
  }

  /** No text before this line will be needed again. */
  get settledLine(): number {
    return this.#statementLine ?? this.#line;
  }

  /** Takes whole lines. */
  write(text: string): void {
    const isWellFormed = text.isWellFormed();
    for (let position = 0; position < text.length && !this.failure; ) {
      if (this.#isBetweenStatements && isWellFormed) position = this.#readFast(text, position);
      if (position < text.length) position = this.#readToFinalDot(text, position);
    }
  }

  /** Takes text that may end anywhere but between a CR and its LF. */
  writePiece(text: string): void {
    this.#isBetweenStatements = false;
    this.#latestText = text;
    this.#send('data', text);
    this.#nextLine += countLineBreaks(text);
  }

  end(): void {
    this.#send('end');
  }

  /** Drops the statement that failed. What is written next is the given line, with the prefixes and base so far. */
  resumeAt(line: number, isInGraph: boolean): void {
    const graph = isInGraph ? this.#graph : undefined;
    const declarations = [...this.#prefixes].map(([name, namespace]) => `PREFIX ${name}: <${namespace}> `);
    this.#lineOffset = line - 2;
    this.#nextLine = line - 1;
    this.#start();
    this.write(`${declarations.join('')}${graph ? '{' : ''}\n`);
    this.#graph = graph;
  }

  #readFast(text: string, start: number): number {
    const end = this.#fast.read(text, start, this.#nextLine, this.#graph?.name);
    this.#lineOffset += this.#fast.line - this.#nextLine;
    this.#nextLine = this.#fast.line;
    this.#line = this.#fast.lastDotLine ?? this.#line;
    return end;
  }

  /** Gives N3 the lines up to one that ends in a dot. Unless that is in a string or a comment, it ends a statement. */
  #readToFinalDot(text: string, start: number): number {
    FINAL_DOT.lastIndex = start;
    const dot = FINAL_DOT.exec(text)?.index;
    const end = dot === undefined ? text.length : FINAL_DOT.lastIndex;
    const lines = text.slice(start, end);
    this.writePiece(lines);
    this.#isBetweenStatements =
      dot !== undefined &&
      this.#lastToken?.type === '.' &&
      this.#line === this.#nextLine - 1 &&
      this.#lastToken.start === dot - start - (lines.lastIndexOf('\n', dot - start) + 1);
    return end;
  }

  #send(event: 'data' | 'end', text?: string): void {
    try {
      this.#input.emit(event, text);
    } catch (error) {
      // After reporting an error, N3 sometimes goes on and throws as well.
      if (!this.failure) throw error;
    }
  }

  #start(): void {
    this.failure = undefined;
    this.#graph = undefined;
    this.#depth = 0;
    this.#isBetweenStatements = false;
    this.#beginStatement();
    this.#input = new EventEmitter();
    const callbacks = {
      onToken: (token: Token) => this.#beforeToken(token),
      onTokenEnd: (token: Token) => this.#afterToken(token),
      onQuad: (error: Error | null, quad: unknown) => {
        if (error) this.#fail(error as N3Error);
        else if (quad) this.#take(quad as ParsedQuad);
      },
      onPrefix: (name: string, namespace: { value: string }) => {
        this.#prefixes.set(name, namespace.value);
        this.#fastTerms.declarePrefix(name, namespace.value);
        declareRdfPrefix(this.sink, name, namespace.value);
        this.#beginStatement();
      },
    };
    this.#parser.parse(this.#input, callbacks);
  }

  #beforeToken(token: Token): void {
    this.#lastToken = token;
    this.#previousLine = this.#line;
    this.#line = token.line + this.#lineOffset;
    this.#statementLine ??= this.#line;
    const step = NESTING.get(token.type);
    if (step === undefined) return;
    this.#depth += step;
    try {
      this.sink.checkNesting(this.#depth);
    } catch (error) {
      throw this.sink.locate(error, this.#line);
    }
  }

  #afterToken({ type }: Token): void {
    if (this.failure || (type !== '.' && type !== '{' && type !== '}')) return;
    for (const [quad, line] of this.#held) this.#add(quad, line);
    if (type !== '.') this.#graph = type === '{' ? { name: this.#lastNode, line: this.#line } : undefined;
    this.#beginStatement();
  }

  /** When errors are skipped, triples wait for the end of their statement. N3 forgets the graph's name when it resumes. */
  #take(quad: ParsedQuad): void {
    if (this.sink.skipsInvalid) this.#held.push([{ ...quad, graph: this.#graph?.name ?? quad.graph }, this.#line]);
    else this.#add(quad, this.#line);
  }

  #add(quad: ParsedQuad, line: number): void {
    this.sink.attempt(line, () => addQuad(this.sink, quad));
  }

  #beginStatement(): void {
    this.#held = [];
    this.#statementLine = undefined;
    this.#lastNode = undefined;
  }

  #fail(error: N3Error): void {
    const isAtEnd = /\beof\b/.test(error.message);
    const line = isAtEnd ? this.#previousLine : error.context.line + this.#lineOffset;
    const isUnfinished = error.message.startsWith('Expected punctuation') && this.#previousLine < line;
    this.failure ??= {
      error: fromN3Error(
        error,
        isUnfinished ? `. Is a dot missing at the end of line ${this.#previousLine}?` : '',
        this.#latestText,
      ),
      line,
      statementLine: Math.min(this.#statementLine ?? line, line),
      graphLine: this.#graph?.line,
    };
  }
}
