import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crossProduct } from '../support/http.js';
import { type CliOptions, runCli, spawnCli, spawnService } from '../support/service.js';
import { temporaryFolder } from '../support/stores.js';

const kgsql = (words: string[], options?: CliOptions) => runCli([...words, '--data', temporaryFolder()], options);

describe('kgsql query', () => {
  it('prints JSON rows, spreadsheet-safe CSV and RDF', async () => {
    const select = 'SELECT ?text ?n ?code { BIND(-1.5 AS ?n) }';
    const parameters = ['--param', 'text==1+1', '--param', 'code=00123'];
    const [json, csv, rdf] = await Promise.all([
      kgsql(['query', select, ...parameters, '--format', 'json']),
      kgsql(['query', ...parameters, '--format', 'csv'], { input: select }),
      kgsql(['query', 'CONSTRUCT { <urn:a> <urn:p> <urn:b> } {}', '--format', 'ntriples', '--dialect', 'sparql']),
    ]);
    expect(JSON.parse(json.stdout)).toEqual([{ text: '=1+1', n: -1.5, code: '00123' }]);
    expect(csv.stdout).toBe("text,n,code\r\n'=1+1,-1.5,00123\r\n");
    expect(rdf.stdout).toBe('<urn:a> <urn:p> <urn:b> .\n');
  });

  it('reads a file as Windows saves it', async () => {
    const file = join(temporaryFolder(), 'QUERY.RQ');
    writeFileSync(file, '\ufeff# Zoë\r\nSELECT ("""é\r\nx""" AS ?text) {}\r\n', 'utf16le');
    const { stdout } = await kgsql(['query', '-f', file, '--format', 'json']);
    expect(JSON.parse(stdout)).toEqual([{ text: 'é\nx' }]);
  });

  it('stops quietly when its reader has had enough', async () => {
    const { child, ended } = spawnCli(['query', `SELECT * { ${crossProduct(12)} }`, '--format', 'csv'], {
      env: { KGSQL_DATA: temporaryFolder() },
    });
    child.stdout!.once('data', () => child.stdout!.destroy());
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
  });
});

it.each([
  [['query', 'SELECT ?x { ?x ?y }'], {}, /^SYNTAX_ERROR: .*SELECT \?x.*\^/s],
  [['query', '-f', 'missing.rq'], {}, /missing\.rq: there is no such file/],
  [['query', 'SELECT * { VALUES ?x { 1 2 } }'], { KGSQL_MAX_ROWS: '1' }, /^LIMIT_EXCEEDED: .*--max-rows/],
  [['serve'], { KGSQL_HOST: '0.0.0.0', KGSQL_TOKEN: '', KGSQL_READ_ONLY: 'false' }, /--token, or --read-only/],
  [['serve', '--timeout', 'soon'], {}, /--timeout.*such as 30s/],
  [['check'], {}, /There is no store in/],
])('kgsql %j fails with a message and no stack', async (words, env, message) => {
  const { code, stdout, stderr } = await kgsql(words, { env });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it('takes no other folder for a store, when it checks or exports', async () => {
  const data = temporaryFolder();
  writeFileSync(join(data, 'notes.txt'), '');
  expect((await runCli(['check', '--data', data])).stderr).toBe(`BAD_INPUT: There is no store in ${data}.\n`);
  expect((await runCli(['export', '--data', data])).stderr).toMatch(/^warning: There was no store in/);
});

it('serves an empty store in ./kgsql-data, takes its settings from variables, and explains a port in use', async () => {
  const cwd = temporaryFolder();
  const env = { KGSQL_TOKEN: 'old new', KGSQL_MAX_BODY_SIZE: '1KB' };
  const { url, query } = await spawnService([], { cwd, env });
  const headers = { authorization: 'Bearer new' };
  expect((await query('ASK {}')).status).toBe(401);
  expect(await (await query('ASK { ?s ?p ?o }', headers)).json()).toMatchObject({ boolean: false });
  expect(await (await query(' '.repeat(1025), headers)).text()).toContain('1024 bytes');
  expect(existsSync(join(cwd, 'kgsql-data'))).toBe(true);
  expect((await kgsql(['serve', '--port', new URL(url).port])).stderr).toContain('another program is using it');
});
