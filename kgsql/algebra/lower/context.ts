import type { KgsqlError } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import type { Term } from '../../../core/terms/term.js';
import type { ParsedCommand } from '../../syntax/ast/commands.js';
import type { Span, TermNode, Value, Variable as VariableNode } from '../../syntax/ast/terms.js';
import { errorAt, limitExceededAt, truncate } from '../../syntax/location.js';
import { MemoryCounter } from '../../syntax/memory-counter.js';
import { Names } from '../../syntax/names.js';
import type { Operand, Variable } from '../algebra.js';
import { constant, variable } from '../build.js';

/** About what a term adds to the algebra, apart from its characters. */
const BYTES_PER_TERM = 32;
/** For the limit `maxPatterns`, this many terms and operators count as one pattern. */
const PARTS_PER_PATTERN = 16;

export interface LoweringOptions {
  /** The prefixes that the store declares. */
  readonly prefixes: ReadonlyMap<string, string>;
  readonly parameters: ReadonlyMap<string, Term>;
  readonly baseIri?: string | undefined;
  /** Bounds the size of the algebra, in bytes. */
  readonly maxMemory?: number | undefined;
  /** Bounds the terms and operators of a query or an operation, because the planner cannot pause. */
  readonly maxPatterns?: number | undefined;
}

/** The state for lowering one command, that is, for turning its syntax tree into algebra. */
export class Context {
  readonly memory: MemoryCounter;
  readonly names: Names;
  readonly parameters: ReadonlyMap<string, Term>;
  /** The parameters that a SERVICE has turned back into variables. */
  readonly serviceParameters = new Set<string>();
  /** The variables that an UNNEST reads, until a group is found to bind them. See `unnest.ts`. */
  readonly lateralReads: VariableNode[] = [];
  /** The members of each union `:p|:q`, by the hidden variable that takes them. */
  readonly choices = new Map<string, readonly Term[]>();

  private readonly blankLabels = new Map<string, Variable>();
  private readonly maxPatterns: number;
  private hiddenCount = 0;
  private parts = 0;
  private isInData = false;

  constructor(
    readonly command: ParsedCommand,
    options: LoweringOptions,
  ) {
    this.memory = new MemoryCounter(command.text, options.maxMemory ?? DEFAULT_LIMITS.maxMemory);
    this.names = new Names(command.text, options.prefixes, this.memory, options.baseIri);
    this.parameters = options.parameters;
    this.maxPatterns = options.maxPatterns ?? Number.POSITIVE_INFINITY;
  }

  /** Counts terms or operators towards `maxPatterns`, and throws once there are too many. */
  count(at: Span, parts = 1): void {
    this.parts += parts;
    if (this.parts <= this.maxPatterns * PARTS_PER_PATTERN) return;
    throw limitExceededAt(this.command.text, at.start, 'maxPatterns', this.maxPatterns);
  }

  countUnlessData(at: Span, parts = 1): void {
    if (!this.isInData) this.count(at, parts);
  }

  /** Resets the count, because each operation of an update is planned separately. */
  startOperation(): void {
    this.parts = 0;
  }

  /** Lowers VALUES rows or an update's template, whose constants do not count towards `maxPatterns`. */
  asData<T>(lower: () => T): T {
    this.isInData = true;
    const data = lower();
    this.isInData = false;
    return data;
  }

  /** A new variable that no user can write or select. */
  hidden(): Variable {
    return variable(`#${++this.hiddenCount}`);
  }

  term(value: Value): Term {
    this.memory.charge(BYTES_PER_TERM, value);
    this.countUnlessData(value);
    return this.names.term(value);
  }

  /** A parameter becomes its value. */
  variable(name: string): Operand {
    const value = this.parameters.get(name);
    return value === undefined ? variable(name) : constant(value);
  }

  /** A blank node becomes a hidden variable. */
  operand(node: TermNode): Operand {
    if (node.kind !== 'variable' && node.kind !== 'blankLabel') return constant(this.term(node));
    if (!this.isInData || (node.kind === 'variable' && !this.parameters.has(node.name))) this.count(node);
    if (node.kind === 'variable') return this.variable(node.name);
    const hidden = this.blankLabels.get(node.label) ?? this.hidden();
    this.blankLabels.set(node.label, hidden);
    return hidden;
  }

  /** The name that BIND or AS gives a value to. */
  assigned(target: VariableNode): string {
    if (!this.parameters.has(target.name)) return target.name;
    throw this.badInput(target, `?${truncate(target.name)} is a parameter, so the command cannot give it a value.`);
  }

  syntaxError(at: Span, message: string, hint?: string): KgsqlError {
    return errorAt(this.command.text, at.start, { message, hint });
  }

  badInput(at: Span, message: string, hint?: string): KgsqlError {
    return errorAt(this.command.text, at.start, { code: 'BAD_INPUT', message, hint });
  }
}
