import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import type { Slot } from '../../core/terms/statement.js';
import { MAX_ROWS } from '../../storage/embedded/btree/page.js';
import { CommittedVersion } from '../../storage/embedded/read/committed-version.js';
import type { Probe, Source, Tallies } from '../../storage/source.js';
import { lines, run, times } from '../support/commands.js';
import { replaceContents, sharedEngine } from '../support/shared-engine.js';
import { longTerm } from '../support/short-terms.js';

const SUBJECTS = 4500;

/** How many matches each row has with each value of the wanted slots, and in how many entries they came. */
async function countsOf(found: AsyncIterable<Tallies>, { wanted }: Pick<Probe, 'wanted'>) {
  const counts = new Map<string, number>();
  let entries = 0;
  for await (const batch of found) {
    entries += batch.size;
    for (let index = 0; index < batch.size; index++) {
      const key = [batch.rows[index], ...wanted.map((slot) => batch.columns[slot]![index])].join();
      counts.set(key, (counts.get(key) ?? 0) + (batch.counts?.[index] ?? 1));
    }
  }
  return {
    lines: [...counts]
      .map((entry) => entry.join(' × '))
      .sort()
      .join('\n'),
    entries,
    keys: counts.size,
  };
}

describe("The embedded store's tallies", () => {
  const engine = sharedEngine();

  beforeAll(() =>
    replaceContents(engine(), (writer) => {
      const edge = (subject: string, predicate: string, object: string, graph?: string) => ({
        subject: longTerm(subject),
        predicate: longTerm(predicate),
        object: longTerm(object),
        graph: graph ? longTerm(graph) : null,
        id: writer.mint(),
      });
      const many = (count: number, make: (n: number) => ReturnType<typeof edge>) =>
        Array.from({ length: count }, (_, n) => make(n));
      return writer.insert([
        // More subjects than a batch holds, and objects that each fill many leaves.
        ...many(SUBJECTS, (n) => edge(`:n${n}`, ':wide', `:n${n % 3}`)),
        // Each triple is stated many times over, across leaves and graphs.
        ...many(900, (n) => edge(`:n${n % 2}`, ':repeated', `:n${n % 3}`, n % 5 === 0 ? ':g' : undefined)),
        ...many(600, (n) => edge(`:n${n % 40}`, ':named', String((n % 17) - 5), n % 9 === 0 ? ':h' : ':g')),
      ]);
    }),
  );

  async function inSnapshot<T>(work: (source: Source) => Promise<T>): Promise<T> {
    const snapshot = await engine().store.read(new Budget());
    return work(snapshot).finally(() => snapshot.close());
  }

  function randomProbes({ terms }: Source): Probe[] {
    const id = (term: string) => terms.idOf(longTerm(term));
    const node = fc.oneof(fc.nat(3), fc.nat(SUBJECTS + 9)).map((n) => id(`:n${n}`));
    const values = { subject: node, predicate: fc.constantFrom(':wide', ':repeated', ':named').map(id), object: node };
    const roles = fc.constantFrom('constant', 'dropped', 'dropped', 'wanted', 'column', 'sorted');
    const slot = (name: keyof typeof values) =>
      fc.record({ role: roles, ids: fc.array(values[name], { minLength: 20, maxLength: 20 }) });
    const graphs = fc.constantFrom<Probe['graphs']>(
      { kind: 'all' },
      { kind: 'named' },
      ...[[0], [0], [id(':g')], [id(':h')], [id(':h'), 0]].map((list) => ({ kind: 'listed' as const, graphs: list })),
    );
    const drawn = fc.record({ subject: slot('subject'), predicate: slot('predicate'), object: slot('object') });
    return fc
      .sample(fc.noBias(fc.tuple(drawn, graphs, fc.boolean())), { seed: 1, numRuns: 120 })
      .map(([slots, graphs, distinct]) => {
        const given: Record<string, number | Float64Array> = {};
        const wanted: Slot[] = [];
        const size = Object.values(slots).some(({ role }) => role === 'wanted')
          ? 1 + Number(slots.object.ids[0] % 16 > 8)
          : 20;
        for (const [name, { role, ids }] of Object.entries(slots)) {
          if (role === 'constant') given[name] = ids[0];
          if (role === 'column') given[name] = Float64Array.from(ids.slice(0, size));
          if (role === 'sorted') given[name] = Float64Array.from(ids.slice(0, size)).sort();
          if (role === 'wanted') wanted.push(name as Slot);
        }
        return { size, given, wanted, graphs, distinct };
      });
  }

  test('count what matching finds, when first read, from memory and in a transaction', async () => {
    await inSnapshot(async (snapshot) => {
      for (const probe of randomProbes(snapshot)) {
        const { lines } = await countsOf(snapshot.match(probe), probe);
        const tallied = async (source: Source) => (await countsOf(source.tally!(probe), probe)).lines;
        expect(await tallied(snapshot)).toBe(lines);
        expect(await tallied(snapshot)).toBe(lines);
        expect(await engine().store.write(new Budget(), tallied)).toBe(lines);
      }
    });
  });

  const probeOf = ({ terms }: Source, rest: Partial<Probe>): Probe => ({
    size: 1,
    wanted: [],
    graphs: { kind: 'listed', graphs: [0] },
    distinct: true,
    ...rest,
    given: { predicate: terms.idOf(longTerm(':wide')), ...rest.given },
  });

  test('give each key once, and answer for keys in any order without the tree', async () => {
    await inSnapshot(async (snapshot) => {
      const scan = probeOf(snapshot, { wanted: ['subject'] });
      expect(await countsOf(snapshot.tally!(scan), scan)).toMatchObject({ entries: SUBJECTS, keys: SUBJECTS });
      const nodes = Float64Array.from([7, 4499, 7, 5000, 0], (n) => snapshot.terms.idOf(longTerm(`:n${n}`)));
      for (const subject of [nodes, nodes.toSorted()]) {
        const probe = probeOf(snapshot, { size: nodes.length, given: { subject } });
        const expected = await countsOf(snapshot.match(probe), probe);
        const { match } = snapshot;
        snapshot.match = () => expect.fail('The tree was probed.');
        expect(await countsOf(snapshot.tally!(probe), probe)).toEqual({ ...expected, keys: 4 });
        snapshot.match = match;
      }
    });
  });

  test('of graphs are sought in the tree of named graphs, and not by a scan for each row', async () => {
    const leaves = vi.spyOn(CommittedVersion.prototype, 'page');
    onTestFinished(() => leaves.mockRestore());
    await inSnapshot(async (snapshot) => {
      const graph = Float64Array.from([':n1', ':h', ':n2'], (name) => snapshot.terms.idOf(longTerm(name)));
      const probe: Probe = { size: 3, given: { graph }, wanted: [], graphs: { kind: 'all' }, distinct: false };
      expect((await countsOf(snapshot.tally!(probe), probe)).lines).toBe('1 × 67');
      expect(leaves.mock.calls.length).toBeLessThan(SUBJECTS / MAX_ROWS / 2);
    });
  });

  test('count again only the pages that a write has changed', async () => {
    const count = () => lines(engine(), 'SELECT (COUNT(*) AS ?n) { ?s :wide ?o }', { dialect: 'sparql' });
    await count();
    await run(engine(), 'INSERT DATA { :n2000 :wide :extra }');
    const reads = vi.spyOn(CommittedVersion.prototype, 'peek');
    onTestFinished(() => reads.mockRestore());
    expect(await count()).toEqual([String(SUBJECTS + 1)]);
    expect(reads.mock.calls.length).toBeGreaterThan(0);
    expect(reads.mock.calls.length).toBeLessThan(SUBJECTS / MAX_ROWS / 4);
    await run(engine(), 'DELETE DATA { :n2000 :wide :extra }');
  });

  test('follow each write, while an older snapshot keeps its own', async () => {
    const totals = (source: Source) =>
      Promise.all(
        [probeOf(source, {}), { ...probeOf(source, {}), given: {} }].map(async (probe) =>
          Number((await countsOf(source.tally!(probe), probe)).lines.split(' × ')[1]),
        ),
      );
    await inSnapshot(async (before) => {
      expect(await totals(before)).toEqual([SUBJECTS, SUBJECTS + 6]);
      // The number of statements stays the same, but one triple is now stated twice.
      await run(engine(), 'DELETE DATA { :n9 :wide :n0 } ; INSERT { :n3 [?e :wide] :n0 } WHERE {}');
      expect(await inSnapshot(totals)).toEqual([SUBJECTS - 1, SUBJECTS + 5]);
      await run(engine(), `INSERT DATA { ${times(3, (n) => `:new :wide ${n}`)} }`);
      expect(await inSnapshot(totals)).toEqual([SUBJECTS + 2, SUBJECTS + 8]);
      expect(await totals(before)).toEqual([SUBJECTS, SUBJECTS + 6]);
    });
  });
});
