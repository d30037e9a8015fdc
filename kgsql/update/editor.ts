import { decodeStatements, inBatches, NO_STATEMENTS, StatementBuilder } from '../../core/columns/statement-columns.js';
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
import {
  datatypeOf,
  isLiteral,
  isTripleTerm,
  lacksLanguage,
  literal,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, UNBOUND } from '../../core/terms/term-id.js';
import { checkTripleTermDepth, depthOf, partsOf } from '../../core/terms/triple-term.js';
import { addCounts, type Counts, NO_COUNTS } from '../../storage/log/commit-log.js';
import type { Transaction } from '../../storage/store.js';
import type { Outcome } from '../api.js';
import { isIllTyped } from '../functions/lexical.js';
import { describeTerm } from '../plan/describe.js';
import { endsPlainness, markPlainness } from '../views/reifiers/plain-graph.js';
import { StatementSet } from './cascade.js';
import { DatatypeFollower } from './datatype-statements.js';
import { planInsertion, SAME_GRAPH } from './insertion.js';
import { Warnings } from './warnings.js';

const BYTES_PER_DECODED_STATEMENT = 200;
const STEPS_PER_CHECK = 1024;

/** Removes statements and all that depends on them, and gives those that the writer may be told of. */
export type Cascade = (statements: StatementColumns) => Promise<StatementColumns>;

/** Every change of a transaction passes through here, so that the rules for ids, repeats and units are written once. */
export class Editor {
  readonly warnings = new Warnings();
  /** Whether all that this editor has written or is about to write leaves a plain graph plain. */
  #staysPlain = true;

  constructor(
    readonly transaction: Transaction,
    readonly budget: Budget,
    /** For a transaction that does not show all the dependents. */
    private readonly cascade?: Cascade,
  ) {}

  async insert(statements: readonly NewStatement[]): Promise<Outcome> {
    const builder = new StatementBuilder(this.budget);
    for (const { subject, predicate, object, graph, id } of statements) {
      if (builder.size % STEPS_PER_CHECK === 0 && this.budget.shouldPause()) await this.budget.pause();
      this.#checkTerm(subject);
      this.#checkTerm(object);
      builder.push(
        this.#intern(subject),
        this.#intern(predicate),
        this.#intern(object),
        graph ? this.#intern(graph) : graph === undefined && id !== undefined ? SAME_GRAPH : DEFAULT_GRAPH,
        id === undefined ? UNBOUND : this.#intern(id),
      );
    }
    const { counts, written } = await this.insertColumns(builder, { isBulk: false });
    return { ...counts, statements: await this.decodeResult(...written) };
  }

  async insertPacked(chunks: AsyncIterable<PackedStatements> | Iterable<PackedStatements>): Promise<Counts> {
    const builder = new StatementBuilder(this.budget);
    for await (const { terms, indexes } of chunks) {
      // Offset by one, so that the index ABSENT (-1) reads 0, which means both "no id" and "the default graph".
      const ids = new Float64Array(terms.length - ABSENT);
      for (let index = 0; index < terms.length; index++) {
        if (index % STEPS_PER_CHECK === 0 && this.budget.shouldPause()) await this.budget.pause();
        ids[index - ABSENT] = this.#intern(terms[index]);
      }
      pushPacked(builder, ids, indexes);
    }
    return (await this.insertColumns(builder, { isBulk: true })).counts;
  }

  /**
   * A statement without an id has `UNBOUND` for it. The builder is released. `isBulk` saves a look-up for each new id,
   * by assuming that no datatype statement is left over from a deleted statement of that id.
   */
  async insertColumns(
    input: StatementBuilder,
    { isBulk }: { readonly isBulk: boolean },
  ): Promise<{ counts: Counts; written: StatementColumns[] }> {
    const insertion = await planInsertion(input.columns(), this.transaction, this.budget);
    const { replaced, written, namedCount } = insertion;
    input.release();
    const follower = new DatatypeFollower(this.transaction, this.budget);
    const hasLinks = await follower.findLinks(insertion, isBulk ? replaced.id.length : namedCount);
    this.#staysPlain &&= namedCount === 0;
    const counts = await this.#apply(replaced, written);
    if (!hasLinks) return { counts, written: [written] };

    const changes = await follower.plan();
    const moved = await this.replace(changes.replaced, changes.written);
    const removed = await this.#removeLinks(changes.obsoleteLinks);
    follower.release();
    return { counts: [counts, moved, removed].reduce(addCounts), written: [written, changes.written] };
  }

