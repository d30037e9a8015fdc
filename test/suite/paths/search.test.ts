import { describe, expect, it } from 'vitest';
import { iri, literal, textOf } from '../../../core/terms/term.js';
import { tableLines } from '../../../formats/results/table.js';
import type { PlanNode } from '../../../kgsql/api.js';
import { lines, run, times } from '../../support/commands.js';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';

const ROADS = `INSERT DATA {
  :a [:ab :road] :b . :ab :km 0.1 ; :trust 0.95, 0.99 . :b [:bd :road] :d . :bd :km 0.2 ; :trust 0.2 .
  :a [:ac :road] :c . :ac :km 2, 7 ; :trust 0.95 . :c [:cd :road] :d . :cd :km 2 ; :trust 0.99 .
  :d [:da :road] :a . :da :km 3 ; :trust 0.95 . :a :name "A" . :c :name "C" ; :twin :a .
  :x [:xy :road] :y . :xy :km "far" ; :trust "low" . :y [:yz :road] :z . :yz :km -1 ; :trust 0.9 .
  GRAPH :sea { :a [:ferry1 :ferry] :m . :m [:ferry2 :ferry] :n } GRAPH :lake { :n [:ferry3 :ferry] :o } }`;

const VIA = 'VIA ?s ?e ?o { ?s [?e :road] ?o }';
const WITH_KM = 'VIA ?s ?e ?o { ?s [?e :road] ?o . ?e :km ?k }';
const TRUSTED = 'VIA ?s ?e ?o { ?s [?e :road] ?o . ?e :trust ?t FILTER(?t > 0.9) }';

