import type { Record as Neo4jRecord, Result, Session, SessionMode } from 'neo4j-driver';
import type { Budget } from '../../../core/runtime/budget.js';
import { FETCH_SIZE, type Server } from './server.js';

export interface Query {
  /** Holds nothing that a user wrote. */
  readonly text: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** The reader will probably stop after about this many rows. */
  readonly expectedRows?: number | undefined;
}

/** Runs the Cypher of one request, within its budget. Calls may overlap and nest. */
export interface Runner {
  /** For results of bounded size. */
  all<Row extends unknown[]>(query: Query): Promise<Row[]>;
  /** Yields batches that are never empty, which the server computes no faster than they are read. */
  stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]>;
  /** Stops whatever is still running, and undoes whatever is not committed. */
  close(): void;
}

/** The server's timeout only matters if this process cannot stop the query itself, so it comes a little later. */
const SERVER_GRACE_MS = 200;
/** Below this, round trips cost more than rows do. */
const MIN_FETCH_SIZE = 128;

/**
 * Runs each query as a transaction of its own, which takes one round trip. A query that loses its connection before
 * any row has been handed on is sent again, so it must be safe to repeat.
 */
export class AutoCommitRunner implements Runner {
  readonly #sessions = new Set<Session>();
  #closed = false;

  constructor(
    private readonly server: Server,
    private readonly budget: Budget,
    private readonly mode: SessionMode = 'READ',
  ) {}

  all<Row extends unknown[]>(query: Query): Promise<Row[]> {
    return this.#withReconnect(async () => {
      const [session, result] = this.#start(query);
      try {
        return (await this.#wait(result)).records.map(fieldsOf<Row>);
      } finally {
        this.#stop(session);
      }
    });
  }

  async *stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]> {
    const [first, rest] = await this.#withReconnect(async () => {
      const batches = this.#batches<Row>(query);
      return [await batches.next(), batches] as const;
    });
    try {
      if (!first.done) yield first.value;
      yield* rest;
    } finally {
      await rest.return();
    }
  }

  close(): void {
    this.#closed = true;
    for (const session of this.#sessions) this.#stop(session);
  }

  async *#batches<Row extends unknown[]>(query: Query): AsyncGenerator<Row[], void> {
    const [session, result] = this.#start(query);
    try {
      yield* batchesOf<Row>(result[Symbol.asyncIterator](), (batch) => this.#wait(batch), fetchSizeFor(query));
    } finally {
      this.#stop(session);
    }
  }

  #withReconnect<T>(attempt: () => Promise<T>): Promise<T> {
    return this.server.withReconnect(attempt, () => !this.#closed);
  }

  #start(query: Query): [Session, Result] {
    this.budget.check();
    const session = this.server.session(this.mode, fetchSizeFor(query));
    this.#sessions.add(session);
    return [session, session.run(query.text, query.parameters, { timeout: serverTimeout(this.budget) })];
  }

  #wait<T>(work: PromiseLike<T>): Promise<T> {
    return this.budget.race(this.server.answer(work));
  }

  #stop(session: Session): void {
    this.#sessions.delete(session);
    this.server.release(session);
  }
}

function fetchSizeFor({ expectedRows = FETCH_SIZE }: Query): number {
  return Math.min(FETCH_SIZE, Math.max(MIN_FETCH_SIZE, expectedRows));
}

/** In milliseconds; 0 is none. */
export function serverTimeout(budget: Budget): number {
  return budget.remainingMs < 2 ** 31 ? Math.ceil(budget.remainingMs) + SERVER_GRACE_MS : 0;
}

export function fieldsOf<Row extends unknown[]>(record: Neo4jRecord): Row {
  const fields = new Array<unknown>(record.length);
  for (let index = 0; index < fields.length; index++) fields[index] = record.get(index);
  return fields as Row;
}

/** Batches double in size, so that a reader who wants few rows waits for few. */
export async function* batchesOf<Row extends unknown[]>(
  records: AsyncIterator<Neo4jRecord>,
  wait: (batch: Promise<Row[]>) => Promise<Row[]>,
  firstSize = FETCH_SIZE,
): AsyncIterable<Row[]> {
  for (let size = firstSize; ; size = Math.min(2 * size, FETCH_SIZE)) {
    const batch = await wait(nextBatch<Row>(records, size));
    const isLast = batch.length < size;
    if (batch.length > 0) yield batch;
    if (isLast) return;
  }
}

async function nextBatch<Row extends unknown[]>(records: AsyncIterator<Neo4jRecord>, size: number): Promise<Row[]> {
  const batch: Row[] = [];
  while (batch.length < size) {
    const next = await records.next();
    if (next.done) break;
    batch.push(fieldsOf(next.value));
  }
  return batch;
}
