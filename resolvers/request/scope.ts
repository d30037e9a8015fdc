import type { Budget } from '../../core/runtime/budget.js';
import { once } from '../../core/runtime/collections.js';
import type { Limits } from '../../core/runtime/limits.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Reader, Writer } from '../../kgsql/api.js';
import type { GraphNode } from '../nodes/graph-node.js';
import { reportWarnings } from '../writing/warnings.js';
import { Ids } from './ids.js';
import type { Operation } from './operation.js';

/** The context of one root field and of all the fields below it. */
export class Scope {
  /** What each id has turned out to be. */
  readonly nodes = new Map<Term, GraphNode>();
  /** The statements that this field built or deleted. Below it they are known by their ids, as stored ones are. */
  unstored: ReadonlyMap<Term, Statement> | undefined;
  readonly ids: () => Promise<Ids> = once(async () => new Ids(await (await this.reader()).prefixes()));

  constructor(readonly operation: Operation) {}

  get budget(): Budget {
    return this.operation.budget;
  }

  get limits(): Limits {
    return this.operation.budget.limits;
  }

  reader(): Promise<Reader> {
    return this.operation.reader();
  }

  /** Runs `work` as one transaction. Its warnings are reported only if it commits. */
  async write<Value>(work: (writer: Writer, ids: Ids) => Promise<Value>): Promise<Value> {
    const { engine, options } = this.operation;
    const [value, warnings] = await engine.write(async (writer) => {
      const ids = new Ids(await writer.prefixes());
      const result = await work(writer, ids);
      await ids.fixDefaultPrefix(writer);
      return [result, writer.warnings()] as const;
    }, options);
    reportWarnings(options, warnings);
    return value;
  }
}
