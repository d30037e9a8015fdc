import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { iri } from '../../../core/terms/term.js';
import { FingerprintMap } from '../../../formats/fingerprints.js';
import { ExpectedNodes } from '../../../formats/staging/expected-nodes.js';
import { Spool } from '../../../formats/staging/spool.js';
import { temporaryFolder } from '../../support/stores.js';

function useTemporaryFolder(folder: string): void {
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
}

it('gives values back in order from memory and from a file that has no name', () => {
  const folder = temporaryFolder();
  useTemporaryFolder(folder);
  const values = Array.from({ length: 50 }, (_, index) => ({
    terms: ['é'.repeat(index)],
    indexes: Int32Array.of(index),
  }));
  const spool = new Spool(500);
  for (const value of values) spool.add(value);
  expect([...spool, ...spool]).toEqual([...values, ...values]);
  expect(readdirSync(folder)).toEqual([]);
  spool.close();
});

it('says so when it cannot write its file', () => {
  useTemporaryFolder(join(temporaryFolder(), 'missing'));
  expect(() => new Spool(0).add(1)).toThrow('TMPDIR');
});

it('tells many similar keys apart by their fingerprints', () => {
  const map = new FingerprintMap();
  const keys = Array.from({ length: 100_000 }, (_, index) => [
    `urn:${index % 317}`,
    `${Math.floor(index / 317)}`,
    null,
  ]);
  expect(keys.filter((key, index) => map.add(key, index) !== undefined)).toEqual([]);
  expect(keys.filter((key, index) => map.get(key) !== index)).toEqual([]);
  expect(map.get(['urn:', '00', null])).toBeUndefined();
});

it('keeps count of the links to more nodes than one batch holds', () => {
  const expected = new ExpectedNodes();
  for (let line = 0; line < 80_000; line++) expected.add(iri(`urn:n${line >> 1}`), 'a.csv', undefined, line);
  const batches = [...expected.batches()];
  expected.close();
  expect(batches).toHaveLength(2);
  expect(batches.flat().reduce((sum, { links }) => sum + links, 0)).toBe(80_000);
  expect(batches[0][1]).toMatchObject({ node: 'urn:n1', line: 2, links: 2 });
});
