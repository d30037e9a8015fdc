import { expect, it } from 'vitest';
import { iri } from '../../core/terms/term.js';
import { importFiles } from '../../formats/import/import-files.js';
import { exported, inputOf } from '../support/formats/documents.js';
import { spawnCli } from '../support/service.js';
import { emptyLocation, engineAt, locationFlags } from '../support/stores.js';

const triples = Array.from({ length: 25_000 }, (_, index) => `<urn:s${index % 7}> <urn:p> "${index}" .`);

it('exports a graph that is too large to sort in memory, and stops quietly when its reader does', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  await importFiles(engine, [inputOf('a.nq', `<urn:a> <urn:p> "other" <urn:h> .\n${triples.join('\n')}`)], {
    graph: 'urn:g',
  });
  const text = await exported(engine, 'nquads', { graph: iri('urn:g'), unnamed: true });
  expect(text.trimEnd().split('\n').sort()).toEqual(triples.toSorted());

  const { child, ended } = spawnCli(['export', ...locationFlags(location)]);
  child.stdout!.once('data', () => child.stdout!.destroy());
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});
