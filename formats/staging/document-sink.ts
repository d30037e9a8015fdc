import type { Budget } from '../../core/runtime/budget.js';
import { hasCode, KgsqlError } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { isValidIri, type Term } from '../../core/terms/term.js';
import { AnonymousReifiers } from './anonymous-reifiers.js';
import type { BlankNodeScope } from './blank-node-scopes.js';
import type { ClassicReifications } from './classic-reification.js';
import { IllTypedLiterals } from './ill-typed-literals.js';
import type { HeaderFile, Staging } from './staging.js';
import type { SpooledStatements } from './statement-spool.js';

interface SinkSettings {
  readonly budget: Budget;
  /** Where the document's default graph goes. */
  readonly graph?: Term | undefined;
  readonly storedPrefixes?: ReadonlyMap<string, string> | undefined;
  /** With it, a bad line is handed over and the reading goes on. */
  readonly onInvalid?: ((error: KgsqlError) => void) | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
  readonly classicReifications?: ClassicReifications | undefined;
  readonly mergeReifiers?: boolean | undefined;
}

/** All that another thread needs to know, to spool a document's triples as its sink would. */
export interface DocumentPlace {
  readonly source: number;
  /** The number of its blank nodes' scope. */
  readonly scope: number;
  readonly defaultGraph: Term | null;
}

/** The IRIs of a document may expand to this many characters, plus a thousand for each character in it. */
const FREE_EXPANSION = 2 ** 26;
const AMPLIFICATION = 1000;
const PREFIX_NAME = /^(?:\p{L}(?:[\p{L}\p{M}\p{N}_.·-]*[\p{L}\p{M}\p{N}_·-])?)?$/u;

/** Receives the statements, warnings and errors of the reader of one document. */
export class DocumentSink {
  readonly blankNodes: BlankNodeScope;
  /** The sheet of a workbook that is being read, for messages. */
  sheet: string | undefined;
  readonly #defaultGraph: Term | null;
  readonly anonymousReifiers: AnonymousReifiers;
  #expansionLeft = FREE_EXPANSION;
  readonly #illTyped = new IllTypedLiterals();
  readonly #warned = new Set<string>();

  constructor(
    readonly name: string,
    private readonly staging: Staging,
    private readonly settings: SinkSettings,
  ) {
    this.blankNodes = staging.scopes.open();
    this.#defaultGraph = settings.graph ?? null;
    this.anonymousReifiers = new AnonymousReifiers(
      this.blankNodes,
      this.#defaultGraph,
      settings.mergeReifiers ?? false,
    );
  }

  get budget(): Budget {
    return this.settings.budget;
  }

  /** Those of the whole import so far, in order. */
  get headerFiles(): HeaderFile[] {
    return this.staging.headerFiles;
  }

  get skipsInvalid(): boolean {
    return this.settings.onInvalid !== undefined;
  }

  get collapsesReification(): boolean {
    return this.settings.classicReifications !== undefined;
  }

