import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll, describe, it } from 'vitest';

export const PASSWORD = 'open-sesame-42';

const MISSING = 'The tests of sql need PostgreSQL, whose initdb was not found. On Debian: apt-get install postgresql';
const DEBIAN_FOLDER = '/usr/lib/postgresql';

export interface Postgres {
  /** With the user and the password. */
  readonly url: string;
  /** Runs any SQL, on a connection that is not kgsql's. */
  query(text: string): Promise<any[]>;
  /** How many connections kgsql has open. */
  connections(): Promise<number>;
}

/** A block of tests with a real PostgreSQL of its own. Without one installed, it is skipped loudly, or fails in CI. */
export function describeWithPostgres(name: string, define: (postgres: () => Postgres) => void): void {
  const binaries = findBinaries();
  describe(name, () => {
    if (!binaries) {
      it('needs PostgreSQL', ({ skip }) => {
        if (process.env.KGSQL_TEST_REQUIRE_ALL === '1') throw new Error(MISSING);
        process.stderr.write(`SKIPPED ${MISSING}\n`);
        skip(MISSING);
      });
      return;
    }
    let server: Awaited<ReturnType<typeof startPostgres>>;
    beforeAll(async () => {
      server = await startPostgres(binaries);
    });
    afterAll(() => server?.stop());
    define(() => server);
  });
}

/** A port of loopback on which nothing listens. */
export async function freePort(): Promise<number> {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}

function findBinaries(): string | undefined {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((each) => join(DEBIAN_FOLDER, each, 'bin')),
  ];
  return folders.find((folder) => existsSync(join(folder, 'initdb')));
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

async function startPostgres(binaries: string) {
  const folder = mkdtempSync(join(tmpdir(), 'kgsql-postgres-'));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const user = unprivilegedUser();
  writeFileSync(passwordFile, PASSWORD);
  if (user) for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  const flags = ['--username=tester', '--auth=scram-sha-256', '--encoding=UTF8', '--no-locale', '--no-sync'];
  await promisify(execFile)(join(binaries, 'initdb'), [...flags, `--pwfile=${passwordFile}`, data], options);

  const port = await freePort();
  const child = spawn(
    join(binaries, 'postgres'),
    ['-D', data, '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-F'],
    options,
  );
  const exited = once(child, 'close');
  const quit = (): void => void child.kill('SIGQUIT');
  process.once('exit', quit);
  await new Promise<void>((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (text) => {
      log = (log + text).slice(-4000);
      if (log.includes('ready to accept connections')) resolve();
    });
    exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });

  const url = `postgres://tester:${PASSWORD}@127.0.0.1:${port}/postgres`;
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  const query = async (text: string): Promise<any[]> => (await client.query(text)).rows;
  return {
    url,
    query,
    connections: async () => (await query("select from pg_stat_activity where application_name = 'kgsql'")).length,
    async stop(): Promise<void> {
      await client.end();
      process.off('exit', quit);
      quit();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
