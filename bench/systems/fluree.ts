import { fileURLToPath } from 'node:url';
import { listen, Program } from './program.js';
import { installFromPypi, whyNotInstalled } from './pypi.js';
import { type System, sparqlServer } from './system.js';

const VERSION = '4.2.4';
const SCRIPT = fileURLToPath(new URL('fluree-server.py', import.meta.url));

const install = (): Promise<string> => installFromPypi('fluree', VERSION);

/** Fluree's engine as a Python library, behind a minimal HTTP server. */
export const fluree: System = {
  name: 'fluree',
  title: 'Fluree',
  reification: 'classic',
  whyMissing: whyNotInstalled(install),
  load: async (file, folder) => new Program(await install(), [SCRIPT, 'load', folder, file.path]).cost(),

  async start(_file, folder) {
    const python = await install();
    return sparqlServer(await listen((port) => new Program(python, [SCRIPT, 'serve', folder, String(port)])));
  },
};
