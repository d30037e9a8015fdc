import type { Term } from '../../../core/terms/term.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { BLANK_NODE, type FastTerms, IRI, LANGUAGE, NUMBER, PREFIXED_NAME, STRING } from './fast-terms.js';
import { addRdfReifier, addRdfTriple, type ParsedNode } from './rdfjs.js';

const NAME = `${PREFIXED_NAME}|${IRI}`;
const LITERAL = `${STRING}(?:${LANGUAGE}|\\^\\^(?:${NAME}))?|${NUMBER}|true|false`;
const WORD_END = '(?=\\.?[ \\t\\r\\n,;\\]])';
const NODE = new RegExp(`(?:${NAME}|${BLANK_NODE})${WORD_END}`, 'y');
const VERB = new RegExp(`(?:${NAME}|a)(?=[ \\t\\r\\n])`, 'y');
const OBJECT = new RegExp(`(?:${NAME}|${BLANK_NODE}|${LITERAL})${WORD_END}`, 'y');
const COMMENT = /#[^\r\n]*/y;
const MAX_DEPTH = 16;

interface Triple {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
  /** If set, this entry only gives the triple a reifier. An earlier entry states it. */
  readonly reifier: Term | undefined;
  readonly isAnonymous?: boolean;
  readonly line: number;
}

/**
 * A fast path for Turtle statements that are written in the simple forms. It gives the same triples, lines and blank nodes
 * as N3, and reports no errors: it stops before any statement that it is not sure of, which N3 then gets. It makes
 * reading about 1.8 times as fast, by `npm run bench -- --only formats`.
 */
export class FastTurtle {
  /** The line at which the reading stopped. */
  line = 0;
  /** The line of the last dot that it read, if any. */
  lastDotLine: number | undefined;

  #text = '';
  #position = 0;
  #triples: Triple[] = [];
  #freshNodes = 0;
  readonly #maxDepth: number;

  constructor(
    private readonly sink: DocumentSink,
    private readonly terms: FastTerms,
  ) {
    this.#maxDepth = Math.min(MAX_DEPTH, sink.budget.limits.maxNesting);
  }

  /** Reads from between two statements of well-formed text, and gives the position at which it stopped. */
  read(text: string, position: number, line: number, graph: ParsedNode | undefined): number {
    this.#text = text;
    this.#position = position;
    this.line = line;
    this.lastDotLine = undefined;
    for (;;) {
      this.#skipSpace();
      const start = this.#position;
      const startLine = this.line;
      this.#triples = [];
      this.#freshNodes = 0;
      if (!this.#statement()) {
        this.sink.blankNodes.takeBack(this.#freshNodes);
        this.line = startLine;
        return start;
      }
      this.lastDotLine = this.line;
      for (const triple of this.#triples) this.#add(triple, graph);
    }
  }

  #add({ subject, predicate, object, reifier, isAnonymous, line }: Triple, graph: ParsedNode | undefined): void {
    try {
      if (isAnonymous) this.sink.anonymousReifiers.note(subject, predicate, object, graph?.term ?? null);
      if (reifier === undefined) addRdfTriple(this.sink, subject, predicate, object, graph?.term ?? null);
      else addRdfReifier(this.sink, reifier, subject, predicate, object, graph?.term ?? null);
    } catch (error) {
      this.sink.reject(error, line);
    }
  }

  /** subject properties '.' */
  #statement(): boolean {
    const subject = this.#take('[') ? this.#bracketedNode(1) : this.#term(NODE);
    if (subject === undefined) return false;
    const isComplete = (this.#triples.length > 0 && this.#isAt('.')) || this.#properties(subject, 0);
    return isComplete && this.#isAt('.') && this.#text.charCodeAt(++this.#position) <= 0x20;
  }

  /** verb objects (';' verb objects)* ';'? */
  #properties(subject: Term, depth: number): boolean {
    if (depth > this.#maxDepth) return false;
    do {
      const predicate = this.#term(VERB);
      if (predicate === undefined) return false;
      do {
        const object = this.#take('[') ? this.#bracketedNode(depth + 1) : this.#term(OBJECT);
        if (object === undefined) return false;
        this.#triples.push({ subject, predicate, object, reifier: undefined, line: this.line });
        while (this.#isAt('~') || this.#isAt('{'))
          if (!this.#annotation(subject, predicate, object, depth)) return false;
      } while (this.#take(','));
    } while (this.#take(';') && !this.#isAt('.') && !this.#isAt(']'));
    return true;
  }

  /** properties? ']' */
  #bracketedNode(depth: number): Term | undefined {
    const node = this.#freshNode();
    const isRead = this.#isAt(']') ? depth <= this.#maxDepth : this.#properties(node, depth);
    return isRead && this.#take(']') ? node : undefined;
  }

  /** '~' node, or '{|' properties '|}', or both */
  #annotation(subject: Term, predicate: Term, object: Term, depth: number): boolean {
    const isAnonymous = !this.#take('~');
    if (isAnonymous && this.sink.anonymousReifiers.areMerged) return false;
    const reifier = isAnonymous ? this.#freshNode() : this.#term(NODE);
    if (reifier === undefined) return false;
    this.#triples.push({ subject, predicate, object, reifier, isAnonymous, line: this.line });
    return !this.#isAt('{') || (this.#takePair('{|') && this.#properties(reifier, depth + 1) && this.#takePair('|}'));
  }

  #freshNode(): Term {
    this.#freshNodes++;
    return this.sink.blankNodes.fresh();
  }

  #term(pattern: RegExp): Term | undefined {
    pattern.lastIndex = this.#position;
    if (!pattern.test(this.#text)) return undefined;
    const term = this.terms.termOf(this.#text.slice(this.#position, pattern.lastIndex));
    this.sink.noteExpansion(term?.length ?? 0);
    this.#position = pattern.lastIndex;
    this.#skipSpace();
    return term;
  }

  #isAt(mark: string): boolean {
    return this.#text[this.#position] === mark;
  }

  #take(mark: string): boolean {
    if (!this.#isAt(mark)) return false;
    this.#position++;
    this.#skipSpace();
    return true;
  }

  #takePair(marks: string): boolean {
    if (!this.#isAt(marks[0])) return false;
    this.#position++;
    return this.#take(marks[1]);
  }

  #skipSpace(): void {
    const text = this.#text;
    for (; this.#position < text.length; this.#position++) {
      const character = text[this.#position];
      if (character === '\n') this.line++;
      else if (character === '#') this.#skipComment();
      else if (character !== ' ' && character !== '\t' && (character !== '\r' || text[this.#position + 1] !== '\n'))
        return;
    }
  }

  /** Stops on the comment's last character. */
  #skipComment(): void {
    COMMENT.lastIndex = this.#position;
    COMMENT.test(this.#text);
    this.#position = COMMENT.lastIndex - 1;
  }
}
