// Path search, from end to end:
//
// 1. Each batch of incoming rows becomes tasks (tasks.ts): a search from each distinct node where the rows bind one end,
//    and between each distinct pair where they bind both. Where they bind neither, every node with a step is a start.
// 2. The tasks run in rounds. Each search of a round (search.ts) goes on until it needs steps that are not loaded. VIA is
//    then evaluated for all those nodes at once, so calls to the store follow the depth of the searches, not their number.
// 3. The steps stay in a table for each direction (step-table.ts), where later searches find them.
// 4. The paths are joined with their rows (path-rows.ts), and handed on before each call to the store, so LIMIT stops it.

import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { gather } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { PathSearchOperator, Pipeline } from '../../plan/operators/operators.js';
import { type Batch, type Batches, columnOf, type Operator, only, unitBatch } from '../batch.js';
import type { Context } from '../context.js';
import { PathRows } from './path-rows.js';
import type { SearchSpace } from './search.js';
import { StepTable } from './step-table.js';
import { type Task, taskBetween, taskFrom, tasksFor } from './tasks.js';

/** A round has few searches at first, and then as many as should reach about this many nodes in all. */
const NODES_PER_ROUND = 200_000;
const FIRST_ROUND = 4;
const MAX_GROWTH = 16;
/** Between rounds, the tables of steps are emptied once they may take this share of the request's memory. */
const MEMORY_SHARE = 0.25;
const BYTES_PER_STEP = 48;

type Branches = Readonly<Record<'forward' | 'backward' | 'starts', Operator | undefined>>;

type StepTables = Pick<SearchSpace, 'forward' | 'backward' | 'budget'>;

/** Joins rows with the paths between their ends. */
export function pathSearch(
  operator: PathSearchOperator,
  instantiate: (pipeline: Pipeline) => Operator,
  context: Context,
): Operator {
  const [starts, forward, backward] = [operator.starts, operator.forward, operator.backward].map(
    (pipeline) => pipeline && instantiate(pipeline),
  );
  return (input) => new Searcher(operator, { starts, forward, backward }, context).join(input);
}

class Searcher {
  #tables: StepTables;
  #roundSize = FIRST_ROUND;

  constructor(
    private readonly operator: PathSearchOperator,
    private readonly branches: Branches,
    private readonly context: Context,
  ) {
    this.#tables = this.#emptyTables();
  }

  async *join(input: Batches): Batches {
    const { search, from, to } = this.operator;
    if (search.max < 1) return;
    try {
      for await (const batch of input) {
        const { tasks, unanchored } = tasksFor(search.mode, columnOf(batch, from), columnOf(batch, to));
        yield* this.#inRounds(tasks, batch);
        if (unanchored.length > 0) yield* this.#fromEveryStart(unanchored, batch);
      }
    } finally {
      this.#tables.budget.releaseAll();
    }
  }

  async *#fromEveryStart(rows: readonly number[], batch: Batch): Batches {
    const { search, from, to, step } = this.operator;
    if (!this.branches.starts) throw new Error('The plan has no operators for a search with neither end.');
    const taskOf = (node: TermId): Task =>
      from === to ? taskBetween(search.mode, node, node, rows) : taskFrom(search.mode, node, 'forward', rows);
    const seen = new RowTable(1, this.context.budget);
    try {
      for await (const steps of this.branches.starts(only(unitBatch()))) {
        const nodes = columnOf(steps, step.from);
        yield* this.#inRounds(Array.from(gather(nodes, seen.addNew([nodes], steps.size)), taskOf), batch);
      }
    } finally {
      seen.release();
    }
  }

  async *#inRounds(tasks: readonly Task[], batch: Batch): Batches {
    const { max, endsAtLiterals } = this.operator.search;
    const mayPass = endsAtLiterals ? (node: TermId): boolean => !isLiteralId(node) : (): boolean => true;
    for (let start = 0; start < tasks.length; ) {
      const round = tasks.slice(start, start + this.#roundSize);
      this.#limitTables();
      const { forward, backward } = this.#tables;
      const space: SearchSpace = { forward, backward, max, mayPass, budget: this.context.budget.child(), reached: 1 };
      try {
        yield* this.#sideBySide(round, space, new PathRows(batch, this.operator, this.context));
      } finally {
        space.budget.releaseAll();
      }
      start += round.length;
      const fitting = Math.floor((round.length * NODES_PER_ROUND) / space.reached);
      this.#roundSize = Math.max(1, Math.min(round.length * MAX_GROWTH, fitting));
    }
  }

  async *#sideBySide(tasks: readonly Task[], space: SearchSpace, found: PathRows): Batches {
    const { budget } = space;
    let running = tasks.map((task) => ({ task, search: task.start(space) }));
    while (running.length > 0) {
      const waiting: typeof running = [];
      const wanted = new Map<StepTable, ColumnBuilder>();
      for (const entry of running) {
        for (let next = entry.search.next(); !next.done; next = entry.search.next()) {
          const event = next.value;
          if (event.kind === 'load') {
            const nodes = wanted.get(event.table) ?? new ColumnBuilder(budget);
            nodes.append(event.nodes);
            wanted.set(event.table, nodes);
            waiting.push(entry);
            break;
          }
          if (event.kind === 'found') found.add(event, entry.task.rowsFor(event));
          if (found.size >= BATCH_SIZE) yield* unlessEmpty(found.take());
          if (budget.shouldPause()) await budget.pause();
        }
      }
      if (found.size > 0) yield* unlessEmpty(found.take());
      for (const [table, nodes] of wanted) {
        await table.load(nodes.column());
        nodes.release();
      }
      running = waiting;
    }
  }

  #limitTables(): void {
    const { forward, backward, budget } = this.#tables;
    if ((forward.size + backward.size) * BYTES_PER_STEP <= budget.limits.maxMemory * MEMORY_SHARE) return;
    budget.releaseAll();
    this.#tables = this.#emptyTables();
  }

  #emptyTables(): StepTables {
    const { context, branches } = this;
    const budget = context.budget.child();
    const tableOf = (isForward: boolean, operator: Operator | undefined): StepTable =>
      new StepTable({ isForward, operator, registers: this.operator.step }, context, budget);
    return { forward: tableOf(true, branches.forward), backward: tableOf(false, branches.backward), budget };
  }
}

function unlessEmpty(batch: Batch): Batch[] {
  return batch.size > 0 ? [batch] : [];
}
