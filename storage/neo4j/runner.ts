import type { Record as Neo4jRecord, Result, Session, SessionMode } from 'neo4j-driver';
import type { Budget } from '../budget.js';
import { FETCH_SIZE, type Server } from './server.js';

export interface Query {
  /** Holds nothing that a user wrote. */
  readonly text: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
}

/** Runs the Cypher of one request, within its budget. Calls may overlap and nest. */
export interface Runner {
  /** For results of bounded size. */
  all<Row extends unknown[]>(query: Query): Promise<Row[]>;
  /** Batches, none empty, which the server computes no faster than they are read. */
  stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]>;
  /** Stops whatever is still running, and undoes whatever is not committed. */
  close(): void;
}

/** The server's timeout only matters if this process cannot stop the query itself, so it comes a little later. */
const SERVER_GRACE_MS = 200;

/** Runs each query as a transaction of its own: one round trip, and none to open or close. */
export class AutoCommitRunner implements Runner {
  readonly #sessions = new Set<Session>();

  constructor(
    private readonly server: Server,
    private readonly budget: Budget,
    private readonly mode: SessionMode = 'READ',
  ) {}

  async all<Row extends unknown[]>(query: Query): Promise<Row[]> {
    const [session, result] = this.#start(query);
    try {
      return (await this.#wait(result)).records.map(fieldsOf<Row>);
    } finally {
      this.#stop(session);
    }
  }

  async *stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]> {
    const [session, result] = this.#start(query);
    try {
      yield* batchesOf<Row>(result[Symbol.asyncIterator](), (batch) => this.#wait(batch));
    } finally {
      this.#stop(session);
    }
  }

  close(): void {
    for (const session of this.#sessions) this.#stop(session);
  }

  #start({ text, parameters }: Query): [Session, Result] {
    this.budget.check();
    const session = this.server.session(this.mode);
    this.#sessions.add(session);
    return [session, session.run(text, parameters, { timeout: serverTimeout(this.budget) })];
  }

  #wait<T>(work: PromiseLike<T>): Promise<T> {
    return this.budget.race(this.server.answer(work));
  }

  #stop(session: Session): void {
    this.#sessions.delete(session);
    interrupt(session);
  }
}

/** Closing a busy session sends RESET, which the server acts on at once, even in the middle of a query. */
export function interrupt(session: Session): void {
  session.close().catch(() => {});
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

export async function* batchesOf<Row extends unknown[]>(
  records: AsyncIterator<Neo4jRecord>,
  wait: (batch: Promise<Row[]>) => Promise<Row[]>,
): AsyncIterable<Row[]> {
  let batch: Row[];
  do {
    batch = await wait(nextBatch<Row>(records));
    if (batch.length > 0) yield batch;
  } while (batch.length === FETCH_SIZE);
}

async function nextBatch<Row extends unknown[]>(records: AsyncIterator<Neo4jRecord>): Promise<Row[]> {
  const batch: Row[] = [];
  while (batch.length < FETCH_SIZE) {
    const next = await records.next();
    if (next.done) break;
    batch.push(fieldsOf(next.value));
  }
  return batch;
}
