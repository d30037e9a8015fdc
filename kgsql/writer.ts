import type { NewStatement, PackedStatements, Statement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import { DEFAULT_NAMESPACE } from '../core/terms/vocabulary.js';
import { addCounts, type Counts, NO_COUNTS } from '../storage/log/commit-log.js';
import type { SettingsSection } from '../storage/store.js';
import { closedToUsers } from './access/closed.js';
import { join } from './algebra/build.js';
import type { Operation } from './algebra/command.js';
import type { CommandOptions, Outcome, PlanNode, RestoredChanges, Result, Writer } from './api.js';
import { replay } from './history/replay.js';
import { revert } from './history/revert.js';
import { collect, EMPTY_RESULT } from './query/collect.js';
import { type ReaderOptions, type Services, SnapshotReader } from './reader.js';
import { deleteById } from './update/deletion.js';
import type { Editor } from './update/editor.js';
import { type OperationResult, perform } from './update/perform.js';

export class TransactionWriter extends SnapshotReader implements Writer {
  constructor(
    private readonly editor: Editor,
    services: Services,
    { isRestricted }: Pick<ReaderOptions, 'isRestricted'>,
  ) {
    super(editor.transaction, editor.budget, services, { seesPast: true, isRestricted });
  }

  async execute(text: string, options: CommandOptions = {}): Promise<Result> {
    const parsed = await this.parse(text, options);
    const command = await this.lower(parsed, options);
    if (command.kind !== 'update') return collect(await this.answer(command, options), this.budget);

    if (parsed.needsDefaultPrefix) await this.adoptPrefixes([['', DEFAULT_NAMESPACE]]);
    const outcomes: OperationResult[] = [];
    for (const operation of command.operations) {
      if (this.budget.shouldPause()) await this.budget.pause();
      outcomes.push(await this.#perform(operation, options));
    }
    return {
      ...EMPTY_RESULT,
      ...outcomes.reduce(addCounts, NO_COUNTS),
      kind: 'update',
      statements: statementsOf(outcomes),
      warnings: this.warnings(),
      plan: options.explain ? planOfUpdate(outcomes) : undefined,
    };
  }

  perform(operation: Operation): Promise<Outcome> {
    return this.#perform(operation, {});
  }

  async #perform(operation: Operation, options: CommandOptions): Promise<OperationResult> {
    const where = 'where' in operation ? operation.where : join([]);
    return perform(operation, this.editor, await this.contextFor(where, options), options);
  }

  mint(): Term {
    return this.snapshot.terms.termOf(this.editor.transaction.mint());
  }

  insert(statements: readonly NewStatement[]): Promise<Outcome> {
    return this.editor.insert(statements);
  }

  insertPacked(chunks: AsyncIterable<PackedStatements> | Iterable<PackedStatements>): Promise<Counts> {
    return this.editor.insertPacked(chunks);
  }

  async delete(ids: readonly Term[], { cascade = false }: { readonly cascade?: boolean } = {}): Promise<Outcome> {
    const column = Float64Array.from(ids, (id) => this.snapshot.terms.idOf(id));
    const statements = await this.editor.decodeResult(await deleteById(this.editor, column, cascade));
    return { ...NO_COUNTS, deleted: statements.length, statements };
  }

  async revert(commit: number): Promise<Counts> {
    if (this.options.isRestricted) throw closedToUsers('Reverting a commit');
    return revert(commit, this.editor);
  }

  restore(changes: Iterable<RestoredChanges>): Promise<Counts> {
    return replay(changes, this.editor);
  }

  warn(message: string): void {
    this.editor.warnings.add(message);
  }

  warnings(): readonly string[] {
    return this.editor.warnings.list();
  }

  async set(section: SettingsSection, key: string, value: string | undefined): Promise<void> {
    await this.editor.transaction.set(section, key, value);
    this.forgetPrefixes();
  }

  async adoptPrefixes(prefixes: Iterable<readonly [name: string, namespace: string]>): Promise<void> {
    if (this.options.isRestricted) return;
    const stored = await this.prefixes();
    for (const [name, namespace] of prefixes) if (!stored.has(name)) await this.set('prefixes', name, namespace);
  }
}

/** `flatMap` is slow enough to hold up other requests after a large update. */
function statementsOf(outcomes: readonly OperationResult[]): Statement[] {
  const all: Statement[] = [];
  for (const { statements } of outcomes) for (const statement of statements) all.push(statement);
  return all;
}

/** One node over the plans of the operations' WHERE clauses. */
function planOfUpdate(outcomes: readonly OperationResult[]): PlanNode {
  const children = outcomes.flatMap(({ plan }) => plan ?? []);
  const { inserted, updated, deleted } = outcomes.reduce(addCounts, NO_COUNTS);
  return {
    operator: 'Update',
    detail: `${inserted} inserted, ${updated} updated, ${deleted} deleted`,
    estimatedRows: children.reduce((sum, child) => sum + child.estimatedRows, 0),
    actualRows: inserted + updated + deleted,
    milliseconds: children.reduce((sum, child) => sum + child.milliseconds, 0),
    queries: [],
    children,
  };
}
