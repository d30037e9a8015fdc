import { rowsWhere } from '../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { bySlot, inBatches, NO_STATEMENTS, pickStatements } from '../../core/columns/statement-columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import { SLOTS, type Slot, type StatementColumns } from '../../core/terms/statement.js';
import type { Column } from '../../core/terms/term-id.js';
import type { ChangeKind, Counts } from './commit-log.js';

/** Statements that met the same fate. Changed ones stand in the same row of `before` and `after`. */
export interface ChangeBatch {
  readonly kind: ChangeKind;
  readonly before: StatementColumns;
  readonly after: StatementColumns;
}

/** The net effect of a transaction, in the order of its writing. No id is in it twice. */
export type ChangeSet = readonly ChangeBatch[];

interface Step {
  readonly isRemoval: boolean;
  readonly statements: StatementColumns;
}

/** Notes what a transaction removes and adds. It keeps the columns that it is given, and copies none. */
export class ChangeRecorder {
  readonly #steps: Step[] = [];
  /** Both the checks of a commit and its record ask for them. */
  #changes: Promise<ChangeSet> | undefined;

  constructor(private readonly budget: Budget) {}

  note(removed: StatementColumns, added: StatementColumns): void {
    this.#changes = undefined;
    if (removed.id.length > 0) this.#steps.push({ isRemoval: true, statements: removed });
    if (added.id.length > 0) this.#steps.push({ isRemoval: false, statements: added });
  }

  changes(): Promise<ChangeSet> {
    this.#changes ??= this.#netChanges();
    return this.#changes;
  }

  async #netChanges(): Promise<ChangeSet> {
    const steps = this.#steps;
    // Only an id that is both removed and added can cancel out, so a bulk load or a CLEAR needs no hash table.
    if (steps.every(({ isRemoval }) => isRemoval === steps[0].isRemoval)) return steps.map(batchOf);
    const budget = this.budget.child();
    try {
      return await netChanges(steps, budget);
    } finally {
      budget.releaseAll();
    }
  }
}

export function idsOf({ kind, before, after }: ChangeBatch): Column {
  return kind === 'deleted' ? before.id : after.id;
}

export function countsOf(changes: ChangeSet): Counts {
  const count = (kind: ChangeKind): number =>
    changes.reduce((sum, batch) => sum + (batch.kind === kind ? idsOf(batch).length : 0), 0);
  return { inserted: count('added'), updated: count('changed'), deleted: count('deleted') };
}

function batchOf({ isRemoval, statements }: Step): ChangeBatch {
  return isRemoval
    ? { kind: 'deleted', before: statements, after: NO_STATEMENTS }
    : { kind: 'added', before: NO_STATEMENTS, after: statements };
}

/** An id existed before if its first step removes it, and exists afterwards if its last step adds it. */
async function netChanges(steps: readonly Step[], budget: Budget): Promise<ChangeSet> {
  const removedIds = new RowTable(1, budget);
  for (const { statements } of steps.filter(({ isRemoval }) => isRemoval)) {
    for await (const { id } of inBatches(statements, budget)) removedIds.addAll([id], id.length);
  }
  const { firstStep, firstRow, lastStep } = await findEnds(steps, removedIds, budget);

  const batches: ChangeBatch[] = [];
  for (const [index, { isRemoval, statements }] of steps.entries()) {
    for await (const part of inBatches(statements, budget)) {
      const keys = Array.from(part.id, (id) => removedIds.findId(id));
      const existed = (row: number): boolean => keys[row] !== NOT_FOUND && steps[firstStep[keys[row]]].isRemoval;
      const isLast = (row: number): boolean => keys[row] === NOT_FOUND || lastStep[keys[row]] === index;
      const original = (row: number, slot: Slot): number =>
        steps[firstStep[keys[row]]].statements[slot][firstRow[keys[row]]];
      const add = (kind: ChangeKind, test: (row: number) => boolean): void => {
        const rows = rowsWhere(keys.length, (row) => isLast(row) && test(row));
        if (rows.length === 0) return;
        const originals = (slot: Slot): Column => Float64Array.from(rows, (row) => original(row, slot));
        batches.push({
          kind,
          before: kind === 'added' ? NO_STATEMENTS : bySlot(originals),
          after: kind === 'deleted' ? NO_STATEMENTS : pickStatements(part, rows),
        });
      };
      if (isRemoval) {
        add('deleted', existed);
      } else {
        add('changed', (row) => existed(row) && SLOTS.some((slot) => original(row, slot) !== part[slot][row]));
        add('added', (row) => !existed(row));
      }
    }
  }
  return batches;
}

/** Where each of the ids is first met, and the last step that has it. */
async function findEnds(
  steps: readonly Step[],
  ids: RowTable,
  budget: Budget,
): Promise<Record<'firstStep' | 'firstRow' | 'lastStep', Int32Array>> {
  budget.reserve(3 * ids.size * Int32Array.BYTES_PER_ELEMENT);
  const [firstStep, firstRow, lastStep] = Array.from({ length: 3 }, () => new Int32Array(ids.size).fill(NOT_FOUND));
  for (const [index, { statements }] of steps.entries()) {
    await budget.inChunks(statements.id.length, (start, end) => {
      for (let row = start; row < end; row++) {
        const key = ids.findId(statements.id[row]);
        if (key === NOT_FOUND) continue;
        if (firstStep[key] === NOT_FOUND) [firstStep[key], firstRow[key]] = [index, row];
        lastStep[key] = index;
      }
    });
  }
  return { firstStep, firstRow, lastStep };
}
