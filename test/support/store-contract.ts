import { onTestFinished } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { type Selector, SLOTS, type Statement, type StatementColumns } from '../../core/terms/statement.js';
import { iri, type Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import type { StoreLocation } from '../../storage/location.js';
import { openStore } from '../../storage/open.js';
import type { Snapshot, Store, Transaction } from '../../storage/store.js';
import { emptyLocation } from './stores.js';

/** A bare name is an example IRI, and anything else is a term already. */
export function term(text: string): Term {
  return iri(/^\w+$/.test(text) ? `http://example.org/${text}` : text);
}

export function statement(subject: string, predicate: string, object: string, id: string, graph?: string): Statement {
  return {
    subject: term(subject),
    predicate: term(predicate),
    object: term(object),
    id: term(id),
    graph: graph ? term(graph) : null,
  };
}

export function budget(timeout = 100_000, signal?: AbortSignal): Budget {
  return new Budget({ ...DEFAULT_LIMITS, timeout }, signal);
}

/** A store that is closed when the current test ends. */
export async function storeAt(location: StoreLocation): Promise<Store> {
  const store = await openStore(location);
  onTestFinished(() => store.close());
  return store;
}

export async function storeWith(statements: readonly Statement[]): Promise<Store> {
  const store = await storeAt(await emptyLocation());
  await change(store, [], statements);
  return store;
}

export function apply(transaction: Transaction, removed: readonly Statement[], added: readonly Statement[]) {
  const idOf = (part: Term | null) => (part === null ? DEFAULT_GRAPH : transaction.intern(part));
  const columnsOf = (statements: readonly Statement[]) =>
    Object.fromEntries(
      SLOTS.map((slot) => [slot, Float64Array.from(statements, (each) => idOf(each[slot]))]),
    ) as StatementColumns;
  return transaction.apply(columnsOf(removed), columnsOf(added));
}

export function change(store: Store, removed: readonly Statement[], added: readonly Statement[]): Promise<void> {
  return store.write(budget(), (transaction) => apply(transaction, removed, added));
}

export async function reading<T>(
  store: Store,
  work: (snapshot: Snapshot) => Promise<T>,
  within = budget(),
): Promise<T> {
  const snapshot = await store.read(within);
  try {
    return await work(snapshot);
  } finally {
    await snapshot.close();
  }
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const collected: T[] = [];
  for await (const item of items) collected.push(item);
  return collected;
}

export function byId(statements: readonly Statement[]): Statement[] {
  return statements.toSorted((left, right) => (left.id < right.id ? -1 : 1));
}

export async function scanned(source: Pick<Snapshot, 'scan'>): Promise<Statement[]> {
  return byId((await collect(source.scan())).flat());
}

export function contents(store: Store): Promise<Statement[]> {
  return reading(store, scanned);
}

export function selected(statements: readonly Statement[], selector: Selector): Statement[] {
  return statements.filter((each) =>
    SLOTS.every((slot) => selector[slot] === undefined || selector[slot] === each[slot]),
  );
}

export function subsetsOf<T>(items: readonly T[]): T[][] {
  return Array.from({ length: 2 ** items.length }, (_, members) => items.filter((_, bit) => members & (1 << bit)));
}

export function numbered(count: number, make: (index: number) => Statement): Statement[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

const SEVEN = '"7"^^http://www.w3.org/2001/XMLSchema#integer';

/** Parallel statements, one triple in several graphs, literal subjects, and statements about statements and themselves. */
export const TANGLE: readonly Statement[] = [
  statement('a', 'p', 'b', 'e1'),
  statement('a', 'p', 'b', 'e2'),
  statement('a', 'p', 'b', 'e3', 'g'),
  statement('a', 'p', 'b', 'e4', 'g'),
  statement('a', 'p', 'b', 'e5', 'h'),
  statement('a', 'q', 'b', 'e6'),
  statement('a', 'p', 'c', 'e7', 'g'),
  statement('b', 'p', 'c', 'e8'),
  statement('c', 'p', 'a', 'e9', 'h'),
  statement('c', 'p', 'c', 'e10'),
  statement('b', 'q', SEVEN, 'e11'),
  statement(SEVEN, 'q', '"seven"@en', 'e12', 'g'),
  statement('e1', 'q', '_:blank', 'e13'),
  statement('e14', 'q', 'e14', 'e14', 'h'),
  statement('p', 'p', 'g', '_:statement', 'g'),
];
