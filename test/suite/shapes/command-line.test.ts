import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser, Store } from 'n3';
import { expect, it } from 'vitest';
import { lines, run } from '../../support/commands.js';
import { root, runCli } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags, temporaryFolder } from '../../support/stores.js';
import { refusal, reportRows, SHAPES_PROLOGUE, SUPPLIERS } from './support.js';

async function setUp() {
  const location = await emptyLocation();
  const folder = temporaryFolder();
  const file = (name: string, text: string) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const kgsql = (args: string[], input = '') => runCli([...args, ...locationFlags(location)], { input });
  return { engine: await engineAt(location), file, kgsql, folder };
}

it('reports on shapes from a file, and sets them only once the data conforms', async () => {
  const { engine, file, kgsql } = await setUp();
  const shapes = file('shapes.ttl', SHAPES_PROLOGUE + SUPPLIERS);
  await run(engine, 'INSERT DATA { :acme a :Supplier }');

  expect(await kgsql(['validate', '--shapes', shapes])).toEqual({
    code: 1,
    stderr: '',
    stdout: expect.stringMatching(
      /^severity +node +path +message\n.*\nViolation +:acme +:name +:acme needs at least 1 value of :name, and has none\.\nThe data does not conform: 1 result\.\n$/,
    ),
  });
  const { code, stdout } = await kgsql(['validate', '--shapes', shapes, '--format', 'ntriples']);
  const rows = reportRows(new Store(new Parser({ format: 'N-Triples' }).parse(stdout)));
  expect([code, rows]).toEqual([
    1,
    [
      ['false'],
      expect.arrayContaining(['http://example.org/acme', 'http://www.w3.org/ns/shacl#MinCountConstraintComponent']),
    ],
  ]);
  expect(await kgsql(['shapes', 'set', shapes])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^INVALID: The data does not fit the new shapes\. :acme needs/),
  });

  await run(engine, 'INSERT DATA { :acme :name "Acme" }');
  expect(await kgsql(['shapes', 'set', shapes])).toEqual({
    code: 0,
    stdout: 'Set 7 shapes, 3 with a target.\n',
    stderr: '',
  });
  await refusal(run(engine, 'INSERT DATA { :tejo a :Supplier }'));
  expect(await kgsql(['validate', '--format', 'turtle'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('sh:conforms true'),
  });

  expect(await kgsql(['shapes', 'set', '-'])).toMatchObject({ code: 0, stdout: 'The store has no shapes now.\n' });
  expect(await lines(engine, 'SELECT ?s { GRAPH kgsql:shapes { ?s ?p ?o } }')).toEqual([]);
});

it('refuses a file with no shapes or with ill-formed ones, and a store that is not there', async () => {
  const { file, kgsql, folder } = await setUp();
  const outcomes = await Promise.all([
    kgsql(['shapes', 'set', file('data.ttl', `${SHAPES_PROLOGUE} :a :b :c .`)]),
    kgsql(['shapes', 'set', file('bad.ttl', `${SHAPES_PROLOGUE} :S sh:class "C" .`)]),
    runCli(['validate', '--data', join(folder, 'missing')]),
  ]);
  expect(outcomes).toMatchObject(
    [
      'data.ttl: This holds no SHACL shapes.',
      'bad.ttl: The shapes are ill-formed. In :S, sh:class must be an IRI',
      'There is no store in',
    ].map((message) => ({ code: 1, stdout: '', stderr: expect.stringContaining(message) })),
  );
});

it('runs the examples of docs/shapes.md', async () => {
  const { engine, kgsql } = await setUp();
  const page = readFileSync(`${root}docs/shapes.md`, 'utf8');
  const blocks = (language: string) =>
    Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\\n([^\`]*)\`\`\``, 'gm')), ([, text]) => text);
  expect(await kgsql(['shapes', 'set', '-'], blocks('turtle').join(''))).toMatchObject({ code: 0, stderr: '' });
  expect(blocks('kgsql').length).toBeGreaterThan(1);
  for (const update of blocks('kgsql')) {
    const stated = Array.from(update.matchAll(/^# → (.*)/gm), ([, line]) => line).join(' ');
    const outcome = await engine.execute(update).then(
      () => '',
      ({ code, message }) => `${code}: ${message}`,
    );
    expect(outcome, update).toBe(stated);
  }
});
