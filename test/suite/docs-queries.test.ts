import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { expectExamplesToWork } from '../support/doc-examples.js';
import { emptyEngine } from '../support/stores.js';
import { startEndpoint, startWebServer } from '../support/web-server.js';
import { federatedEngine } from './federation/federated.js';

function readPage(name: string): string {
  return readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
}

it('runs the examples of docs/functions.md', async () => {
  await expectExamplesToWork(readPage('functions.md'), await emptyEngine());
});

it('runs the examples of docs/annotations.md', async () => {
  await expectExamplesToWork(readPage('annotations.md'), await emptyEngine());
});

it('runs the examples of docs/paths.md', async () => {
  await expectExamplesToWork(readPage('paths.md'), await emptyEngine());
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
