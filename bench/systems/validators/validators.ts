import { fileURLToPath } from 'node:url';
import { cachedFolder } from '../../cache.js';
import { Program } from '../program.js';
import { installFromPypi } from '../pypi.js';

const SHACL_ENGINE = '1.1.2';
const PYSHACL = '0.40.1';

/** The time is that of validating alone, with the data already in memory. */
export interface Validation {
  readonly milliseconds: number;
  readonly results: number;
}

export interface PeerValidator {
  readonly title: string;
  /** Installs it in the cache, and gives the function that starts it. It prints a `Validation` as JSON. */
  install(): Promise<(data: string, shapes: string) => Program>;
}

const script = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

const shaclEngine: PeerValidator = {
  title: `shacl-engine ${SHACL_ENGINE}`,
  async install() {
    const packages = [`shacl-engine@${SHACL_ENGINE}`, '@rdfjs/dataset@2', '@rdfjs/data-model@2'];
    const folder = await cachedFolder(`shacl-engine-${SHACL_ENGINE}`, (empty) =>
      new Program('npm', ['install', '--prefix', empty, '--ignore-scripts', '--no-audit', ...packages]).finished(),
    );
    const node = ['--max-old-space-size=6144', '--import', 'tsx', script('run-shacl-engine.ts'), folder];
    return (data, shapes) => new Program(process.execPath, [...node, data, shapes]);
  },
};

const pyshacl: PeerValidator = {
  title: `pySHACL ${PYSHACL}`,
  async install() {
    const python = await installFromPypi('pyshacl', PYSHACL);
    return (data, shapes) => new Program(python, [script('run-pyshacl.py'), data, shapes]);
  },
};

export const PEER_VALIDATORS = [shaclEngine, pyshacl];
