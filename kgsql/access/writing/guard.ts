import { rowsWhere } from '../../../core/columns/columns.js';
import { NO_STATEMENTS, pickStatements } from '../../../core/columns/statement-columns.js';
import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { isMintedAfter, isMintedId } from '../../../core/terms/minted-id.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { findStatements } from '../../../storage/find-statements.js';
import { type ChangeSet, countsOf } from '../../../storage/log/change-set.js';
import type { Commit } from '../../../storage/log/commit-log.js';
import type { ConstantPattern } from '../../../storage/source.js';
import type { Transaction } from '../../../storage/store.js';
import { describeTerm } from '../../plan/describe.js';
import { StatementSet } from '../../update/cascade.js';
import type { Cascade } from '../../update/editor.js';
import { readablePart } from '../../views/access/readable.js';
import { type Access, filterOf } from '../access.js';
import { closedToUsers } from '../closed.js';
import { Judge } from '../judging/judge.js';
import type { RuleEvaluator } from '../judging/rule-evaluator.js';
import { ReadableSubjects, sortedUnion } from '../reading/readable-subjects.js';
import { checkChanges } from './check-changes.js';
import { GraphBefore } from './graph-before.js';

/** Stands between one caller and a transaction. */
export class Guard {
  /** Holds what the caller could read when it began, with their own changes. */
  readonly transaction: Transaction;
  readonly #before: GraphBefore;
  readonly #rules: RuleEvaluator;
  readonly #judge: Judge;
  readonly #subjects: ReadableSubjects;
  readonly #writtenSubjects = new Set<TermId>();
  #lastMinted: TermId | undefined;
  /** The ids of the hidden statements that cascades have removed. */
  readonly #unseen = new Set<TermId>();

  constructor(
    private readonly whole: Transaction,
    private readonly access: Access,
  ) {
    this.#before = new GraphBefore(whole, access.budget);
    this.#rules = access.rulesOn(this.#before);
    this.#judge = new Judge(this.#before, this.#rules);
    this.#subjects = new ReadableSubjects(this.#before, this.#rules);
    const filter = filterOf((statements) => this.#visible(statements), {
      of: (pattern, limit) => this.#visibleSubjects(pattern, limit),
    });
    this.transaction = {
      ...readablePart(whole, filter, access.logOf(whole, this.#rules), access.budget),
      intern: (term) => this.#intern(term),
      mint: () => this.#mint(),
      apply: (removed, added) => this.#applyOwn(removed, added),
      changes: () => this.#visibleChanges(),
      record: () => this.#record(),
      set: (section, key, value) =>
        section === 'graph' ? whole.set(section, key, value) : Promise.reject(closedToUsers('Changing a prefix')),
    };
  }

  /** A cascade takes hidden statements too, or they would be left hanging. They must be the caller's to write. */
  readonly cascade: Cascade = async (statements) => {
    const { budget } = this.access;
    const all = new StatementSet(this.whole, budget);
    all.add(statements);
    await all.cascade();
    const removed = all.columns();
    const seen = pickStatements(removed, await this.#visible(removed));
    const seenIds = new Set(seen.id);
    for (const id of removed.id) if (!seenIds.has(id)) this.#unseen.add(id);
    await this.#apply(removed, NO_STATEMENTS);
    all.release();
    return seen;
  };

  /** Throws unless the caller may make all the changes so far. */
  async check(): Promise<void> {
    const before = { graph: this.#before, rules: this.#rules };
    const after = { graph: this.whole, rules: this.access.rulesOn(this.whole) };
    await checkChanges(await this.whole.changes(), {
      before,
      after,
      isVisible: async (statements) => (await this.#visible(statements)).length > 0,
    });
  }

  #mint(): TermId {
    this.#lastMinted = this.whole.mint();
    return this.#lastMinted;
  }

  /** The store skips past a minted id that is written early, so a caller could use all of them up that way. */
  #intern(term: Term): TermId {
    if (isMintedId(term) && isMintedAfter(term, this.whole.terms.termOf(this.#lastMinted ?? this.#mint()))) {
      throw badInput(`This store never minted <${term}>.`);
    }
    return this.whole.intern(term);
  }

  async #visible(statements: StatementColumns): Promise<Uint32Array> {
    const isOwn = (row: number): boolean => this.#before.isWritten(statements.id[row]);
    const others = rowsWhere(statements.id.length, (row) => !isOwn(row));
    const readable = new Set(
      (await this.#judge.readable(pickStatements(statements, others))).map((index) => others[index]),
    );
    return rowsWhere(statements.id.length, (row) => isOwn(row) || readable.has(row));
  }

  async #visibleSubjects(pattern: ConstantPattern, limit: number): Promise<Column | undefined> {
    const readable = this.#writtenSubjects.size > limit ? undefined : await this.#subjects.of(pattern, limit);
    return readable && sortedUnion([readable, [...this.#writtenSubjects]]);
  }

  /** The editor takes a hidden statement's id for a free one. */
  async #applyOwn(removed: StatementColumns, added: StatementColumns): Promise<void> {
    const replaced = new Set(removed.id);
    const id = added.id.filter((each) => !replaced.has(each));
    let taken = id.find((each) => this.#unseen.has(each));
    for await (const { statements } of findStatements(this.whole, { id })) taken ??= statements.id[0];
    if (taken !== undefined) {
      throw new KgsqlError(
        'FORBIDDEN',
        `The id ${describeTerm(this.whole.terms.termOf(taken))} is taken. Nothing was written.`,
      );
    }
    for (const subject of added.subject) this.#writtenSubjects.add(subject);
    await this.#apply(removed, added);
  }

  async #apply(removed: StatementColumns, added: StatementColumns): Promise<void> {
    await this.whole.apply(removed, added);
    this.#before.note(removed, added);
  }

  /** The commit, with counts of only what the caller saw. */
  async #record(): Promise<Commit | undefined> {
    const counts = countsOf(await this.#visibleChanges());
    const commit = await this.whole.record();
    return commit && { ...commit, ...counts };
  }

  async #visibleChanges(): Promise<ChangeSet> {
    return (await this.whole.changes()).flatMap((batch) => {
      if (batch.kind !== 'deleted') return batch;
      const seen = rowsWhere(batch.before.id.length, (row) => !this.#unseen.has(batch.before.id[row]));
      return seen.length > 0 ? { ...batch, before: pickStatements(batch.before, seen) } : [];
    });
  }
}