describe('Path search', () => {
  const engine = sharedEngine();

  it('takes a triple term as an end', async () => {
    const claim = '<<( :a :p 1 )>>';
    const graph = await Example.after(engine(), `INSERT DATA { :a :road :b . :b :road ${claim} . ${claim} :road :c }`);
    await graph.expectRows(`SELECT (length(?p) AS ?n) { SHORTEST PATH ?p FROM :a TO ${claim} ${VIA} }`, ['2']);
    await graph.expectRows(`SELECT ?end { ALL PATH ?p FROM ${claim} TO ?end ${VIA} }`, [':c']);
  });

  it('joins with the rest of a query, and keeps its own variables apart', async () => {
    const graph = await Example.after(engine(), ROADS);
    const expectRows = (columns: string, where: string, rows: string[]) =>
      graph.expectRows(`SELECT ${columns} { ${where} }`, rows);
    const length = '(length(?p) AS ?n)';
    await expectRows(`?s ?o ${length}`, `?s :twin ?o SHORTEST PATH ?p FROM ?s TO ?o ${VIA}`, [':c :a 2']);
    await expectRows('?name', `ALL PATH ?p FROM :b TO ?end ${VIA} ?end :name ?name`, ['"A"', '"C"']);
    await expectRows(`?end ${length}`, `ALL SHORTEST PATH ?p FROM :a TO ?end ${TRUSTED}`, [
      ':a 3',
      ':b 1',
      ':c 1',
      ':d 2',
    ]);
    await expectRows(`?end ${length}`, `VALUES ?end { :d :y } OPTIONAL { SHORTEST PATH ?p FROM :a TO ?end ${VIA} }`, [
      ':d 2',
      ':y -',
    ]);
    await expectRows(
      '?end',
      `VALUES ?end { :b :d } FILTER NOT EXISTS { SHORTEST PATH ?p FROM ?end TO :a ${TRUSTED} }`,
      [':b'],
    );
    await expectRows('?g ?end', 'GRAPH ?g { SHORTEST PATH ?p FROM :a TO ?end VIA ?s ?e ?o { ?s [?e :ferry] ?o } }', [
      ':sea :m',
      ':sea :n',
    ]);
    await expectRows('?end', `SHORTEST PATH ?p FROM :a TO ?end VIA ?s ?e ?o { ?s [?e :road] ?m . ?m :road ?o } MAX 1`, [
      ':d',
    ]);
    await expectRows('?end', 'SHORTEST PATH ?p FROM :c TO ?end VIA ?s ?e ?e { ?s [?e :road] [] }', [':cd']);
    await expectRows(
      '?end',
      'SHORTEST PATH ?p FROM :c TO ?end VIA ?s ?e ?o { { ?s [?e :twin] ?o } UNION { :x [?e :road] ?o } }',
      [':a'],
    );
    await expectRows('?end', `SHORTEST PATH ?p FROM :a TO ?end ${VIA} MAX 0`, []);
    expect((await graph.run(`SELECT * { SHORTEST PATH ?p FROM ?a TO :d ${WITH_KM} }`)).variables).toEqual(['p', 'a']);

    const parameters = new Map([
      ['start', iri('http://example.org/a')],
      ['name', literal('C')],
    ]);
    const named =
      'SELECT ?end { SHORTEST PATH ?p FROM ?start TO ?end VIA ?s ?e ?o { ?s [?e :road] ?o . ?o :name ?name } }';
    expect(await lines(engine(), named, { parameters })).toEqual([':c']);
  });

  it('gives paths that are values', async () => {
    const graph = await Example.after(engine(), ROADS);
    const search = `ALL PATH ?p FROM :a TO :d ${WITH_KM} COST ?k`;
    await graph.expectRows(`SELECT (cost(?p) AS ?c) { ${search} }`, ['0.3', '4']);
    await graph.expectRows(`SELECT (cost(?p) AS ?c) (length(?p) AS ?n) { { SELECT ?p { ${search} } } }`, [
      '0.3 2',
      '4 2',
    ]);
    await graph.expectRows(`SELECT (SUM(cost(?p)) AS ?c) { ALL PATH ?p FROM :a TO :d ${VIA} }`, ['4']);
    await graph.expectRows(
      'SELECT (COUNT(DISTINCT ?p) AS ?n) { ALL PATH ?p FROM :a TO :d VIA ?s ?kind ?o { ?s ?kind ?o } }',
      ['2'],
    );
    await graph.expectRows(`SELECT (length("text") AS ?n) (cost('{"nodes":1}'^^kgsql:path) AS ?c) {}`, ['- -']);

    const { rows } = await graph.run(`SELECT ?p { CHEAPEST PATH ?p FROM :a TO :d ${WITH_KM} COST ?k }`);
    const path = rows[0][0]!;
    expect(JSON.parse(textOf(path).replaceAll('http://example.org/', ''))).toEqual({
      nodes: ['a', 'b', 'd'],
      statements: ['ab', 'bd'],
      cost: '0.3',
    });
    expect(tableLines(['p'], rows, new Map([['', 'http://example.org/']]))[2]).toBe(':a [:ab] :b [:bd] :d');
    const parameters = new Map([['p', path]]);
    expect(await lines(engine(), 'SELECT ?leg { UNNEST(?p AS ?leg) }', { parameters })).toEqual([':ab', ':bd']);

    await graph.expectRows(
      'SELECT ?leg { ALL PATH ?p FROM :c TO ?end VIA ?s ?e ?o { ?s :twin ?o BIND(<<( ?s :twin ?o )>> AS ?e) } UNNEST(?p AS ?leg) }',
      ['<<( :c :twin :a )>>'],
    );
    await graph.expectRows(`SELECT ?leg { ${search} UNNEST(?p AS ?leg ?i) VALUES ?i { 2 } }`, [':bd', ':cd']);
    await graph.expectRows(
      `SELECT (cost(?p) AS ?c) { ${search} FILTER NOT EXISTS { UNNEST(?p AS ?leg) ?leg :trust 0.2 } }`,
      ['4'],
    );
    await graph.expectRows(
      'SELECT ?leg { SHORTEST PATH ?p FROM :c TO "A" VIA ?s ?e ?o { ?s :twin|:name ?o BIND("by \\"foot\\""@en AS ?e) } UNNEST(?p AS ?leg) }',
      ['"by "foot""@en', '"by "foot""@en'],
    );
  });

  it('fails on a bad step that it meets, and only then', async () => {
    const graph = await Example.after(engine(), ROADS);
    const cases = [
      [
        `CHEAPEST PATH ?p FROM :x TO ?end ${WITH_KM} COST ?k`,
        'BAD_INPUT',
        /x> to <http:\/\/example.org\/y> costs "far"/,
      ],
      [`SHORTEST PATH ?p FROM ?start TO :z ${WITH_KM} COST ?k`, 'BAD_INPUT', /y> to .*z> costs -1/],
      [`ALL PATH ?p FROM :a TO ?end ${WITH_KM} COST (?k / 0)`, 'BAD_INPUT', /has no cost/],
      [`SHORTEST PATH ?p FROM :x TO ?end ${TRUSTED}`, 'UNDEFINED_FILTER', /\?t = "low"/],
      [`FILTER EXISTS { SHORTEST PATH ?p FROM :x TO ?end ${TRUSTED} }`, 'UNDEFINED_FILTER', /undefined/],
      [
        'ALL PATH ?p FROM :c TO ?end VIA ?s ?e ?o { { ?s [?e :road] ?o } UNION { ?s :twin ?o } }',
        'BAD_INPUT',
        /has no statement/,
      ],
      [':a :name ?name UNNEST(?name AS ?leg)', 'BAD_INPUT', /"A" is not a path/],
      [`CHEAPEST PATH ?p FROM :a TO ?end ${VIA}`, 'SYNTAX_ERROR', /CHEAPEST needs the cost/],
      [`CHEAPEST PATH ?p FROM :a TO ?end ${VIA} COST ?k`, 'BAD_INPUT', /does not bind the cost \?k/],
      ['ALL PATH ?p FROM :a TO ?end VIA ?s ?e ?o { ?s :road ?o }', 'SYNTAX_ERROR', /does not bind \?e/],
      ['ALL PATH ?p FROM :a TO ?end VIA ?s ?o { ?s :road ?o }', 'SYNTAX_ERROR', /VIA takes three variables/],
      [`ALL PATH ?p FROM :a TO ?p ${VIA}`, 'SYNTAX_ERROR', /both a path and one of its ends/],
      [`ALL PATH ?p FROM :a TO :b ${VIA} UNNEST(?p AS ?a ?b ?c)`, 'SYNTAX_ERROR', /A path has two columns/],
    ] as const;
    for (const [where, code, message] of cases) {
      await expect(graph.run(`SELECT * { ${where} }`), where).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
    for (const where of [
      `SHORTEST PATH ?p FROM :a TO :b ${VIA}`,
      '?s ?p ?o UNNEST(?o AS ?x)',
      '?s ?p ?o FILTER(length(?o))',
    ]) {
      await expect(run(engine(), `ASK { ${where} }`, { dialect: 'sparql' })).rejects.toThrow('is KGSQL, not SPARQL');
    }
  });

  it('evaluates VIA only near its ends, and stops a runaway', async () => {
    const tree = times(255, (node) => `:n${node} :next :n${2 * node + 1}, :n${2 * node + 2}`);
    const clique = times(14, (node) => `:k${node} :link ${times(14, (other) => `:k${other}`, ', ')}`);
    await Example.after(engine(), `INSERT DATA { ${tree} . ${clique} }`);
    const rowsIn = (node: PlanNode): number => Math.max(node.actualRows, ...node.children.map(rowsIn));
    const via = 'VIA ?s ?e ?o { ?s [?e :next] ?o FILTER(STRLEN(STR(?o)) > 1) } COST (1)';
    for (const mode of ['SHORTEST', 'ALL SHORTEST', 'CHEAPEST', 'ALL']) {
      for (const [ends, count] of [
        [':n0 TO :n510', 1],
        ['?start TO :n510', 8],
        [':n100 TO ?end', 6],
      ] as const) {
        const { rows, plan } = await run(engine(), `SELECT ?p { ${mode} PATH ?p FROM ${ends} ${via} }`, {
          explain: true,
        });
        expect(rows, `${mode} ${ends}`).toHaveLength(count);
        expect(rowsIn(plan!), `${mode} ${ends}`).toBeLessThan(20);
      }
    }

    const runaway = 'ALL PATH ?p FROM :k0 TO ?end VIA ?s ?e ?o { ?s [?e :link] ?o }';
    expect((await run(engine(), `SELECT ?p { ${runaway} } LIMIT 5`)).rows).toHaveLength(5);
    await expect(
      run(engine(), `SELECT (COUNT(*) AS ?n) { ${runaway} }`, { limits: { timeout: 200 } }),
    ).rejects.toMatchObject({ code: 'TIMEOUT' });
    await expect(
      run(engine(), `SELECT (COUNT(DISTINCT ?p) AS ?n) { ${runaway} }`, { limits: { maxMemory: 2 ** 21 } }),
    ).rejects.toMatchObject({ details: { limit: 'maxMemory' } });
    for (const mode of ['SHORTEST', 'CHEAPEST']) {
      const wide = `SELECT (COUNT(*) AS ?n) { ${mode} PATH ?p FROM :n0 TO ?end ${via} }`;
      await expect(run(engine(), wide, { limits: { maxMemory: 2 ** 15 } })).rejects.toMatchObject({
        details: { limit: 'maxMemory' },
      });
    }
  });
});
