import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { textOf } from '../../../core/terms/term.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { EXAMPLE, inputOf, read } from '../../support/formats/documents.js';
import { root, runCli, startService } from '../../support/service.js';
import { emptyEngine, emptyLocation, locationFlags, temporaryFolder } from '../../support/stores.js';

const page = ['import-export', 'tables'].map((name) => readFileSync(`${root}docs/${name}.md`, 'utf8')).join('');
const examples = (language: string) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)`, 'g'))].map((match) => match[1]);
const example = (language: string, word: string) => examples(language).find((text) => text.includes(word))!;

it('imports the documented tables while a service runs, and the service sees them', async () => {
  const location = await emptyLocation();
  const service = await startService({ location });
  const shipments = async () =>
    (
      await service.graphql('query ($text: String!) { kgsql(query: $text) { rows } }', {
        text: example('kgsql', ':shipment'),
      })
    ).data.kgsql.rows;
  expect(await shipments()).toEqual([]);

  for (const command of example('sh', 'tables/Supplier.csv').trim().split('\n')) {
    const result = await runCli([...command.split(' ').slice(1), ...locationFlags(location)]);
    expect(result).toEqual({ code: 0, stdout: expect.stringMatching(/^Imported \d+ statements.\n$/), stderr: '' });
  }
  expect(await shipments()).toEqual([
    { supplier: 'Qrst', part: 'Tube', quantity: 500 },
    { supplier: 'Northgate Tools', part: 'Flange', quantity: 240 },
    { supplier: 'Qrst', part: 'Tube', quantity: 120 },
    { supplier: 'Ferrule & Co', part: 'Bolt', quantity: 80 },
  ]);

  const backup = await runCli(['export', ...locationFlags(location)]);
  expect((await read('backup.kgsql', backup.stdout)).statements).toHaveLength(33);
});

it('reads the other documented examples', async () => {
  const engine = await emptyEngine();
  const texts = async (query: string) => (await engine.execute(query)).rows.flat().map((term) => textOf(term!));
  await importFiles(engine, [
    inputOf('a.ttl', `PREFIX : <${EXAMPLE}> << :a :p :b ~ :r >> .`),
    inputOf('a.json', /`(\{"name".*?)`/.exec(page)![1]),
    inputOf('a.kgsql', example('jsonl', 'version')),
    ...examples('csv').map((text, index) => inputOf(`${index}.csv`, text)),
  ]);
  expect(await texts(example('kgsql', '?reifier'))).toEqual(['r', 'a', 'p', 'b'].map((name) => EXAMPLE + name));
  expect(await texts(example('kgsql', '?second'))).toEqual(['b']);
  expect(
    await texts('SELECT ?role { [:person1 :Actor] [?e :ACTED_IN] :movie7 . ?e :roles [(?role ?other) :item] }'),
  ).toEqual(['Pilot']);
  expect(await texts('SELECT ?name { ex:a [ex:e ex:name] ?name }')).toEqual(['Zoë']);
});

it('reads gzip from standard input, and reports or skips a bad line', async () => {
  const flags = ['import', '-', '--format', 'ntriples', ...locationFlags(await emptyLocation())];
  const input = gzipSync('<urn:a> <urn:p> "1" .\nnonsense\n');
  expect(await runCli(flags, { input })).toEqual({
    code: 1,
    stdout: '',
    stderr:
      'SYNTAX_ERROR: standard input, line 2: Unexpected "nonsense" in this line of N-Triples. Nothing was imported.\n',
  });
  expect(await runCli([...flags, '--skip-invalid'], { input })).toEqual({
    code: 0,
    stdout: 'Imported 1 statement.\nSkipped 1 invalid line.\n',
    stderr: expect.stringMatching(/^skipped: standard input, line 2/),
  });
});

it('fetches a JSON-LD context from an allowed address', async () => {
  const server = createServer((_, response) => response.end(JSON.stringify({ '@context': { '@vocab': EXAMPLE } })));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/contexts/`;
  const path = join(temporaryFolder(), 'a.jsonld');
  writeFileSync(path, JSON.stringify({ '@context': `${address}a`, '@id': 'urn:a', name: 'A' }));
  const result = await runCli(['import', path, '--allow-remote', address, ...locationFlags(await emptyLocation())]);
  expect(result).toMatchObject({ code: 0, stdout: 'Imported 1 statement.\n' });
});
