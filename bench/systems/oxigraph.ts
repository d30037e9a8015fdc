import type { GraphFile } from '../data/graph.js';
import { timed } from '../measure/timing.js';
import { listen, startScript } from './program.js';
import { type Server, type System, sparqlServer } from './system.js';

export const oxigraph: System = {
  name: 'oxigraph',
  title: 'Oxigraph',
  reification: 'reifiers',
  isInMemory: true,
  whyMissing: () =>
    import('oxigraph').then(
      () => undefined,
      () => 'the npm package oxigraph is not installed',
    ),
  async load(file) {
    const [milliseconds, server] = await timed(() => start(file));
    await server.stop();
    return { milliseconds };
  },
  start,
};

async function start(file: GraphFile): Promise<Server> {
  const script = new URL('oxigraph-server.ts', import.meta.url);
  return sparqlServer(await listen((port) => startScript(script, [file.path, String(port)])));
}
