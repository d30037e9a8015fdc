import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import type { CommandOptions, Engine } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import { shortTerm } from '../support/short-terms.js';
import { emptyEngine } from '../support/stores.js';
import { startEndpoint, startWebServer } from '../support/web-server.js';
import { federatedEngine } from './federation/federated.js';

function readPage(name: string): string {
  return readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
}

/** Runs a page's examples in order. A query states its rows in `# →` lines, and an update must add something. */
async function expectExamplesToWork(page: string, engine: Engine, options?: CommandOptions): Promise<void> {
  await engine.write((writer) => writer.set('prefixes', '', 'http://example.org/'));
  const examples = [...page.matchAll(/^```(kgsql|sparql)\n([^`]*)```/gm)];
  expect(examples.length).toBeGreaterThan(1);
  for (const [, dialect, text] of examples) {
    const result = await engine.execute(text, { ...options, dialect: dialect as Dialect });
    const stated = [...text.matchAll(/^# → (.*)/gm)].map(([, line]) => line);
    if (result.kind === 'update') expect(result.inserted, text).toBeGreaterThan(0);
    else
      expect(
        result.rows.map((row) => row.map((term) => shortTerm(term!)).join(' ')),
        text,
      ).toEqual(stated);
  }
}

it('runs the examples of docs/functions.md', async () => {
  await expectExamplesToWork(readPage('functions.md'), await emptyEngine());
});

it('runs the examples of docs/inference.md', async () => {
  await expectExamplesToWork(readPage('inference.md'), await emptyEngine(), { entailment: 'rdfs' });
});

it('runs the examples of docs/federation.md', async () => {
  const endpoint = await startEndpoint(':bolt :weight 12');
  const files = await startWebServer((_, response) => response.end('<bolt> <colour> "grey" .'));
  const page = readPage('federation.md')
    .replaceAll('https://parts.example/sparql', endpoint.url)
    .replaceAll('https://parts.example', files.url);
  await expectExamplesToWork(
    page,
    await federatedEngine({ sources: [endpoint.url], allow: [endpoint.url, files.url] }),
  );
});