  /** Absent if the sink has to see every triple. */
  get place(): DocumentPlace | undefined {
    if (this.collapsesReification) return undefined;
    return { source: this.staging.source, scope: this.blankNodes.number, defaultGraph: this.#defaultGraph };
  }

  /** Triples that have no ill-typed literal. */
  addSpooled(triples: SpooledStatements): void {
    this.staging.addSpooled(triples);
  }

  addTriple(subject: Term, predicate: Term, object: Term, graph: Term | null = null): void {
    this.#illTyped.check(predicate, object);
    const target = graph ?? this.#defaultGraph;
    if (this.settings.classicReifications?.take(subject, predicate, object, target, this.staging.source)) return;
    this.staging.addTriple(subject, predicate, object, target);
  }

  addStatement(id: Term, subject: Term, predicate: Term, object: Term, graph: Term | null = null): void {
    this.#illTyped.check(predicate, object);
    this.staging.addStatement(id, subject, predicate, object, graph ?? this.#defaultGraph);
  }

  addReifier(id: Term, subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    this.staging.addReifier(id, subject, predicate, object, graph ?? this.#defaultGraph);
  }

  /** A prefix that no query could use is left out. */
  declarePrefix(name: string, namespace: string): void {
    const isUsable = PREFIX_NAME.test(name) && isValidIri(namespace) && namespace.isWellFormed();
    if (isUsable && !this.staging.prefixes.has(name)) this.staging.prefixes.set(name, namespace);
  }

  /** What a prefix will mean once the import is stored. */
  namespaceOf(prefix: string): string | undefined {
    return this.settings.storedPrefixes?.get(prefix) ?? this.staging.prefixes.get(prefix);
  }

  checkNesting(depth: number): void {
    const { maxNesting } = this.budget.limits;
    if (depth > maxNesting) throw limitExceeded('maxNesting', maxNesting);
  }

  noteInput(characters: number): void {
    this.#expansionLeft += characters * AMPLIFICATION;
  }

  /** With a huge prefix or base, a small document could expand to gigabytes of IRIs. */
  noteExpansion(characters: number): void {
    this.#expansionLeft -= characters;
    if (this.#expansionLeft >= 0) return;
    throw new KgsqlError(
      'LIMIT_EXCEEDED',
      `The IRIs are over ${AMPLIFICATION} times as long as the text that they are written in.`,
    );
  }

  /** Notes a node that the document refers to and should be described elsewhere, to be looked for at the end. */
  expectNode(node: Term, line: number): void {
    this.staging.expectedNodes.add(node, this.name, this.sheet, line);
  }

  warn(message: string, line?: number): void {
    this.settings.onWarning?.(`${placeOf(this.name, line, this.sheet)}: ${message}`);
  }

  /** For what may be true of many lines of the document, or of a sheet. Only the first is named. */
  warnOnce(message: string, line?: number): void {
    const key = `${this.sheet} ${message}`;
    if (!this.#warned.has(key)) this.warn(message, line);
    this.#warned.add(key);
  }

  /** Gives the warnings that sum up the whole document. */
  finish(): void {
    const { warning } = this.#illTyped;
    if (warning) this.warn(warning);
    const { repeats } = this.anonymousReifiers;
    if (repeats > 0) {
      this.warn(
        `${repeats.toLocaleString('en')} of the << >> or {| |} repeat a triple, and each makes a separate edge, as RDF 1.2 ` +
          'says. For one edge with all the annotations, as in the older RDF-star, use --merge-reifiers.',
      );
    }
  }

  /** Reports a fault after which the reader can go on: it is thrown, unless bad lines are being skipped. */
  reject(error: unknown, line: number): void {
    const located = this.locate(error, line);
    const isSkippable = hasCode(located, 'BAD_INPUT') || hasCode(located, 'SYNTAX_ERROR');
    if (!isSkippable || !this.settings.onInvalid) throw located;
    this.settings.onInvalid(located);
  }

  /** Runs the work for one line, and rejects the line if that fails. */
  attempt<Result>(line: number, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.reject(error, line);
      return undefined;
    }
  }

  locate(error: unknown, line?: number): unknown {
    return locate(error, this.name, line, this.sheet);
  }
}

/** Puts the file and the line before the message of an error that a document caused. */
export function locate(error: unknown, file: string, line?: number, sheet?: string): unknown {
  if (!(error instanceof KgsqlError) || 'file' in error.details) return error;
  if (error.code === 'TIMEOUT' || error.code === 'CANCELLED') return error;
  const details = { ...error.details, file, ...(line === undefined ? {} : { line }) };
  return new KgsqlError(error.code, `${placeOf(file, line, sheet)}: ${error.message}`, details, { cause: error.cause });
}

export function placeOf(file: string, line: number | undefined, sheet: string | undefined): string {
  if (sheet !== undefined) return `${file}, sheet ${sheet}${line === undefined ? '' : `, row ${line}`}`;
  return line === undefined ? file : `${file}, line ${line}`;
}

/** A syntax error whose cause may come from a library and quote the file, so it is made one short, printable line. */
export function syntaxError(cause: string): KgsqlError {
  const printable = cause
    .slice(0, 300)
    .toWellFormed()
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
  const sentence = printable.charAt(0).toUpperCase() + printable.slice(1);
  return new KgsqlError('SYNTAX_ERROR', /[.?]$/.test(sentence) ? sentence : `${sentence}.`);
}
