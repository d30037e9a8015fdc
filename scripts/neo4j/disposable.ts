import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { neo4jJars } from './jars.js';

export interface Neo4jOptions {
  /** A free one by default. */
  readonly port?: number | undefined;
  /** Sizes as Java writes them, such as `512m` or `4g`. */
  readonly heap?: string | undefined;
  readonly pageCache?: string | undefined;
  /** Starts sooner and runs slower, which suits tests and spoils benchmarks. */
  readonly shortLived?: boolean | undefined;
  /** Further lines of neo4j.conf. */
  readonly settings?: Readonly<Record<string, string>> | undefined;
}

const OPENED_PACKAGES = ['java.nio', 'java.io', 'sun.nio.ch'].map(
  (name) => `--add-opens=java.base/${name}=ALL-UNNAMED`,
);
/** Planning Cypher takes most of a test's time, and each wipe would otherwise make the plans stale. */
const KEEP_PLANS = {
  'dbms.cypher.min_replan_interval': '1h',
  'server.memory.query_cache.per_db_cache_num_entries': '5000',
};
const SHORT_LIVED = ['-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

/** Starts a real, empty Neo4j on loopback. It and its files go when it is disposed of or this process exits. */
export async function startNeo4j(options: Neo4jOptions = {}): Promise<DisposableNeo4j> {
  const port = await freePort(options.port ?? 0);
  const server = new DisposableNeo4j(await neo4jJars(console.error), port, options);
  try {
    await server.start();
  } catch (error) {
    await server.dispose();
    throw error;
  }
  return server;
}

class DisposableNeo4j {
  readonly url: string;
  readonly #home = mkdtempSync(join(tmpdir(), 'kgsql-neo4j-'));
  readonly #javaArguments: string[];
  #java: ChildProcess | undefined;
  #exited: Promise<unknown> = Promise.resolve();

  constructor(jars: string, port: number, { heap = '2g', pageCache = '512m', shortLived, settings }: Neo4jOptions) {
    this.url = `bolt://127.0.0.1:${port}`;
    const configuration = {
      'server.bolt.listen_address': `127.0.0.1:${port}`,
      'server.bolt.advertised_address': `127.0.0.1:${port}`,
      'server.http.enabled': 'false',
      'server.memory.pagecache.size': pageCache,
      'dbms.usage_report.enabled': 'false',
      'client.allow_telemetry': 'false',
      'dbms.security.auth_enabled': 'false',
      'db.tx_log.preallocate': 'false',
      'db.tx_log.rotation.retention_policy': 'keep_none',
      ...(shortLived && KEEP_PLANS),
      ...settings,
    };
    const lines = Object.entries(configuration).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(this.#home, 'neo4j.conf'), lines.join(''));
    this.#javaArguments = [
      `-Xmx${heap}`,
      ...(shortLived ? SHORT_LIVED : []),
      ...OPENED_PACKAGES,
      ...['-cp', join(jars, '*'), 'org.neo4j.server.CommunityEntryPoint'],
      ...[`--home-dir=${this.#home}`, `--config-dir=${this.#home}`, '--console-mode'],
    ];
    process.on('exit', this.#remove);
  }

  /** Settles when the running server ends, for whatever reason. */
  get exited(): Promise<unknown> {
    return this.#exited;
  }

  /** Resolves once Neo4j takes queries. After `stop`, it starts on the same port with the same data. */
  start(): Promise<void> {
    const java = spawn('java', this.#javaArguments, { stdio: ['ignore', 'pipe', 'pipe'] });
    this.#java = java;
    this.#exited = new Promise((resolve) => java.once('close', resolve));
    return new Promise((resolve, reject) => {
      let output = '';
      const read = (text: Buffer): void => {
        output = (output + text).slice(-4000);
        if (/INFO +Started\./.test(output)) resolve();
      };
      java.stdout.on('data', read);
      java.stderr.on('data', read);
      java.once('error', reject);
      java.once('close', () => reject(new Error(`Neo4j did not start:\n${output}`)));
    });
  }

  /** Keeps the data. SIGKILL imitates a crash. */
  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    this.#java?.kill(signal);
    await this.#exited;
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  async dispose(): Promise<void> {
    await this.stop('SIGKILL');
    process.off('exit', this.#remove);
    this.#remove();
  }

  readonly #remove = (): void => {
    this.#java?.kill('SIGKILL');
    rmSync(this.#home, { recursive: true, force: true, maxRetries: 5 });
  };
}

/** Port 0 asks the system for any. */
async function freePort(wanted: number): Promise<number> {
  const listener = createServer().listen(wanted, '127.0.0.1');
  await once(listener, 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(`Port ${wanted} is not free (${error.code}). Choose another with --port.`);
  });
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}
