import { dirname, join } from 'node:path';
import { LOOPBACK, listen, Program } from './program.js';
import { installFromPypi, whyNotInstalled } from './pypi.js';
import { type System, sparqlServer } from './system.js';

const VERSION = '0.5.13';

/** Oxigraph's own server, on RocksDB. */
export const nativeOxigraph: System = {
  name: 'oxigraph-native',
  title: 'native Oxigraph',
  reification: 'reifiers',
  whyMissing: whyNotInstalled(install),
  load: async (file, folder) => new Program(await install(), ['load', '-l', folder, '-f', file.path]).cost(),

  async start(_file, folder) {
    const command = await install();
    return sparqlServer(
      await listen((port) => new Program(command, ['serve', '-l', folder, '-b', `${LOOPBACK}:${port}`])),
    );
  },
};

async function install(): Promise<string> {
  return join(dirname(await installFromPypi('oxigraph', VERSION)), 'oxigraph');
}
