import { rowsWhere } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { GroupJoinOperator } from '../../plan/operators/operators.js';
import {
  type Batch,
  type Batches,
  columnsOf,
  inBatches,
  type Operator,
  only,
  pick,
  type Register,
  RowBuffer,
  retain,
  unitBatch,
} from '../batch.js';
import { expanding } from '../streams.js';
import { JoinTable } from './join-table.js';

/** The hash table is rebuilt for each batch that brings new keys, so there may not be many such batches. */
const MAX_ROUNDS = 32;

/** Each group is computed only once, so all the rows with one key see the same SAMPLE, or the same rounding of a sum. */
export function groupJoin(
  operator: GroupJoinOperator,
  restricted: Operator,
  whole: Operator,
  budget: Budget,
): Operator {
  const groups = new KnownGroups(operator, restricted, whole, budget);
  return expanding((batch) => groups.join(batch));
}

class KnownGroups {
  readonly #askedFor: RowTable;
  /** The groups of those keys. */
  readonly #groups: RowBuffer;
  readonly #registers: readonly Register[];
  readonly #tableBudget: Budget;
  #table: JoinTable | undefined;
  #rounds = 0;
  #isComplete = false;

  constructor(
    private readonly operator: GroupJoinOperator,
    private readonly restricted: Operator,
    private readonly whole: Operator,
    budget: Budget,
  ) {
    const { keys, merge } = operator.join;
    this.#registers = [...keys, ...merge.fromRight, ...merge.unified];
    this.#askedFor = new RowTable(operator.restriction.keys.length, budget);
    this.#groups = new RowBuffer(this.#registers, budget);
    this.#tableBudget = budget.child();
  }

  async *join(batch: Batch): Batches {
    const { merge, firstOnly } = this.operator.join;
    if (!this.#isComplete) await this.#computeFor(batch);
    if (this.#table) yield* this.#table.probe(batch, merge, firstOnly);
  }

  async #computeFor(batch: Batch): Promise<void> {
    const { restriction, join } = this.operator;
    const { keys, maxKeys } = restriction;
    const unknown = this.#withNewKeys(batch, keys);
    if (unknown.size === 0) return;
    const fresh = pick(unknown, new RowTable(keys.length).addNew(columnsOf(unknown, keys), unknown.size), keys);
    this.#isComplete = this.#askedFor.size + fresh.size > maxKeys || ++this.#rounds > MAX_ROUNDS;
    if (!this.#isComplete) {
      this.#askedFor.addAll(columnsOf(fresh, keys), fresh.size);
      for await (const groups of this.restricted(only(fresh))) this.#groups.add(groups);
    }
    this.#tableBudget.releaseAll();
    const others = this.#registers.slice(join.keys.length);
    this.#table = await JoinTable.ofStream(this.#allGroups(), join.keys, others, this.#tableBudget);
  }

  async *#allGroups(): Batches {
    yield* inBatches(this.#groups.rows());
    if (!this.#isComplete) return;
    for await (const groups of this.whole(only(unitBatch()))) yield this.#withNewKeys(groups, this.#registers);
  }

  #withNewKeys(batch: Batch, kept: readonly Register[]): Batch {
    const found = this.#askedFor.findAll(columnsOf(batch, this.operator.restriction.keys), batch.size);
    const rows = rowsWhere(batch.size, (row) => found[row] === 0);
    return retain(batch, rows, kept);
  }
}
