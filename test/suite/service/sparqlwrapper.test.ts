import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { root, startService } from '../../support/service.js';

const VENV = `${root}.cache/python/bin/python`;
const PYTHON = existsSync(VENV) ? VENV : 'python3';
const MISSING =
  'The test of SPARQLWrapper needs Python and two packages: ' +
  'python3 -m venv .cache/python && .cache/python/bin/pip install -r test/clients/requirements.txt';

const VALUE = '+49 Zoë';
const SELECT = 'SELECT ?o { ?s ?p ?o }';
const ASK = 'ASK { ?s ?p ?o }';
const TRANSPORTS = [{}, { method: 'POST' }, { method: 'POST', encoding: 'postdirectly' }];

const graph = { graph: [['urn:a', 'http://example.org/phone', VALUE]] };
const turtle = { text: expect.stringContaining(`"${VALUE}"`) };
const rows = { json: { head: { vars: ['o'] }, results: { bindings: [{ o: { type: 'literal', value: VALUE } }] } } };

/** The query, SPARQLWrapper's name for the format, and what it gives back. */
const CASES: (readonly [text: string, format: string | undefined, expected: object])[] = [
  [SELECT, undefined, { xml: expect.stringContaining(`<literal>${VALUE}</literal>`) }],
  [SELECT, 'json', rows],
  [SELECT, 'csv', { text: `o\r\n${VALUE}\r\n` }],
  [SELECT, 'tsv', { text: `?o\n"${VALUE}"\n` }],
  [ASK, undefined, { xml: expect.stringContaining('<boolean>true</boolean>') }],
  [ASK, 'json', { json: { head: {}, boolean: true } }],
  [ASK, 'csv', { text: 'boolean\r\ntrue\r\n' }],
  [ASK, 'tsv', { text: '?boolean\ntrue\n' }],
  // A format that does not suit the query gives the default one.
  ...['turtle', 'n3', 'rdf', 'rdf+xml', 'json-ld'].map((format) => [SELECT, format, rows] as const),
  ...['CONSTRUCT WHERE { ?s ?p ?o }', 'DESCRIBE <urn:a>'].flatMap((text) => [
    ...[undefined, 'rdf', 'rdf+xml', 'json-ld', 'json'].map((format) => [text, format, graph] as const),
    ...['turtle', 'n3', 'csv', 'tsv'].map((format) => [text, format, turtle] as const),
  ]),
];

it('works with SPARQLWrapper, in all of its formats and methods', async ({ skip }) => {
  if (spawnSync(PYTHON, ['-c', 'import SPARQLWrapper, rdflib']).status !== 0) {
    if (process.env.KGSQL_TEST_REQUIRE_ALL === '1') throw new Error(MISSING);
    process.stderr.write(`SKIPPED ${MISSING}\n`);
    skip(MISSING);
  }
  const { url } = await startService();
  const triple = `<urn:a> <http://example.org/phone> "${VALUE}"`;
  const exchanges = TRANSPORTS.flatMap((transport) => [
    { request: { text: `INSERT DATA { ${triple} }`, ...transport }, expected: { text: '' } },
    ...CASES.map(([text, format, expected]) => ({ request: { text, format, ...transport }, expected })),
    { request: { text: SELECT, format: 'json', onlyAccept: true, ...transport }, expected: rows },
    { request: { text: `DELETE DATA { ${triple} }`, format: 'json', ...transport }, expected: { text: '' } },
    { request: { text: SELECT, format: 'csv', ...transport }, expected: { text: 'o\r\n' } },
  ]);
  const { stdout } = await promisify(execFile)(
    PYTHON,
    [
      `${root}test/clients/sparqlwrapper_client.py`,
      `${url}/sparql`,
      JSON.stringify(exchanges.map(({ request }) => request)),
    ],
    { env: { ...process.env, no_proxy: '127.0.0.1' } },
  );
  const answers = JSON.parse(stdout);
  for (const [index, { request, expected }] of exchanges.entries()) {
    expect(answers[index], JSON.stringify(request)).toEqual(expected);
  }
});
