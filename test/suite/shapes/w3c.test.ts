import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Parser, Store } from 'n3';
import { expect } from 'vitest';
import { readShapes } from '../../../kgsql/shapes/read-shapes.js';
import { InvalidError } from '../../../kgsql/shapes/violations.js';
import { sh } from '../../../kgsql/shapes/vocabulary.js';
import { expectSameRows } from '../../support/same-rows.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { type Exceptions, itPassesEach } from '../../support/w3c/exceptions.js';
import { describeW3c, nodesOfType, type W3cTest } from '../../support/w3c/manifest.js';
import { reportOf, reportRows, triplesOf } from './support.js';

const SHT = 'http://www.w3.org/ns/shacl-test#';
const SUITE = {
  variable: 'SHACL_TESTS',
  source: 'the folder data-shapes-test-suite/tests of https://github.com/w3c/data-shapes',
};

const EXCEPTIONS: Exceptions = {};

const quadsAt = (url: string) => new Parser({ baseIRI: url }).parse(readFileSync(fileURLToPath(url), 'utf8'));

describeW3c(
  'The W3C SHACL suite',
  () => {
    const engine = sharedEngine();
    const folder = process.env.SHACL_TESTS ?? '';
    const tests = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ttl'))
      .sort()
      .flatMap((file): W3cTest[] => {
        const graph = new Store(quadsAt(pathToFileURL(join(folder, file)).href));
        return nodesOfType(graph, `${SHT}Validate`).map((node) => ({ id: file, type: 'Validate', node }));
      });

    itPassesEach(tests, EXCEPTIONS, async ({ id, node }) => {
      const [dataUrl, shapesUrl] = ['dataGraph', 'shapesGraph'].map(
        (name) => node.one('mf:action').one(SHT + name).value,
      );
      const shapesGraph = triplesOf(quadsAt(shapesUrl));
      if (node.one('mf:result').value === `${SHT}Failure`) {
        expect(() => readShapes(shapesGraph)).toThrow(InvalidError);
        return;
      }
      const data = dataUrl === shapesUrl ? shapesGraph : triplesOf(quadsAt(dataUrl));
      await replaceContents(engine(), (writer) => writer.insert(data));
      const expected = new Store(quadsAt(pathToFileURL(join(folder, id)).href));
      // Processors may make up messages, so the suite compares only those that it states.
      const leftOut = expected.countQuads(null, sh('resultMessage'), null, null) > 0 ? [] : ['resultMessage'];
      expectSameRows(
        reportRows(await reportOf(engine(), readShapes(shapesGraph)), leftOut),
        reportRows(expected, leftOut),
      );
    });
  },
  SUITE,
);
