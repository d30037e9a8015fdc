import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Statement } from '../../../core/terms/statement.js';
import { checkedTerm } from '../../../formats/checked-terms.js';
import { writeKgsqlFile } from '../../../formats/export/kgsql-file.js';
import { writeRdf } from '../../../formats/export/write-rdf.js';
import { EXAMPLE, joined, read } from '../../support/formats/documents.js';
import { randomGraphs } from '../../support/formats/random-graphs.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';

const PREFIXES = new Map([['', EXAMPLE]]);
const SPLINTERS = [
  ...'"\'\\[]{}()<>,;:.@^~|#&\n\r\0 _0',
  '"""',
  '\\u',
  '\\ud800',
  'null',
  '1e999',
  '__proto__',
  '<<(',
  '{|',
  '"@id"',
];

const WRITERS: Record<string, (statements: Statement[]) => Promise<string> | string> = {
  kgsql: (statements) => joined(writeKgsqlFile(oneBatch(statements), PREFIXES)),
  nq: (statements) => joined(writeRdf([statements], 'nquads', { reifiers: true })),
  trig: (statements) => joined(writeRdf([statements], 'trig', { reifiers: true, prefixes: PREFIXES })),
  jsonld: (statements) => joined(writeRdf([statements], 'jsonld')),
  rdf: (statements) => joined(writeRdf([statements], 'rdfxml')),
  json: (statements) => JSON.stringify({ statements, numbers: [1, [2.5, null]] }, null, 1),
  csv: (statements) =>
    `id,a,b:c,d\n${statements.map(({ object }, index) => `${index},"${object.replaceAll('"', '""')}",1.5,25/04/2021\n`).join('')}`,
};

async function* oneBatch(statements: Statement[]) {
  yield statements;
}

const mutations = fc.array(
  fc.record({
    at: fc.nat(),
    removed: fc.oneof(fc.nat(2), fc.nat(200)),
    inserted: fc.oneof(
      fc.constantFrom('', ...SPLINTERS).map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 3 }),
      fc.record({ copyFrom: fc.nat(), length: fc.nat(200) }),
    ),
  }),
  { minLength: 1, maxLength: 4 },
);

for (const [extension, write] of Object.entries(WRITERS)) {
  it(`reads a mutated .${extension} file to valid terms or a located error`, FUZZ_OPTIONS, async () => {
    const property = fc.asyncProperty(randomGraphs, mutations, fc.boolean(), async (graph, changes, skipInvalid) => {
      let bytes = Buffer.from(await write(graph));
      for (const { at, removed, inserted } of changes) {
        const position = at % (bytes.length + 1);
        const piece =
          'copyFrom' in inserted
            ? bytes.subarray(inserted.copyFrom % (bytes.length + 1)).subarray(0, inserted.length)
            : inserted;
        bytes = Buffer.concat([bytes.subarray(0, position), piece, bytes.subarray(position + removed)]);
      }
      const outcome = await read(`a.${extension}`, bytes, { skipInvalid }).catch((error) => error);
      for (const error of outcome.skips ?? [outcome]) {
        if (!(error instanceof KgsqlError)) throw error;
        expect(error.details, error.message).toMatchObject({ file: `a.${extension}`, line: expect.any(Number) });
        expect(error.details.line).toBeGreaterThan(0);
      }
      for (const term of (outcome.statements ?? []).flatMap(Object.values))
        if (term) expect(checkedTerm(term)).toBe(term);
    });
    const runs = extension === 'kgsql' ? 1000 : 150;
    await fc.assert(property, fuzzParameters({ embedded: runs, neo4j: runs }));
  });
}
