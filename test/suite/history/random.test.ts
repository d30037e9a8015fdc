import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Statement } from '../../../core/terms/statement.js';
import { importFiles } from '../../../formats/import/import-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { compactStore } from '../../../storage/open.js';
import { inputOf } from '../../support/formats/documents.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { backupOf, boundsOf, changesOf } from '../../support/history.js';
import { printQuery, printUpdate } from '../../support/oracle/print.js';
import { randomGraph, weighted } from '../../support/oracle/random-graphs.js';
import { randomQuery } from '../../support/oracle/random-queries.js';
import { randomUpdate } from '../../support/oracle/random-updates.js';
import { storedStatements } from '../../support/shared-engine.js';
import { longTerm, PROLOGUE } from '../../support/short-terms.js';
import { emptyLocation, engineAt, storeKind } from '../../support/stores.js';
import { type Api, apiOf, EX } from '../graphql/support.js';

type Write = (engine: Engine) => Promise<unknown>;

const command =
  (text: string): Write =>
  (engine) =>
    engine.execute(PROLOGUE + text);

const load = randomGraph.map((edges): Write => {
  const statements = edges.slice(0, 20).map(({ subject, predicate, object, id, graph }) => ({
    subject: longTerm(subject),
    predicate: longTerm(predicate),
    object: longTerm(object),
    id: id.startsWith(':minted') ? undefined : longTerm(id),
    graph: graph === null ? null : longTerm(graph),
  }));
  return (engine) => engine.write((writer) => writer.insert(statements));
});

const write = weighted<Write>(
  [3, load],
  [5, fc.array(randomUpdate, { minLength: 1, maxLength: 3 }).map((all) => command(all.map(printUpdate).join(' ; ')))],
  [
    5,
    fc
      .constantFrom(
        'INSERT DATA { :a rdfs:label "red fox" . :p rdfs:subPropertyOf :q . :C rdfs:subClassOf :D . :q rdfs:domain :C }',
        'DELETE WHERE { ?s rdfs:label ?o } ; INSERT DATA { :b rdfs:label "red hen" }',
        'DELETE WHERE { ?s rdfs:subPropertyOf ?o }',
        'INSERT { ?s [?e :q] 2 } WHERE { ?s [?e :p] ?o }',
        'INSERT :a [:e0 :p] 1 WHERE {} ; INSERT :a [:e0 :p] :b WHERE {}',
        'DELETE CASCADE ?e { :a [?e ?p] ?o }',
        'MOVE SILENT :g TO :h',
        'COPY SILENT DEFAULT TO :g',
        'CLEAR DEFAULT',
      )
      .map(command),
  ],
  [
    1,
    fc.constant((engine) => importFiles(engine, [inputOf('a.ttl', `<${EX}c> <${EX}p> <${EX}a> {| <${EX}q> 1 |} .`)])),
  ],
  [
    3,
    fc.nat(1).map((back) => async (engine) => {
      const { latest } = await boundsOf(engine);
      return engine.write((writer) => writer.revert(latest - back));
    }),
  ],
);

const SPARQL = [
  'SELECT * { ?s ?p ?o }',
  'SELECT * { GRAPH ?g { ?s :p ?o } }',
  'SELECT * { ?s :p ?o . ?o ?q ?z FILTER NOT EXISTS { ?z :q ?w } }',
  'SELECT * { ?s (:p|:q)+ ?o }',
];

const apis = new WeakMap<Engine, Api>();

const FIELDS = `graphs { id } types { totalCount nodes { iri instanceCount } }
  found: nodes(search: "red") { totalCount nodes { id } }
  tagged: statements(predicate: "${EX}p") { totalCount }`;

/** Every page of two listings, forwards and backwards: their ids in order, and their cursors. */
async function pages(engine: Engine, directive: string) {
  const api = apis.get(engine) ?? apiOf(engine);
  apis.set(engine, api);
  const [lists, cursors]: string[][][] = [[], []];
  for (const field of ['statements', 'nodes']) {
    for (const [size, from, cursor] of [
      ['first', 'after', 'endCursor'],
      ['last', 'before', 'startCursor'],
    ]) {
      const query = `query($at: String) ${directive} { ${field}(${size}: 12, ${from}: $at) { nodes { id } pageInfo { ${cursor} } } }`;
      const [ids, ends]: string[][] = [[], []];
      while (ids.length === 12 * ends.length) {
        const { nodes, pageInfo } = await api.one(query, { at: ends.at(-1) });
        ids.push(...nodes.map(({ id }: any) => id));
        ends.push(pageInfo[cursor]);
      }
      lists.push(ids);
      cursors.push(ends);
    }
  }
  return { lists, cursors, fields: unordered(await api.data(`query ${directive} { ${FIELDS} }`)) };
}

