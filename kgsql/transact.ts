import type { Budget } from '../core/runtime/budget.js';
import type { Transaction } from '../storage/store.js';
import { Access } from './access/access.js';
import type { Caller } from './access/rules/rule.js';
import { Guard } from './access/writing/guard.js';
import type { Committed, Writer } from './api.js';
import type { CommitCheck } from './commit-checks.js';
import type { Services } from './reader.js';
import { enforceShapes } from './shapes/enforce/enforce-shapes.js';
import { Editor } from './update/editor.js';
import { TransactionWriter } from './writer.js';

const COMMIT_CHECKS: readonly CommitCheck[] = [enforceShapes];

export interface WriteRequest {
  readonly budget: Budget;
  readonly services: Services;
  readonly caller: Caller | undefined;
  readonly isRestored: boolean;
}

/** Rolls back a write under rules that no rule was asked about. Its terms and settings would otherwise be stored. */
export class NothingChanged<T> extends Error {
  constructor(readonly outcome: Committed<T>) {
    super('The transaction changed no statement.');
  }
}

/** The life of one transaction: the caller's work, the checks of their rules and of the commit, and its record. */
export async function transact<T>(
  transaction: Transaction,
  work: (writer: Writer) => Promise<T>,
  { budget, services, caller, isRestored }: WriteRequest,
): Promise<Committed<T>> {
  const writer = new TransactionWriter(new Editor(transaction, budget), services, { isRestricted: false });
  const guard = caller && new Guard(transaction, await Access.open(caller, transaction, services.planner, budget));
  const own = guard
    ? new TransactionWriter(new Editor(guard.transaction, budget, guard.cascade), services, { isRestricted: true })
    : writer;
  let value: T;
  try {
    value = await work(own);
  } finally {
    await services.databases?.close();
  }

  const changes = await transaction.changes();
  if (guard && changes.length === 0) throw new NothingChanged({ value, commit: undefined, warnings: own.warnings() });
  if (changes.length > 0) {
    await guard?.check();
    const visible = guard && { reader: own, changes: await guard.transaction.changes() };
    for (const check of COMMIT_CHECKS) await check({ writer, changes, visible, isRestored });
  }
  const commit = await (guard?.transaction ?? transaction).record();
  return { value, commit, warnings: guard ? [...own.warnings(), ...writer.warnings()] : writer.warnings() };
}
