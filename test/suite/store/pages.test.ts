import { expect, test } from 'vitest';
import type { Selector, Slot, Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermListing } from '../../../storage/statement-index.js';
import type { Store } from '../../../storage/store.js';
import {
  byId,
  change,
  collect,
  numbered,
  reading,
  selected,
  statement,
  storeWith,
  TANGLE,
  term,
} from '../../support/store-contract.js';

const [a, b, p, g] = ['a', 'b', 'p', 'g'].map(term);
const SELECTORS: Selector[] = [
  {},
  { subject: a },
  { predicate: p },
  { object: b },
  { graph: g },
  { graph: null },
  { id: term('e3') },
  { subject: a, predicate: p },
  { subject: a, object: b },
  { predicate: p, object: b },
  { predicate: p, graph: g },
  { subject: a, predicate: p, object: b, graph: g },
  { subject: term('nobody') },
];

async function walk(store: Store, selector: Selector, limit: number, between?: (seen: Statement[]) => Promise<void>) {
  const seen: Statement[] = [];
  for (let after: string | undefined; ; ) {
    const [page] = await reading(store, (snapshot) => snapshot.pageStatements([{ selector, after, limit }]));
    expect(page.length).toBeLessThanOrEqual(limit);
    seen.push(...page.map((item) => item.statement));
    if (page.length < limit) return seen;
    after = page.at(-1)!.cursor;
    await between?.(seen);
  }
}

test('pages and counts cover each selector exactly', async () => {
  const store = await storeWith(TANGLE);
  const expected = SELECTORS.map((selector) => byId(selected(TANGLE, selector)));
  for (const [position, selector] of SELECTORS.entries()) {
    expect(byId(await walk(store, selector, 2)), JSON.stringify(selector)).toEqual(expected[position]);
  }
  await reading(store, async (snapshot) => {
    const pages = await snapshot.pageStatements(SELECTORS.map((selector) => ({ selector, limit: 100 })));
    expect(pages.map((page) => byId(page.map((item) => item.statement)))).toEqual(expected);
    expect(await snapshot.countStatements(SELECTORS)).toEqual(expected.map(({ length }) => length));
    expect(await snapshot.pageStatements([])).toEqual([]);
  });
});

test("writes between pages skip and repeat nothing, even when they delete the cursor's statement", async () => {
  const original = numbered(30, (index) => statement(`s${index % 4}`, 'p', `o${index % 3}`, `e${index}`));
  const store = await storeWith(original);
  const seen = await walk(store, { predicate: p }, 4, ({ length, [length - 1]: last }) =>
    change(store, [last], [statement(`s${length % 5}`, 'p', `o${length % 3}`, `new${length}`)]),
  );
  expect(new Set(seen.map(({ id }) => id)).size).toBe(seen.length);
  expect(byId(seen.filter(({ id }) => !id.includes('new')))).toEqual(byId(original));
});

test('descending pages are the ascending ones reversed, from any cursor and across leaves', async () => {
  const many = numbered(1500, (index) => statement(`s${index % 700}`, 'p', 'b', `many${index}`));
  await reading(await storeWith([...TANGLE, ...many]), async (snapshot) => {
    const limit = 10_000;
    for (const selector of SELECTORS) {
      const read = async (request: object) => {
        const [page] = await snapshot.pageStatements([{ selector, limit, ...request }]);
        return page.map(({ cursor }) => cursor);
      };
      const forward = await read({});
      const middle = forward.length >> 1;
      expect(await read({ descending: true })).toEqual(forward.toReversed());
      expect(await read({ descending: true, after: forward[middle], limit: 3 })).toEqual(
        forward.slice(0, middle).reverse().slice(0, 3),
      );
    }
    const listings: TermListing[] = [
      { kind: 'subjects' },
      { kind: 'predicates' },
      { kind: 'objectsOf', predicate: p },
      { kind: 'subjectsOf', predicate: p, object: b },
    ];
    for (const listing of listings) {
      const [forward] = await snapshot.pageTerms([{ listing, limit }]);
      const backward = [undefined, forward.at(-1)].map((after) => ({ listing, limit, after, descending: true }));
      expect(await snapshot.pageTerms(backward)).toEqual([forward.toReversed(), forward.toReversed().slice(1)]);
    }
  });
});

test.each(['', 'nonsense', 'W10', '\0'])('the cursor %j is refused', async (after) => {
  const page = reading(await storeWith(TANGLE), (snapshot) =>
    snapshot.pageStatements([{ selector: {}, after, limit: 2 }]),
  );
  await expect(page).rejects.toMatchObject({ code: 'BAD_INPUT' });
});

test('pages of terms list each once', async () => {
  const statements = [...TANGLE, ...numbered(150, (index) => statement(`s${index % 50}`, 'p', 'b', `many${index}`))];
  const listings: [TermListing, Selector, Slot][] = [
    [{ kind: 'subjects' }, {}, 'subject'],
    [{ kind: 'predicates' }, {}, 'predicate'],
    [{ kind: 'objects' }, {}, 'object'],
    [{ kind: 'objectsOf', predicate: p }, { predicate: p }, 'object'],
    [{ kind: 'subjectsOf', predicate: p, object: b }, { predicate: p, object: b }, 'subject'],
    [{ kind: 'objectsOf', predicate: a }, { predicate: a }, 'object'],
  ];
  await reading(await storeWith(statements), async (snapshot) => {
    for (const [listing, selector, slot] of listings) {
      const seen: Term[] = [];
      for (const limit of [1, 2, 20, 10_000])
        seen.push(...(await snapshot.pageTerms([{ listing, after: seen.at(-1), limit }]))[0]);
      expect(seen.sort()).toEqual([...new Set(selected(statements, selector).map((each) => each[slot]))].sort());
    }
  });
});

test('a scan keeps each subject together, and each triple', async () => {
  const statements = numbered(300, (index) =>
    statement(`s${index % 7}`, `p${index % 2}`, `o${index % 5}`, `e${index}`, index % 3 ? 'g' : undefined),
  );
  const scanned = (await reading(await storeWith(statements), (snapshot) => collect(snapshot.scan()))).flat();
  const runsOf = (keys: string[]) => keys.filter((key, position) => key !== keys[position - 1]).length;
  expect(byId(scanned)).toEqual(byId(statements));
  expect(runsOf(scanned.map(({ subject }) => subject))).toBe(7);
  expect(runsOf(scanned.map(({ subject, predicate, object }) => subject + predicate + object))).toBe(70);
});
