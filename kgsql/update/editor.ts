import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import {
  ABSENT,
  type NewStatement,
  type PackedStatements,
  SLOTS,
  type Statement,
  type StatementColumns,
} from '../../core/terms/statement.js';
import { lacksLanguage, type Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, UNBOUND } from '../../core/terms/term-id.js';
import type { Transaction } from '../../storage/store.js';
import type { Change, Counts, Outcome } from '../api.js';
import { describeTerm } from '../plan/describe.js';
import { planInsertion, SAME_GRAPH } from './insertion.js';
import { decodeStatements, inParts, NO_STATEMENTS, StatementBuilder } from './statement-builder.js';

export const NO_COUNTS: Counts = { inserted: 0, updated: 0, deleted: 0 };

const BYTES_PER_DECODED_STATEMENT = 200;
const STEPS_PER_CHECK = 1024;

/** Every change of a transaction passes through here, so that it is counted and, if anyone listens, recorded. */
export class Editor {
  constructor(
    readonly transaction: Transaction,
    readonly budget: Budget,
    private readonly journal: Change[] | undefined,
  ) {}

  async insert(drafts: readonly NewStatement[]): Promise<Outcome> {
    const builder = new StatementBuilder(this.budget);
    for (const { subject, predicate, object, graph, id } of drafts) {
      if (builder.size % STEPS_PER_CHECK === 0 && this.budget.shouldPause()) await this.budget.pause();
      checkLanguage(subject);
      checkLanguage(object);
      builder.push(
        this.#intern(subject),
        this.#intern(predicate),
        this.#intern(object),
        graph ? this.#intern(graph) : graph === undefined && id !== undefined ? SAME_GRAPH : DEFAULT_GRAPH,
        id === undefined ? UNBOUND : this.#intern(id),
      );
    }
    const { counts, written } = await this.insertColumns(builder);
    this.budget.reserve(written.id.length * BYTES_PER_DECODED_STATEMENT);
    return { ...counts, statements: await this.#decode(written) };
  }

  async insertPacked(chunks: AsyncIterable<PackedStatements> | Iterable<PackedStatements>): Promise<Counts> {
    const builder = new StatementBuilder(this.budget);
    for await (const { terms, indexes } of chunks) {
      // Shifted by one, so that ABSENT finds a zero: no id, and the default graph.
      const ids = new Float64Array(terms.length - ABSENT);
      for (let index = 0; index < terms.length; index++) {
        if (index % STEPS_PER_CHECK === 0 && this.budget.shouldPause()) await this.budget.pause();
        ids[index - ABSENT] = this.#intern(terms[index]);
      }
      pushPacked(builder, ids, indexes);
    }
    return (await this.insertColumns(builder)).counts;
  }

  /** Drafts without an id have `UNBOUND` for it. The builder is used up. */
  async insertColumns(drafts: StatementBuilder): Promise<{ counts: Counts; written: StatementColumns }> {
    const { replaced, written } = await planInsertion(drafts.columns(), this.transaction, this.budget);
    drafts.release();
    return { counts: await this.replace(replaced, written), written };
  }

  /** The first of `written` take the places of `replaced`, one for one, and the rest are new. */
  async replace(replaced: StatementColumns, written: StatementColumns): Promise<Counts> {
    const updated = replaced.id.length;
    const before = this.journal ? await this.#decode(replaced) : [];
    await this.#record(written, (statement, row) =>
      row < updated ? { kind: 'changed', statement, before: before[row] } : { kind: 'added', statement },
    );
    if (written.id.length > 0) await this.transaction.apply(replaced, written);
    return { ...NO_COUNTS, updated, inserted: written.id.length - updated };
  }

  /** The statements are as stored, each once. */
  async remove(statements: StatementColumns): Promise<Counts> {
    await this.#record(statements, (statement) => ({ kind: 'deleted', statement }));
    if (statements.id.length > 0) await this.transaction.apply(statements, NO_STATEMENTS);
    return { ...NO_COUNTS, deleted: statements.id.length };
  }

  async #record(statements: StatementColumns, describe: (statement: Statement, row: number) => Change): Promise<void> {
    if (!this.journal) return;
    for (const [row, statement] of (await this.#decode(statements)).entries())
      this.journal.push(describe(statement, row));
  }

  async #decode(statements: StatementColumns): Promise<Statement[]> {
    const decoded: Statement[] = [];
    for await (const part of inParts(statements, this.budget))
      decoded.push(...decodeStatements(part, this.transaction.terms));
    return decoded;
  }

  #intern(term: Term): TermId {
    if (!term.isWellFormed())
      throw badInput(`${describeTerm(term).toWellFormed()} holds half of a surrogate pair, which is no text.`);
    return this.transaction.intern(term);
  }
}

export function addCounts(a: Counts, b: Counts): Counts {
  return { inserted: a.inserted + b.inserted, updated: a.updated + b.updated, deleted: a.deleted + b.deleted };
}

/** Packed drafts are spared this, so that the backup of a store that holds such a literal can be restored. */
function checkLanguage(term: Term): void {
  if (lacksLanguage(term)) throw badInput(`${describeTerm(term)} needs a language tag in place of its datatype.`);
}

function pushPacked(builder: StatementBuilder, ids: Float64Array, indexes: Int32Array): void {
  const idAt = (position: number): TermId => ids[indexes[position] - ABSENT];
  for (let start = 0; start < indexes.length; start += SLOTS.length) {
    builder.push(idAt(start), idAt(start + 1), idAt(start + 2), idAt(start + 3), idAt(start + 4));
  }
}
