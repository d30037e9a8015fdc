import { expect, test } from 'vitest';
import { SLOTS, type Slot, type Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { ALL_GRAPHS, type GraphScope, type Source } from '../../../storage/source.js';
import {
  apply,
  budget,
  change,
  collect,
  numbered,
  reading,
  statement,
  storeWith,
  subsetsOf,
  TANGLE,
  term,
} from '../../support/store-contract.js';
import { storeKind } from '../../support/stores.js';

type Scope = 'all' | 'named' | (Term | null)[];

interface Shape {
  given: Slot[];
  /** The given slots that are one constant, the others being columns. */
  constant: Slot[];
  wanted: Slot[];
  scope: Scope;
  distinct: boolean;
}

const SCOPES: Scope[] = ['all', 'named', [null], [term('g')], [null, term('h')], [term('g'), term('h')], []];
const ASKED = [...TANGLE, statement('b', 'p', 'a', 'e1', 'g'), statement('x', 'y', 'z', 'w', 'v'), TANGLE[0]];

function expectedOf({ given, wanted, scope, distinct }: Shape, rows: Statement[]): string[] {
  const inScope = ({ graph }: Statement) =>
    scope === 'all' || (scope === 'named' ? graph !== null : scope.includes(graph));
  const perGraph = [...given, ...wanted].includes('graph');
  return rows.flatMap((row, position) => {
    const matches = TANGLE.filter((each) => inScope(each) && given.every((slot) => each[slot] === row[slot]));
    const identity = (each: Statement) =>
      distinct ? [each.subject, each.predicate, each.object, perGraph && each.graph].join() : each.id;
    const different = new Map(matches.map((each) => [identity(each), each]));
    return [...different.values()].map((each) => JSON.stringify([position, ...wanted.map((slot) => each[slot])]));
  });
}

async function expectAsNaive(source: Source, shape: Shape): Promise<void> {
  const { given, constant, wanted, scope, distinct } = shape;
  const fixed = Object.fromEntries(constant.map((slot) => [slot, TANGLE[2][slot]]));
  const rows = (given.length > constant.length ? ASKED : [TANGLE[2]]).map((row) => ({ ...row, ...fixed }));
  const idOf = (part: Term | null) => (part === null ? DEFAULT_GRAPH : source.terms.idOf(part));
  const givenAt = (slot: Slot) =>
    constant.includes(slot) ? idOf(rows[0][slot]) : Float64Array.from(rows, (row) => idOf(row[slot]));
  const graphs: GraphScope = typeof scope === 'string' ? { kind: scope } : { kind: 'listed', graphs: scope.map(idOf) };
  const probe = {
    size: rows.length,
    given: Object.fromEntries(given.map((slot) => [slot, givenAt(slot)])),
    wanted,
    graphs,
    distinct,
  };

  const found = (await collect(source.match(probe))).flatMap((batch) =>
    Array.from({ length: batch.size }, (_, at) => {
      const ids = wanted.map((slot) => batch.columns[slot]![at]);
      return JSON.stringify([
        batch.rows[at],
        ...ids.map((id) => (id === DEFAULT_GRAPH ? null : source.terms.termOf(id))),
      ]);
    }),
  );
  expect(found.sort(), JSON.stringify(shape)).toEqual(expectedOf(shape, rows).sort());
}

function* shapes(): Iterable<Shape> {
  for (const given of subsetsOf(SLOTS)) {
    for (const wanted of subsetsOf(SLOTS.filter((slot) => !given.includes(slot)))) {
      for (const distinct of [...given, ...wanted].includes('id') ? [false] : [false, true]) {
        for (const constant of [[], given.slice(-1), given]) {
          for (const scope of SCOPES) yield { given, constant, wanted, scope, distinct };
        }
      }
    }
  }
}

test('each shape of probe finds what a naive filter does', async () => {
  // Neo4j takes a tenth of a second to plan a shape, so it gets an even spread of them.
  const stride = storeKind === 'neo4j' ? 113 : 1;
  await reading(await storeWith(TANGLE), async (snapshot) => {
    for (const shape of [...shapes()].filter((_, position) => position % stride === 0))
      await expectAsNaive(snapshot, shape);
  });
});

test('a transaction matches its own writes, in each scope of graphs', async () => {
  const doomed = statement('a', 'p', 'doomed', 'e0');
  const store = await storeWith([doomed, ...TANGLE.slice(0, 3)]);
  await store.write(budget(), async (transaction) => {
    await apply(transaction, [doomed], TANGLE.slice(3));
    for (const scope of SCOPES) {
      await expectAsNaive(transaction, { given: ['subject'], constant: [], wanted: ['object'], scope, distinct: true });
    }
    await expectAsNaive(transaction, { given: ['graph'], constant: [], wanted: ['id'], scope: 'all', distinct: false });
  });
});

test('firstOnly finds each row that has a match, and no other', async () => {
  await reading(await storeWith(TANGLE), async (snapshot) => {
    const subject = Float64Array.from(['a', 'nobody', 'c', 'e1'], (name) => snapshot.terms.idOf(term(name)));
    const given = { subject, predicate: snapshot.terms.idOf(term('p')) };
    const batches = await collect(
      snapshot.match({ size: 4, given, wanted: [], graphs: ALL_GRAPHS, distinct: false, firstOnly: true }),
    );
    expect(new Set(batches.flatMap(({ rows, size }) => [...rows.subarray(0, size)]))).toEqual(new Set([0, 2]));
  });
});

test('probes nest in a long match, which may be left unfinished', async () => {
  const store = await storeWith(
    numbered(7000, (index) => statement(`s${index % 10}`, 'p', `o${index % 700}`, `e${index}`)),
  );
  const everything = { size: 1, given: {}, wanted: ['id' as const], graphs: ALL_GRAPHS, distinct: false };
  const walk = async (source: Source) => {
    for await (const _ of source.match(everything)) break;
    let found = 0;
    for await (const { size, columns } of source.match(everything)) {
      const inner = () => collect(source.match({ ...everything, size, given: { id: columns.id }, wanted: ['object'] }));
      for (const batch of (await Promise.all([inner(), inner()])).flat()) found += batch.size;
    }
    await source.match(everything)[Symbol.asyncIterator]().next();
    return found;
  };
  expect(await reading(store, walk)).toBe(14_000);
  expect(await store.write(budget(), walk)).toBe(14_000);
});

test('named graphs come and go with their statements', async () => {
  const store = await storeWith(TANGLE);
  const graphs = () =>
    reading(store, async (snapshot) => (await snapshot.namedGraphs()).map((id) => snapshot.terms.termOf(id)).sort());
  expect(await graphs()).toEqual([term('g'), term('h')]);
  await change(
    store,
    TANGLE.filter(({ graph }) => graph === term('g')),
    [],
  );
  expect(await graphs()).toEqual([term('h')]);
});

test('roles tell predicates and datatypes', async () => {
  const store = await storeWith([...TANGLE, statement('"3"^^http://example.org/gram', 'p', '"plain"', 'e0')]);
  const asked = [term('q'), term('gram'), XSD.integer, XSD.string, term('a'), term('unknown')];
  const roles = await reading(store, (snapshot) => snapshot.rolesOf(asked.map((each) => snapshot.terms.idOf(each))));
  expect(roles.map(({ predicate }) => predicate)).toEqual([true, false, false, false, false, false]);
  expect(roles.map(({ datatype }) => datatype)).toEqual([false, true, true, true, false, false]);
});

test('estimates tell a large class from a small one, and from one subject', async () => {
  const store = await storeWith(
    numbered(600, (index) => statement(`s${index}`, 'type', index < 5 ? 'Rare' : 'Common', `e${index}`)),
  );
  const [common, rare, one] = await reading(store, (snapshot) => {
    const [predicate, Common, Rare, subject] = ['type', 'Common', 'Rare', 's1'].map((name) =>
      snapshot.terms.idOf(term(name)),
    );
    return snapshot.estimate([
      { predicate, object: Common },
      { predicate, object: Rare },
      { subject, predicate },
    ]);
  });
  expect(common.statements).toBeGreaterThan(300);
  expect(rare.statements).toBeLessThan(30);
  expect(one.statements).toBeLessThan(30);
});
