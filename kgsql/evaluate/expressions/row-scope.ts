import type { Budget } from '../../../core/runtime/budget.js';
import { newBlankNodeScope } from '../../../core/terms/term.js';
import { isResourceId, Tag, type TermId, tagOf, UNBOUND } from '../../../core/terms/term-id.js';
import type { Algebra, Operand } from '../../algebra/algebra.js';
import type { Dialect } from '../../dialect.js';
import type { Evaluator, Scope } from '../../functions/compile.js';
import { booleanValue } from '../../functions/value.js';
import { type Batch, type Register, unitBatch } from '../batch.js';
import type { Context } from '../context.js';
import type { Environment } from '../environment.js';
import { type Existence, Found } from '../joins/nested.js';

/** The most rows that are evaluated between two checks of the time. Slow rows are checked one by one. */
const MAX_RUN_LENGTH = 32;

/** Lets compiled expressions read the rows of one batch after another. */
export class RowScope implements Scope {
  readonly dialect: Dialect;
  readonly now: Date;
  readonly budget: Budget;
  readonly sharesThread = true;
  readonly #context: Context;
  #batch = unitBatch();
  readonly #tests = new Map<Algebra, { readonly run: Existence; found: Uint8Array }>();

  constructor(
    private readonly environment: Environment,
    private readonly instantiateTest: (pattern: Algebra) => Existence,
  ) {
    const { context } = environment;
    this.#context = context;
    this.dialect = context.dialect;
    this.now = context.now;
    this.budget = context.budget;
  }

  /** Makes the batch the current one, and calls `work` with chunks of its rows, pausing between them. */
  async inChunks(batch: Batch, work: (start: number, end: number) => void): Promise<void> {
    for (const test of this.#tests.values()) test.found = await test.run(batch);
    this.#batch = batch;
    for (let start = 0, length = 4; start < batch.size; ) {
      const end = Math.min(batch.size, start + length);
      const before = performance.now();
      work(start, end);
      start = end;
      length = performance.now() - before > 1 ? 1 : Math.min(MAX_RUN_LENGTH, length * 4);
      if (this.budget.shouldPause()) await this.budget.pause();
    }
  }

  registerOf(name: string): Register {
    return this.environment.registerOf(name);
  }

  variable(name: string): Evaluator {
    const register = this.registerOf(name);
    return (row) => this.#context.valueOfId(this.#batch.columns[register]?.[row] ?? UNBOUND);
  }

  exists(pattern: Algebra): Evaluator {
    const test = this.#tests.get(pattern) ?? { run: this.instantiateTest(pattern), found: new Uint8Array(0) };
    this.#tests.set(pattern, test);
    return (row) => (test.found[row] === Found.undefined ? undefined : booleanValue(test.found[row] === Found.yes));
  }

  blankNodeScope(row: number): string {
    this.#batch.blankNodeScope ??= newBlankNodeScope();
    return `${this.#batch.blankNodeScope}r${row}x`;
  }

  identity(left: Operand, right: Operand): (row: number) => boolean | undefined {
    const leftId = this.#idReader(left);
    const rightId = this.#idReader(right);
    return (row) => {
      const a = leftId(row);
      const b = rightId(row);
      if (a === UNBOUND || b === UNBOUND) return undefined;
      const areIntegers = tagOf(a) === Tag.integer && tagOf(b) === Tag.integer;
      return areIntegers || isResourceId(a) || isResourceId(b) ? a === b : undefined;
    };
  }

  #idReader(operand: Operand): (row: number) => TermId {
    if (operand.kind === 'constant') {
      const id = this.#context.source.terms.idOf(operand.term);
      return () => id;
    }
    const register = this.registerOf(operand.name);
    return (row) => this.#batch.columns[register]?.[row] ?? UNBOUND;
  }
}
