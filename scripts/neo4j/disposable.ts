import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Installation, installNeo4j } from './jars.js';
import { DEFAULT_VERSION, settingsFor } from './versions.js';

export interface Neo4jOptions {
  /** A release on Maven Central, such as `2026.08.1`. */
  readonly version?: string | undefined;
  /** A free one by default. */
  readonly port?: number | undefined;
  /** Sizes as Java writes them, such as `512m` or `4g`. */
  readonly heap?: string | undefined;
  readonly pageCache?: string | undefined;
  /** Spends less CPU on a few minutes of small and varied queries, which suits tests and spoils benchmarks. */
  readonly forTests?: boolean | undefined;
  /** Compiles quickly and runs slowly, which pays for a server that lives for under a minute. */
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
const FOR_TESTS = [
  '-XX:+UseSerialGC',
  // Neo4j loads over 20,000 classes. These spare the full collections that this sets off, and the check of each.
  '-XX:MetaspaceSize=256m',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
  // Optimising Cypher's large planner costs about as much as it saves, unless Java takes fewer and smaller pieces.
  '-XX:Tier4InvocationThreshold=15000',
  '-XX:Tier4MinInvocationThreshold=2000',
  '-XX:Tier4CompileThreshold=40000',
  '-XX:MaxInlineLevel=6',
  '-XX:FreqInlineSize=100',
  '-XX:InlineSmallCode=1000',
];
const SHORT_LIVED = ['-XX:TieredStopAtLevel=1'];

/** Starts a real, empty Neo4j on loopback. It and its files go when it is disposed of or this process exits. */
export async function startNeo4j(options: Neo4jOptions = {}): Promise<DisposableNeo4j> {
  const port = await freePort(options.port ?? 0);
  const server = new DisposableNeo4j(await installNeo4j(options.version), port, options);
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
  /** The folder of its configuration and its `data`. */
  readonly home = mkdtempSync(join(tmpdir(), 'kgsql-neo4j-'));
  readonly #javaCommand: string;
  readonly #javaArguments: string[];
  #java: ChildProcess | undefined;
  #exited: Promise<unknown> = Promise.resolve();

  constructor({ java, jars, mainClass }: Installation, port: number, options: Neo4jOptions) {
    const { version = DEFAULT_VERSION, heap = '2g', pageCache = '512m', forTests, shortLived, settings } = options;
    this.#javaCommand = java;
    this.url = `bolt://127.0.0.1:${port}`;
    const configuration = {
      'server.bolt.listen_address': `127.0.0.1:${port}`,
      'server.bolt.advertised_address': `127.0.0.1:${port}`,
      'server.http.enabled': 'false',
      'server.memory.pagecache.size': pageCache,
      'dbms.security.auth_enabled': 'false',
      'db.tx_log.preallocate': 'false',
      'db.tx_log.rotation.retention_policy': 'keep_none',
      ...settingsFor(version),
      ...(forTests && KEEP_PLANS),
      ...settings,
    };
    const lines = Object.entries(configuration).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(this.home, 'neo4j.conf'), lines.join(''));
    this.#javaArguments = [
      `-Xmx${heap}`,
      ...(forTests ? FOR_TESTS : []),
      ...(shortLived ? SHORT_LIVED : []),
      ...OPENED_PACKAGES,
      ...['-cp', join(jars, '*'), mainClass],
      ...[`--home-dir=${this.home}`, `--config-dir=${this.home}`, '--console-mode'],
    ];
    process.on('exit', this.#remove);
  }

  /** Settles when the running server ends, for whatever reason. */
  get exited(): Promise<unknown> {
    return this.#exited;
  }

  /** Resolves once Neo4j takes queries. After `stop`, it starts on the same port with the same data. */
  start(): Promise<void> {
    const java = spawn(this.#javaCommand, this.#javaArguments, { stdio: ['ignore', 'pipe', 'pipe'] });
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

  /** Adds a line to neo4j.conf, for the next start. */
  configure(name: string, value: string): void {
    appendFileSync(join(this.home, 'neo4j.conf'), `${name}=${value}\n`);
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
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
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
