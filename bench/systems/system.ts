import { type GraphFile, PROLOGUE, type Reification } from '../data/graph.js';
import { formPost, jsonOf, send } from '../measure/http.js';
import type { Client, Rows } from '../measure/timing.js';
import type { SystemName } from '../options.js';
import type { Cost, Listener } from './program.js';

export interface System {
  readonly name: SystemName;
  readonly title: string;
  readonly reification: Reification;
  /** It keeps nothing in its folder, and loads the file at each start. */
  readonly isInMemory?: boolean;
  /** Each request of a public benchmark gets a connection of its own. */
  readonly reconnects?: boolean;
  /** What a request to its `/sparql` needs beside the query. */
  readonly fields?: Readonly<Record<string, string>>;

  /** Fetches what it can, and says why the system cannot run here if it cannot. */
  whyMissing(): Promise<string | undefined>;

  /** Loads the file into an empty folder. */
  load(file: GraphFile, folder: string): Promise<Cost>;

  /** Serves what was loaded into the folder, on loopback. */
  start(file: GraphFile, folder: string): Promise<Server>;
}

export interface Server extends Listener {
  readonly ask: Client;
}

export type Bindings = readonly Readonly<Record<string, { readonly value: string } | null | undefined>>[];

/** For a store that takes every question as standard SPARQL. */
export function sparqlServer(listener: Listener): Server {
  return { ...listener, ask: ({ sparql }, signal) => askSparql(listener.url, { query: PROLOGUE + sparql }, signal) };
}

export async function askSparql(url: string, fields: Record<string, string>, signal: AbortSignal): Promise<() => Rows> {
  const chunks = await send(formPost(`${url}/sparql`, fields), signal);
  return () => {
    const { head, results } = jsonOf<{ head: { vars: string[] }; results: { bindings: Bindings } }>(chunks);
    return rowsOf(head.vars, results.bindings);
  };
}

/** Terms are compared by their text, as the stores differ in the integer types that they report. */
export function rowsOf(variables: readonly string[], bindings: Bindings): Rows {
  return bindings.map((solution) => variables.map((name) => solution[name]?.value ?? ''));
}

/** Stops the server however the work ends. */
export async function using<Running extends Pick<Server, 'stop'>, T>(
  starting: Promise<Running>,
  work: (server: Running) => Promise<T>,
): Promise<T> {
  const server = await starting;
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}