  /** The first of `written` replace those of `replaced`, row for row, and the rest are new. */
  replace(replaced: StatementColumns, written: StatementColumns): Promise<Counts> {
    this.#staysPlain &&= written.id.length === 0;
    return this.#apply(replaced, written);
  }

  async #apply(replaced: StatementColumns, written: StatementColumns): Promise<Counts> {
    if (written.id.length === 0) return NO_COUNTS;
    const updated = replaced.id.length;
    await markPlainness(this.transaction, this.#staysPlain);
    await this.transaction.apply(replaced, written);
    return { ...NO_COUNTS, updated, inserted: written.id.length - updated };
  }

  /** The statements must be given exactly as stored, without repeats. */
  async remove(statements: StatementColumns): Promise<Counts> {
    if (statements.id.length > 0) await this.transaction.apply(statements, NO_STATEMENTS);
    return { ...NO_COUNTS, deleted: statements.id.length };
  }

  /** As `remove`, with all that `StatementSet.cascade` adds. Gives the statements that it removed. */
  async removeWithDependents(statements: StatementColumns): Promise<StatementColumns> {
    if (statements.id.length === 0) return statements;
    if (this.cascade) return this.cascade(statements);
    const unwanted = new StatementSet(this.transaction, this.budget);
    unwanted.add(statements);
    await unwanted.cascade();
    await this.remove(unwanted.columns());
    unwanted.release();
    return unwanted.columns();
  }

  /** Decodes statements for a result, which counts against the memory limit until the request ends. */
  decodeResult(...lists: StatementColumns[]): Promise<Statement[]> {
    for (const { id } of lists) this.budget.reserve(id.length * BYTES_PER_DECODED_STATEMENT);
    return this.#decode(...lists);
  }

  /** Removes `kgsql:of` links, and with them each datatype statement that has no other, with its annotations. */
  async #removeLinks(links: StatementColumns): Promise<Counts> {
    const removed = new Set((await this.removeWithDependents(links)).id);
    for (const [row, id] of links.subject.entries()) {
      if (!removed.has(id)) continue;
      const owner = describeTerm(this.transaction.terms.termOf(links.object[row]));
      this.warnings.add(`The old value of ${owner} had a datatype statement, which was deleted with its annotations.`);
    }
    return { ...NO_COUNTS, deleted: removed.size };
  }

  /** `insertPacked` skips this, so that any backup can be restored. An import checks literals as it reads them. */
  #checkTerm(term: Term): void {
    if (isTripleTerm(term)) {
      checkTripleTermDepth(depthOf(term));
      for (const part of partsOf(term)) this.#checkTerm(part);
    }
    if (!isLiteral(term)) return;
    if (lacksLanguage(term)) throw badInput(`${describeTerm(term)} needs a language tag in place of its datatype.`);
    if (!isIllTyped(term)) return;
    const [text, datatype] = [literal(textOf(term)), datatypeOf(term)].map(describeTerm);
    this.warnings.add(`${text} is not a valid ${datatype}. It is stored as written, but has no value to compare.`);
  }

  async #decode(...lists: StatementColumns[]): Promise<Statement[]> {
    const decoded: Statement[] = [];
    for (const statements of lists) {
      for await (const batch of inBatches(statements, this.budget))
        decoded.push(...decodeStatements(batch, this.transaction.terms));
    }
    return decoded;
  }

  #intern(term: Term): TermId {
    if (!term.isWellFormed())
      throw badInput(`${describeTerm(term).toWellFormed()} holds half of a surrogate pair, which is no text.`);
    this.#staysPlain &&= !endsPlainness(term);
    return this.transaction.intern(term);
  }
}

function pushPacked(builder: StatementBuilder, ids: Float64Array, indexes: Int32Array): void {
  const idAt = (position: number): TermId => ids[indexes[position] - ABSENT];
  for (let start = 0; start < indexes.length; start += SLOTS.length) {
    builder.push(idAt(start), idAt(start + 1), idAt(start + 2), idAt(start + 3), idAt(start + 4));
  }
}
