import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { inputsAt } from '../../../formats/import/import-input.js';
import { stageFiles } from '../../../formats/import/stage-files.js';
import { Staging } from '../../../formats/staging/staging.js';
import { type Content, inputOf, read, readAll } from '../../support/formats/documents.js';
import { temporaryFolder } from '../../support/stores.js';

const fixture = (name: string) => readFileSync(new URL(`../../fixtures/archives/${name}`, import.meta.url));
const LINE = '<urn:a> <urn:p> "1" .\n';

function tar(files: Record<string, Content>): Promise<Buffer> {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, Buffer.from(content));
  archive.finalize();
  return buffer(archive);
}

it.each(['data.zip', 'data.tar.bz2'])('reads each data file in %s as a document of its own', async (name) => {
  const { lines, warnings } = await readAll([inputOf('standard input', fixture(name), 100)]);
  expect(lines).toEqual(['_:1 urn:p "1"', ':bücher1 rdf:type :Bücher', ':bücher1 :name "Zoë"', '_:2 urn:p "2"']);
  expect(warnings).toEqual([expect.stringMatching(/Left out.*: data\/notes.pdf\./)]);
});

it('reads a gzipped tar, an archive in an archive, and bzip2 of several streams', async () => {
  expect((await read('archive.tar.gz', fixture('archive.tar.gz'))).lines).toHaveLength(1);
  expect((await read('a.tar', await tar({ 'b.zip': fixture('stored.zip') }))).lines).toEqual(['_:1 urn:p "1"']);
  expect((await read('a.nt.bz2', fixture('two-streams.nt.bz2'))).lines).toEqual(['_:1 urn:p "1"']);
});

it('names the member that has a fault', async () => {
  await expect(read('a.tar', await tar({ './x/b.nt': `${LINE}bad` }))).rejects.toThrow(/^a.tar\/x\/b.nt, line 2: /);
  await expect(read('a.zip', fixture('encrypted.zip'))).rejects.toThrow('a.zip/a.nt: This is encrypted');
  const changed = Buffer.from(fixture('stored.zip').toString('latin1').replace('"1"', '"2"'), 'latin1');
  await expect(read('a.zip', changed)).rejects.toThrow(/^a.zip\/a.nt: .*checksum/);
});

it('refuses what is cut short, or holds no data', async () => {
  const archive = await tar({ 'a.nt': LINE.repeat(9000) });
  for (const length of [600, 100_000])
    await expect(read('a.tar', archive.subarray(0, length))).rejects.toThrow(/a.nt: The tar archive is damaged or cut/);
  await expect(read('a.tgz', gzipSync(archive).subarray(0, -30))).rejects.toThrow('gzip data is damaged');
  await expect(read('a.zip', fixture('data.zip').subarray(0, -30))).rejects.toThrow(
    'a.zip: The zip archive is damaged',
  );
  await expect(read('a.bz2', fixture('data.tar.bz2').subarray(0, -30))).rejects.toThrow('bzip2 data is damaged');
  const text = await tar({ 'a.txt': LINE });
  await expect(read('a.tar', text)).rejects.toThrow(/holds no file to import.*a.txt.*--format/);
  expect((await read('a.tar', text, { format: 'ntriples' })).lines).toHaveLength(1);
});

it('applies the limit on unpacked size to all the members together', async () => {
  const half = gzipSync(' '.repeat(600_000));
  const archives = [fixture('spaces.zip'), fixture('spaces.nt.bz2'), await tar({ 'a.nt.gz': half, 'b.nt.gz': half })];
  for (const archive of archives) {
    const budget = new Budget({ ...DEFAULT_LIMITS, maxDecompressedSize: 1_000_000 });
    await expect(stageFiles([inputOf('a', archive)], new Staging(), new Map(), budget, {})).rejects.toMatchObject({
      details: { limit: 'maxDecompressedSize' },
    });
  }
});

it('finds the data files in a folder and below it, in order', async () => {
  const folder = temporaryFolder();
  for (const name of ['sub', '.git']) mkdirSync(join(folder, name));
  const names = ['b_header.csv', 'b.csv', 'part2.nt', 'part10.nt.gz', 'sub/a.ttl'];
  for (const name of [...names, '.git/a.json', 'README.md', 'photo.png']) writeFileSync(join(folder, name), '');
  symlinkSync(folder, join(folder, 'sub/loop'));
  const warnings: string[] = [];
  const inputs = await inputsAt(folder, { onWarning: (warning) => warnings.push(warning) });
  expect(inputs.map(({ name }) => name)).toEqual(names.map((name) => join(folder, name)));
  expect(warnings).toEqual([expect.stringContaining('photo.png, sub/loop')]);
});
