import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PROJECT } from '../cache.js';
import { type GraphFile, PROLOGUE } from '../data/graph.js';
import { graphqlData, graphqlPost, send } from '../measure/http.js';
import type { Client } from '../measure/timing.js';
import { listen, Program } from './program.js';
import { askSparql, type Bindings, rowsOf, type Server, type System } from './system.js';

const COMMAND = commandIn(PROJECT);

export const kgsql = kgsqlIn(PROJECT);

/** The kgsql of a built checkout. */
export function kgsqlIn(checkout: string): System {
  const command = commandIn(checkout);
  return {
    name: 'kgsql',
    title: 'kgsql',
    reification: 'reifiers',
    whyMissing: async () => (existsSync(command) ? undefined : 'run `npm run build` first'),
    load: (file, folder) => startImport(file, ['--data', folder], command).cost(),
    start: (_file, folder) => serve(['--data', folder], command),
  };
}

function commandIn(checkout: string): string {
  return resolve(checkout, JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8')).bin.kgsql);
}

/** `store` is the command line's flags for one. */
export function startImport(file: Pick<GraphFile, 'path'>, store: readonly string[], command = COMMAND): Program {
  return new Program(process.execPath, [command, 'import', file.path, ...store]);
}

/** Runs a command to its end, and gives its output. */
export function runKgsql(...parameters: string[]): Promise<string> {
  return new Program(process.execPath, [COMMAND, ...parameters]).finished();
}

export async function serve(store: readonly string[], command = COMMAND): Promise<Server> {
  const flags = ['--log-level', 'warn', ...store];
  const listener = await listen(
    (port) => new Program(process.execPath, [command, 'serve', `--port=${port}`, ...flags]),
  );
  return { ...listener, ask: clientOf(listener.url) };
}

/** KGSQL's own syntax goes through GraphQL, and the rest through the route that the peers have too. */
export function clientOf(url: string, asOf?: number): Client {
  const past: Record<string, string> = asOf === undefined ? {} : { 'as-of': String(asOf) };
  const document = `query($query: String!) ${asOf === undefined ? '' : `@asOf(commit: ${asOf})`} { kgsql(query: $query) { variables terms } }`;
  return async (question, signal) => {
    if (question.entailed)
      return askSparql(url, { query: PROLOGUE + question.entailed, entailment: 'rdfs', ...past }, signal);
    if (!question.kgsql) return askSparql(url, { query: PROLOGUE + question.sparql, ...past }, signal);
    const chunks = await send(graphqlPost(url, document, { query: PROLOGUE + question.kgsql }), signal);
    return () => {
      const { variables, terms } = graphqlData<{ kgsql: { variables: string[]; terms: Bindings } }>(chunks).kgsql;
      return rowsOf(variables, terms);
    };
  };
}