function unordered(value: any): unknown {
  if (Array.isArray(value)) return value.map((item) => JSON.stringify(unordered(item))).sort();
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, unordered(member)]));
}

async function answers(engine: Engine, queries: readonly string[], asOf: number | undefined) {
  const ask = (text: string, options: object) =>
    engine.execute(PROLOGUE + text, { ...options, asOf }).then(
      ({ rows, boolean }) => [text, boolean ?? rows.map((row) => row.join(' ')).sort()],
      (error) => (error instanceof KgsqlError ? [text, error.code] : Promise.reject(error)),
    );
  const results = [];
  for (const text of queries) results.push(await ask(text, {}));
  for (const text of SPARQL) results.push(await ask(text, { dialect: 'sparql' }));
  for (const text of ['SELECT * { ?s :q ?o }', 'SELECT * { [?s :D] }'])
    results.push(await ask(text, { entailment: 'rdfs' }));
  return { results, ...(await pages(engine, asOf === undefined ? '' : `@asOf(commit: ${asOf})`)) };
}

/** A restore numbers the terms anew, and so may change the order of pages. */
function inAnyOrder({ results, lists, fields }: Awaited<ReturnType<typeof answers>>) {
  return { results, lists: unordered(lists), fields };
}

const lineOf = ({ subject, predicate, object, id, graph }: Statement) =>
  [subject, predicate, object, id, graph].join(' ');

test(
  'the graph as of each commit answers as it did then, through a restart, a compaction and a restore',
  FUZZ_OPTIONS,
  async () => {
    const tally = { states: 0, withRows: 0, kinds: new Set<string>() };
    const scenario = fc.record({
      writes: fc.tuple(load, fc.array(write, { minLength: 7, maxLength: 7 })).map(([first, rest]) => [first, ...rest]),
      queries: fc.array(randomQuery(1).map(printQuery), { minLength: 3, maxLength: 3 }),
      kept: fc.nat(4),
    });
    const remembers = fc.asyncProperty(scenario, async ({ writes, queries, kept }) => {
      const location = await emptyLocation();
      let engine = await engineAt(location);
      const save = async () => ({
        answers: await answers(engine, queries, undefined),
        statements: await storedStatements(engine),
      });
      const saved = [await save()];
      for (const apply of writes) {
        await apply(engine).catch((error) => (error instanceof KgsqlError ? undefined : Promise.reject(error)));
        const [before, after] = [saved.at(-1)!.statements.map(lineOf), (await storedStatements(engine)).map(lineOf)];
        const isChanged = before.toSorted().join() !== after.toSorted().join();
        expect((await boundsOf(engine)).latest).toBe(saved.length - (isChanged ? 0 : 1));
        if (!isChanged) continue;
        saved.push(await save());
        const changes = await changesOf(engine);
        const gone = changes.flatMap((change) =>
          change.kind === 'added' ? [] : lineOf('before' in change ? change.before : change.statement),
        );
        const come = changes.filter(({ kind }) => kind !== 'deleted').map(({ statement }) => lineOf(statement));
        expect(gone.sort()).toEqual(before.filter((line) => !after.includes(line)).sort());
        expect(come.sort()).toEqual(after.filter((line) => !before.includes(line)).sort());
        for (const { kind } of changes) tally.kinds.add(kind);
      }
      const expectSaved = async (oldest: number, order: 'ordered' | 'unordered') => {
        expect(await boundsOf(engine)).toEqual({ oldest, latest: saved.length - 1 });
        expect((await engine.store.check(new Budget())).faults).toEqual([]);
        for (let commit = oldest; commit < saved.length; commit++) {
          const comparable = order === 'ordered' ? (same: any) => same : inAnyOrder;
          expect(comparable(await answers(engine, queries, commit)), `commit ${commit}`).toEqual(
            comparable(saved[commit].answers),
          );
          tally.states++;
          if (saved[commit].statements.length > 0) tally.withRows++;
        }
      };

      await engine.close();
      engine = await engineAt(location);
      await expectSaved(0, 'ordered');

      const oldest = Math.max(0, saved.length - 1 - kept);
      await engine.close();
      await compactStore(location, oldest, new Budget());
      engine = await engineAt(location);
      await expectSaved(oldest, 'ordered');

      const backup = await backupOf(engine);
      await engine.close();
      engine = await engineAt(await emptyLocation());
      await importFiles(engine, [inputOf('backup.kgsql', backup)]);
      await expectSaved(oldest, 'unordered');
      await engine.close();
    });
    await fc.assert(remembers, { ...fuzzParameters<any>({ embedded: 16, neo4j: 2 }), endOnFailure: true });
    expect([...tally.kinds].sort()).toEqual(['added', 'changed', 'deleted']);
    expect(tally.withRows).toBeGreaterThan(Math.max(tally.states / 2, storeKind === 'embedded' ? 80 : 10));
  },
);
