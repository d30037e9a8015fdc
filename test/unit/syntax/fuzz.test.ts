import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { lower } from './support.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 5_000);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

const cases = JSON.parse(readFileSync(new URL('../../language-cases.json', import.meta.url), 'utf8'));
const KGSQL: string[] = cases.flatMap(({ steps }: any) => steps.map(({ run }: any) => run));
const SPARQL = [
  'SELECT DISTINCT ?s (COUNT(DISTINCT ?o) AS ?n) FROM :g FROM NAMED <h> { ?s ?p ?o } GROUP BY ?s HAVING (SUM(?o) > 1)',
  'SELECT (GROUP_CONCAT(?o; SEPARATOR = ",") AS ?all) { } GROUP BY (STR(?s) AS ?k) ORDER BY DESC(?k) LIMIT 1 OFFSET 2',
  'SELECT * { { ?s :p/^:q* ?o } UNION { ?s !(a|^:p)+ [ :q (1 _:b) ] } OPTIONAL { ?s :r? ?x FILTER BOUND(?x) } }',
  'SELECT ?x { ?s ?p ?o MINUS { ?s a ?x } BIND(-?o + 1.5e3 -2 AS ?y) { SELECT ?x { } } } VALUES (?x ?z) { (1 UNDEF) }',
  'ASK { GRAPH ?g { ?s ?p """a\\n"b""", \'\\u00e9\'@en-GB, "1"^^:t } FILTER(?o NOT IN (1) || NOT EXISTS { ?s ?p <../a> }) }',
  'ASK { SERVICE SILENT <http://e/> { ?x :a\\.b%20 ?o } FILTER REGEX(IRI(?o), :f(?x, true)) } # note',
  'CONSTRUCT { _:a :p [ :q ?o ] } WHERE { ?s :p ?o }',
  'CONSTRUCT WHERE { ?s :p ?o ; :q ?x }',
  'DESCRIBE :a ?x WHERE { VALUES ?x { :b "c" } }',
  'WITH :g DELETE { ?s :p ?o } INSERT { GRAPH ?g { ?s :q [] } } USING :h WHERE { GRAPH ?g { ?s :p ?o } }',
  'INSERT DATA { _:a :p (1 2) } ; BASE <http://b/c> DELETE DATA { <d> :p 1 } ; DELETE WHERE { ?s ?p ?o }',
  'LOAD SILENT <f> INTO GRAPH :g ; CLEAR ALL ; DROP GRAPH :g ; CREATE GRAPH :g ; COPY DEFAULT TO :g',
];

const piecesOf = (text: string): string[] => text.match(/[?:]?\w+\s*|.\s*/gs) ?? [];
const PIECES = [
  ...new Set([...KGSQL, ...SPARQL].flatMap(piecesOf)),
  ...'\\\0\n\r“😀\u00a0',
  '\ud800',
  '\\u',
  '..',
  '{*}',
];

const mutation = fc.record({
  place: fc.noBias(fc.nat(1_000)),
  removed: fc.nat(2),
  inserted: fc.array(fc.constantFrom(...PIECES), { maxLength: 2 }),
});

/** The place that an error names lies within the text. */
function expectLocated(error: unknown, text: string): void {
  if (!(error instanceof KgsqlError)) throw error;
  expect(['SYNTAX_ERROR', 'BAD_INPUT', 'LIMIT_EXCEEDED']).toContain(error.code);
  const { line, column } = error.details as Record<string, number>;
  expect(column).toBeGreaterThanOrEqual(1);
  expect(column).toBeLessThanOrEqual(text.split(/\r\n?|\n/)[line - 1].length + 1);
  expect(error.message.isWellFormed()).toBe(true);
}

test.each([
  ['kgsql', [...KGSQL, ...SPARQL]],
  ['sparql', SPARQL],
] as const)('mutated %s gives algebra or a located error', { timeout: 60_000 + RUNS }, (dialect, seeds) => {
  const options = { dialect, baseIri: 'http://a/b', parameters: { x: '1' } };
  let accepted = 0;
  const mutations = fc.array(mutation, { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.noBias(fc.constantFrom(...seeds)), mutations, (seed, changes) => {
    const pieces = piecesOf(seed);
    for (const { place, removed, inserted } of changes)
      pieces.splice(place % (pieces.length + 1), removed, ...inserted);
    const text = `PREFIX : <http://e/> ${pieces.join('')}`;
    try {
      lower(text, options);
      accepted++;
    } catch (error) {
      expectLocated(error, text);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
  // Mutants that all failed at once would say nothing of the lowering.
  expect(accepted).toBeGreaterThan(RUNS / 50);
});
