import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, fingerprint, PROJECT, refillFolder } from '../cache.js';
import { sum } from '../measure/timing.js';
import { progress } from '../report/findings.js';
import { kgsql } from '../systems/kgsql.js';
import type { Cost } from '../systems/program.js';
import type { Server, System } from '../systems/system.js';
import type { Bsbm } from './bsbm.js';

/** In a store's folder: which code wrote it. */
const STAMP = 'loaded-by';
/** The built code that an import runs through. */
const IMPORTING_CODE = ['core', 'storage', 'formats', 'kgsql/update'].map((folder) => join(PROJECT, 'dist', folder));

export interface Load extends Cost {
  readonly diskBytes: number;
}

/** Each system's store of one BSBM data set. They are kept between runs, and ours is loaded again when its code changes. */
export class BsbmStores {
  constructor(readonly data: Bsbm) {}

  async title(): Promise<string> {
    return `${(await this.data.file()).statements.toLocaleString('en')} triples of BSBM`;
  }

  /** Loads the data afresh. */
  async load(system: System): Promise<Load> {
    const file = await this.data.file();
    progress(`${system.title} loads ${await this.title()}`);
    rmSync(cachePath(this.#name(system)), { recursive: true, force: true });
    return refillFolder(this.#name(system), async (folder) => {
      const cost = await system.load(file, folder);
      const diskBytes = sum(filesIn(folder).map((path) => 512 * statSync(path).blocks));
      writeFileSync(join(folder, STAMP), stampOf(system));
      return { ...cost, diskBytes };
    });
  }

  /** The loaded store. A section that writes must copy it. */
  async folder(system: System): Promise<string> {
    const folder = cachePath(this.#name(system));
    const stamp = join(folder, STAMP);
    if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== stampOf(system)) await this.load(system);
    return folder;
  }

  async start(system: System): Promise<Server> {
    return system.start(await this.data.file(), await this.folder(system));
  }

  /** Checkouts may share a cache, so each has a store of its own. */
  #name(system: System): string {
    return `${this.data.key}-${system.name}${system === kgsql ? `-${fingerprint(PROJECT)}` : ''}`;
  }
}

function stampOf(system: System): string {
  if (system !== kgsql) return system.name;
  const code = IMPORTING_CODE.flatMap(filesIn).map((path) => readFileSync(path, 'utf8'));
  return fingerprint(code.join());
}

function filesIn(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}
