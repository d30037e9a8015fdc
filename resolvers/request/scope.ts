import type { Budget } from '../../core/runtime/budget.js';
import { once } from '../../core/runtime/collections.js';
import type { Limits } from '../../core/runtime/limits.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Reader, Writer } from '../../kgsql/api.js';
import type { History } from '../../kgsql/history/history.js';
import type { Authorship, Commit } from '../../storage/log/commit-log.js';
import type { GraphNode } from '../nodes/graph-node.js';
import { reportWarnings } from '../writing/warnings.js';
import { withInputFields } from './errors.js';
import { Ids } from './ids.js';
import type { Operation } from './operation.js';

/** The context of one root field and of all the fields below it. */
export class Scope {
  /** What each id has turned out to be. */
  readonly nodes = new Map<Term, GraphNode>();
  /** The statements that this field built or deleted. Below it they are known by their ids, as stored ones are. */
  unstored: ReadonlyMap<Term, Statement> | undefined;
  readonly ids: () => Promise<Ids> = once(async () => new Ids(await (await this.reader()).prefixes()));

  /** The commit that this field's write made or joined, once that is durable. */
  commit: Commit | undefined;
  #deleted: Map<Term, Statement> | undefined;

  constructor(
    readonly operation: Operation,
    /** Set while the field runs inside the one transaction of a mutation with `@commit`. */
    public transaction?: Writer,
  ) {}

  get budget(): Budget {
    return this.operation.budget;
  }

  get limits(): Limits {
    return this.operation.budget.limits;
  }

  reader(): Promise<Reader> {
    return this.transaction ? Promise.resolve(this.transaction) : this.operation.reader();
  }

  async history(): Promise<History> {
    return (await this.reader()).history();
  }

  /** Runs `work` as one transaction, or as a part of `transaction`. Its warnings are reported only if it commits. */
  async write<Value>(work: (writer: Writer, ids: Ids) => Promise<Value>, authorship?: Authorship): Promise<Value> {
    const run = async (writer: Writer): Promise<Value> => {
      const ids = new Ids(await writer.prefixes());
      const result = await work(writer, ids);
      await ids.fixDefaultPrefix(writer);
      return result;
    };
    if (this.transaction) return run(this.transaction);
    const { engine, options } = this.operation;
    const { value, commit, warnings } = await engine
      .commit(run, { ...options, ...authorship })
      .catch((error: unknown) => {
        throw withInputFields(error, this.operation.fieldFinders);
      });
    this.commit = commit;
    reportWarnings(options, warnings);
    return value;
  }

  leaveTransaction(commit: Commit | undefined): void {
    this.transaction = undefined;
    this.commit = commit;
  }

  /** Lets the fields below show these statements where they are a subject or an object. */
  rememberDeleted(statements: readonly Statement[]): void {
    this.#deleted ??= new Map(this.unstored);
    for (const statement of statements) this.#deleted.set(statement.id, statement);
    this.unstored = this.#deleted;
  }
}

/** A root field's value that can be worked out only once its write has committed, which `@commit` puts off. */
export class AfterCommit<Value> {
  constructor(readonly resolve: () => Value | Promise<Value>) {}
}
