import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import type { Slot } from '../../core/terms/statement.js';
import { Adjacency } from '../../storage/embedded/read/flat/adjacency.js';
import type { Probe, Source } from '../../storage/source.js';
import { lines, run, times } from '../support/commands.js';
import { longTerm } from '../support/short-terms.js';
import { emptyEngine } from '../support/stores.js';

async function matchesOf(source: Source, probe: Probe): Promise<string[]> {
  const lines: string[] = [];
  for await (const { rows, columns } of source.match(probe)) {
    for (const [index, row] of rows.entries())
      lines.push([row, ...probe.wanted.map((slot) => columns[slot]![index])].join());
  }
  return lines.sort();
}

test("a snapshot's adjacencies answer as a transaction's trees do", async () => {
  const engine = await emptyEngine();
  const edges = (count: number, predicate: string) =>
    times(count, (n) => `:n${n % 7} [?e${count}x${n} ${predicate}] :n${(n * n) % 23}`);
  await run(
    engine,
    `INSERT { ${edges(900, ':mixed')} . ${edges(40, ':plain')} . 7 :mixed 'seven' GRAPH :g { ${edges(200, ':mixed')} } } WHERE {}`,
  );
  const snapshot = await engine.store.read(new Budget());
  const id = (term: string) => snapshot.terms.idOf(longTerm(term));
  const node = fc.nat(22).map((n) => id(`:n${n}`));
  const column = fc.array(node, { minLength: 100, maxLength: 100 }).map((ids) => new Float64Array(ids));
  const probes = fc
    .record({
      ends: fc.constantFrom<[Slot, Slot]>(['subject', 'object'], ['object', 'subject']),
      from: column,
      other: fc.oneof(fc.constant(undefined), node, column),
      predicate: fc.constantFrom(id(':mixed'), id(':plain')),
      graphs: fc.constantFrom<Probe['graphs']>(
        { kind: 'all' },
        { kind: 'named' },
        { kind: 'listed', graphs: [0] },
        { kind: 'listed', graphs: [id(':g'), 0] },
      ),
      mode: fc.constantFrom('ids', 'distinct', 'firstOnly'),
    })
    .map(
      ({ ends, from, other, predicate, graphs, mode }): Probe => ({
        size: 100,
        given: { predicate, [ends[0]]: from, ...(other && { [ends[1]]: other }) },
        wanted: [...(other || mode === 'firstOnly' ? [] : [ends[1]]), ...(mode === 'ids' ? ['id' as const] : [])],
        graphs,
        distinct: mode === 'distinct',
        firstOnly: mode === 'firstOnly',
      }),
    );

  for (const probe of fc.sample(probes, { seed: 1, numRuns: 150 })) {
    const expected = await engine.store.write(new Budget(), (transaction) => matchesOf(transaction, probe));
    expect(await matchesOf(snapshot, probe)).toEqual(expected);
  }
  await snapshot.close();
});

test('a predicate that is scanned often is read from its adjacency, until it changes', async () => {
  const engine = await emptyEngine();
  await run(engine, `INSERT DATA { ${times(4200, (n) => `:n${n % 900} :p ${n}`)} }`);
  const scans = vi.spyOn(Adjacency.prototype, 'scan');
  onTestFinished(() => scans.mockRestore());
  const scan = () => lines(engine, 'SELECT ?s ?o ?e { ?s [?e :p] ?o }');
  const fromTree = await scan();
  await scan();
  expect(scans).not.toHaveBeenCalled();
  expect(await scan()).toEqual(fromTree);
  expect(await lines(engine, 'SELECT * { GRAPH ?g { ?s :p ?o } }')).toEqual([]);
  expect(scans).toHaveBeenCalledOnce();

  await run(engine, 'INSERT DATA { GRAPH :g { :n1 :p 1 } }');
  for (let round = 0; round < 3; round++) {
    const { rows } = await run(engine, 'SELECT * { ?s :p ?o }', { dialect: 'sparql' });
    expect(rows).toHaveLength(4200);
  }
  expect(await scan()).toHaveLength(4201);
  expect(scans).toHaveBeenCalledOnce();
});
