import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../cache.js';
import { type GraphFile, PROLOGUE } from '../data/graph.js';
import { graphqlData, graphqlPost, send } from '../measure/http.js';
import { type Client, timed } from '../measure/timing.js';
import { listen, Program } from './program.js';
import { askSparql, type Bindings, rowsOf, type Server, type System } from './system.js';

const COMMAND = join(PROJECT, JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8')).bin.kgsql);
const RUN_KGSQL = 'query($query: String!) { kgsql(query: $query) { variables terms } }';

export const kgsql: System = {
  name: 'kgsql',
  title: 'kgsql',
  reification: 'reifiers',
  whyMissing: async () => (existsSync(COMMAND) ? undefined : 'run `npm run build` first'),
  load: async (file, folder) => (await timed(() => startImport(file, ['--data', folder]).finished()))[0],
  start: (_file, folder) => serve(['--data', folder]),
};

/** `store` is the command line's flags for one. */
export function startImport(file: GraphFile, store: readonly string[]): Program {
  return new Program(process.execPath, [COMMAND, 'import', file.path, ...store]);
}

export async function serve(store: readonly string[]): Promise<Server> {
  const flags = ['--log-level', 'warn', ...store];
  const listener = await listen(
    (port) => new Program(process.execPath, [COMMAND, 'serve', `--port=${port}`, ...flags]),
  );
  return { ...listener, ask: clientOf(listener.url) };
}

/** KGSQL's own syntax goes through GraphQL, and the rest through the route that the peers have too. */
function clientOf(url: string): Client {
  return async (question, signal) => {
    if (question.entailed) return askSparql(url, { query: PROLOGUE + question.entailed, entailment: 'rdfs' }, signal);
    if (!question.kgsql) return askSparql(url, { query: PROLOGUE + question.sparql }, signal);
    const chunks = await send(graphqlPost(url, RUN_KGSQL, { query: PROLOGUE + question.kgsql }), signal);
    return () => {
      const { variables, terms } = graphqlData<{ kgsql: { variables: string[]; terms: Bindings } }>(chunks).kgsql;
      return rowsOf(variables, terms);
    };
  };
}
