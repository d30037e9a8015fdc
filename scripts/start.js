// `kgsql serve` on the example graph, which has a folder of its own. A store named by a flag is served as it is.
import { readFileSync } from 'node:fs';
import { replaceShapes } from '../dist/formats/shapes/shapes-file.js';
import { loadShapesFile } from '../dist/server/cli/shapes.js';
import { withEngine } from '../dist/server/cli/store-options.js';

const EXAMPLE_FOLDER = 'examples/kgsql-data';

const flags = process.argv.slice(2);
if (!flags.some((flag) => /^--(data|neo4j)(=|$)/.test(flag))) {
  await withEngine({ data: EXAMPLE_FOLDER }, async (engine) => {
    if ((await engine.execute('ASK { ?s ?p ?o }')).boolean) return;
    const shapes = await loadShapesFile('examples/shapes.ttl');
    await engine.write(async (writer) => {
      await writer.set('prefixes', '', 'http://example.org/');
      await writer.execute(readFileSync('examples/example.kgsql', 'utf8'));
      await replaceShapes(writer, shapes);
    });
  });
  flags.push('--data', EXAMPLE_FOLDER);
}

// npm hands a SIGTERM only to the shell between it and this process, which would leave the service running.
const shell = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 100).unref();

process.argv.splice(2, Infinity, 'serve', ...flags);
await import('../dist/server/cli.js');
