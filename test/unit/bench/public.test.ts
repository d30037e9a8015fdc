import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { answerOf, areEqual, readAnswer } from '../../../bench/public/answer.js';
import { cypherFor } from '../../../bench/public/bi-cypher.js';
import { INSTANCES, VOCABULARY } from '../../../bench/public/bsbm.js';
import { sparqloscopeTasks } from '../../../bench/public/sparqloscope.js';
import { temporaryFolder } from '../../support/stores.js';

const rows = (text: string) => answerOf(text.split(';').map((row) => row.split(',')));

describe("comparing stores' answers", () => {
  it.each([
    ['a,1;b,2', 'b,2;a,1'],
    ['a,2;a,10', 'a,1.0E1;a,+2'],
    ['0.333333', '0.33333334'],
    ['2008-06-20T00:00:00', '2008-06-20T00:00:00Z'],
  ])('takes %s for %s', (left, right) => expect(areEqual(rows(left), rows(right))).toBe(true));

  it.each([
    ['a,1;b,2', 'a,2;b,1'],
    ['1000000', '1000001'],
    ['0.5', '0.51'],
    ['a;a', 'a'],
    ['a,', 'a,0'],
  ])('tells %s from %s', (left, right) => expect(areEqual(rows(left), rows(right))).toBe(false));

  it('reads a graph alike from N-Triples and JSON-LD', async () => {
    const task = { name: 'graph', form: 'graph', text: '' } as const;
    const expected = rows('urn:s,urn:p,o');
    expect(await readAnswer(task, '<urn:s> <urn:p> "o" .\n')).toEqual(expected);
    expect(await readAnswer(task, '{"@id": "urn:s", "urn:p": "o"}')).toEqual(expected);
  });
});

it("puts Sparqloscope's queries to BSBM, and compares only what a LIMIT determines", () => {
  const checkout = temporaryFolder();
  expect(() => sparqloscopeTasks(checkout)).toThrow('There is no dblp.benchmark.tsv');
  const lines = [
    'all [Every row]\tSELECT ?s { ?s dblp:authoredBy ?o ; dblp:other ?p }',
    'best [The first few]\tSELECT ?s ?n { ?s ?p ?n } ORDER BY DESC(?n) LIMIT 3',
    'result-size-xlarge [Left out]\tSELECT * { ?s ?p ?o }',
  ];
  writeFileSync(join(checkout, 'dblp.benchmark.tsv'), `${lines.join('\n')}\n`);
  expect(sparqloscopeTasks(checkout)).toEqual([
    { name: 'all', form: 'select', text: `SELECT ?s { ?s <${VOCABULARY}vendor> ?o ; dblp:other ?p }` },
    { name: 'best', form: 'select', text: lines[1].split('\t')[1], comparedColumns: ['n'] },
  ]);
});

it("gives the hand-written Cypher a query's constants, and not its prefixes", () => {
  const [type, country] = [`${INSTANCES}ProductType3`, 'http://downlode.org/rdf/iso-3166/countries#AT'];
  const text = `prefix i: <${INSTANCES}> SELECT * { ?a a <${type}> . ?b a <${type}> ; ?p <${country}> }`;
  expect(cypherFor({ name: 'bi-7', form: 'select', text }).parameters).toEqual({ type, country });
});
