import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { writeRdf } from '../../../formats/export/write-rdf.js';
import { joined, read } from '../../support/formats/documents.js';
import { mintedId } from '../../support/formats/random-graphs.js';
import { expectSameQuads } from '../../support/formats/same-quads.js';
import { itPassesEach } from '../../support/w3c/exceptions.js';
import { describeW3c, findTests } from '../../support/w3c/manifest.js';

/** A checkout has other suites too, such as those of entailment and of canonical forms, which are not about reading. */
const FOLDERS = [
  ...['rdf-n-triples', 'rdf-n-quads', 'rdf-turtle', 'rdf-trig', 'rdf-xml'].map((name) => `rdf/rdf11/${name}`),
  ...['rdf-turtle', 'rdf-trig'].map((name) => `rdf/rdf12/${name}`),
];

describeW3c('the W3C suites of the RDF formats', () => {
  itPassesEach(FOLDERS.flatMap(findTests), {}, async ({ type, node }) => {
    const action = node.one('mf:action');
    const reading = read(action.localName, readFileSync(action.path), { baseIri: action.value });
    if (type.includes('Negative')) {
      const located = { code: expect.stringMatching(/SYNTAX_ERROR|BAD_INPUT/), details: { line: expect.any(Number) } };
      return expect(reading).rejects.toMatchObject(located);
    }
    const { statements: staged } = await reading;
    if (!type.endsWith('Eval')) return;

    const statements = staged.map((statement, serial) => ({ ...statement, id: statement.id ?? mintedId(serial) }));
    const distinct = [
      ...new Map(statements.map((statement, index) => [JSON.stringify(staged[index]), statement])).values(),
    ];
    const written = await joined(writeRdf([distinct], 'nquads', { reifiers: true }));
    expectSameQuads(written, node.one('mf:result').readText());
  });
});
