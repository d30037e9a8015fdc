import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachedFolder, cachePath } from '../cache.js';
import { isInstalled, listen, Program } from './program.js';
import { type System, sparqlServer } from './system.js';

const VERSION = '5.6.0';
const HOME = `fuseki-${VERSION}`;
/** The heap that Fuseki's own start script gives it. TDB2 maps its files outside the heap. */
const JAVA = ['-Xmx4G', '-cp', join(cachePath(HOME), `jena-fuseki-server-${VERSION}.jar`)];

export const fuseki: System = {
  name: 'fuseki',
  title: 'Fuseki',
  reification: 'reifiers',

  async whyMissing() {
    if (!(await isInstalled('java', '-version'))) return 'Java is not installed';
    const artifact = `-Dartifact=org.apache.jena:jena-fuseki-server:${VERSION}`;
    const fetch = (folder: string): Promise<string> =>
      new Program(
        'mvn',
        ['--batch-mode', '--quiet', 'dependency:copy', artifact, '-DoutputDirectory=.'],
        folder,
      ).finished();
    return cachedFolder(HOME, fetch).then(
      () => undefined,
      () => 'Maven could not fetch it',
    );
  },

  /** The bulk loader, and then the statistics that TDB2's optimiser orders patterns by. */
  async load(file, folder) {
    const cost = await new Program('java', [...JAVA, 'tdb2.tdbloader', '--loc', folder, file.path]).cost();
    const statistics = await new Program('java', [...JAVA, 'tdb2.tdbstats', '--loc', folder]).finished();
    writeFileSync(join(folder, 'Data-0001', 'stats.opt'), statistics);
    return cost;
  },

  async start(_file, folder) {
    const server = ['org.apache.jena.fuseki.main.cmds.FusekiMainCmd', '--quiet', '--localhost'];
    const dataset = ['--tdb2', `--loc=${folder}`, '--update', '/sparql'];
    return sparqlServer(
      await listen((port) => new Program('java', [...JAVA, ...server, `--port=${port}`, ...dataset], folder)),
    );
  },
};
