import type { Budget } from '../core/runtime/budget.js';
import { KgsqlError } from '../core/runtime/errors.js';
import type { Source } from '../storage/source.js';
import type { GraphReader } from '../storage/store.js';
import { closedToUsers } from './access/closed.js';
import type { Algebra } from './algebra/algebra.js';
import type { Command, Query } from './algebra/command.js';
import type { Answer, CommandOptions, EvaluationOptions, Reader, Result, Row, RowBatch } from './api.js';
import type { CheckedCommand, Commands } from './commands.js';
import type { Databases } from './databases.js';
import { Context } from './evaluate/context.js';
import { planQuery } from './evaluate/execution.js';
import { pastIsClosed } from './history/as-of.js';
import { History } from './history/history.js';
import type { Planner } from './plan/planner.js';
import { answer, patternsOf } from './query/answer.js';
import { collect, collectRows } from './query/collect.js';
import type { Remote } from './remote.js';
import { withRdfs } from './views/inference/rdfs.js';
import { withReifiersFor } from './views/reifiers/for-query.js';

const NOTHING: ReadonlyMap<string, never> = new Map<string, never>();

/** What the engine lends to each request. */
export interface Services {
  readonly commands: Commands;
  readonly planner: Planner;
  readonly remote: Remote | undefined;
  /** Only for a request that may use `sql`. */
  readonly databases?: Databases | undefined;
}

export interface ReaderOptions {
  /** What queries see, if that is more than the graph itself. */
  readonly source?: Source | undefined;
  /** `Snapshot.fork`, behind the request's view. */
  readonly fork?: ((budget: Budget) => Promise<GraphReader | undefined>) | undefined;
  readonly seesPast: boolean;
  /** The graph is a caller's view under access rules. */
  readonly isRestricted: boolean;
}

export class SnapshotReader implements Reader {
  #prefixes: Promise<ReadonlyMap<string, string>> | undefined;
  #history: Promise<History> | undefined;

  constructor(
    readonly snapshot: GraphReader,
    readonly budget: Budget,
    private readonly services: Services,
    protected readonly options: ReaderOptions,
  ) {}

  prefixes(): Promise<ReadonlyMap<string, string>> {
    this.#prefixes ??= this.snapshot.settings('prefixes');
    return this.#prefixes;
  }

  async stream(text: string, options: CommandOptions = {}): Promise<Answer> {
    const parsed = await this.parse(text, options);
    const command = parsed.isUpdate ? undefined : await this.lower(parsed, options);
    if (!command || command.kind === 'update') {
      throw new KgsqlError(
        'READ_ONLY',
        'This command is an update, and only queries can run here. Send it as a mutation or an update.',
      );
    }
    return this.answer(command, options);
  }

  async query(text: string, options?: CommandOptions): Promise<Result> {
    return collect(await this.stream(text, options), this.budget);
  }

  async select(where: Algebra, variables: readonly string[], options: EvaluationOptions = {}): Promise<Row[]> {
    const context = await this.contextFor(where, options);
    const plan = await planQuery(where, variables, context, options.dataset ?? {});
    return collectRows(plan.run(), context.source.terms, this.budget);
  }

  async *batches(where: Algebra, variables: readonly string[]): AsyncIterable<RowBatch> {
    yield* (await planQuery(where, variables, await this.contextFor(where, { localOnly: true }), {})).run();
  }

  async history(): Promise<History> {
    if (!this.options.seesPast) throw pastIsClosed();
    this.#history ??= History.open(this.snapshot, this.budget);
    return this.#history;
  }

  async fork(budget: Budget): Promise<Reader> {
    const { fork, seesPast, isRestricted } = this.options;
    return new SnapshotReader((await fork?.(budget)) ?? this.snapshot, budget, this.services, {
      seesPast,
      isRestricted,
    });
  }

  protected parse(text: string, { dialect = 'kgsql' }: EvaluationOptions): CheckedCommand | Promise<CheckedCommand> {
    return this.services.commands.parse(text, dialect, this.budget);
  }

  protected async lower(
    parsed: CheckedCommand,
    { parameters = NOTHING, baseIri, explain }: CommandOptions,
  ): Promise<Command> {
    // Its estimates are counts of the whole graph.
    if (explain && this.options.isRestricted) throw closedToUsers('A plan');
    const prefixes = parsed.needsPrefixes ? await this.prefixes() : NOTHING;
    return parsed.lower({ prefixes, parameters, baseIri }, this.budget);
  }

  protected async answer(query: Query, options: CommandOptions): Promise<Answer> {
    return answer(query, await this.contextFor(patternsOf(query, options.dialect), options), options);
  }

  /** A federated source has the view of reifiers in each of its members. */
  protected async contextFor(where: Algebra, options: EvaluationOptions): Promise<Context> {
    const { dialect = 'kgsql', entailment, localOnly } = options;
    this.budget.check();
    const stated = (!localOnly && this.options.source) || (await withReifiersFor(where, this.snapshot, this.budget));
    const source = entailment === 'rdfs' ? withRdfs(stated, this.budget) : stated;
    const { remote, planner, databases } = this.services;
    return new Context(source, this.budget, dialect, remote, planner, databases);
  }

  protected forgetPrefixes(): void {
    this.#prefixes = undefined;
  }
}
