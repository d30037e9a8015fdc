import { expect, test } from 'vitest';
import { languageLiteral, literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { ALL_GRAPHS } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import type { WordIndex } from '../../../storage/words.js';
import {
  apply,
  budget,
  byId,
  change,
  collect,
  contents,
  reading,
  statement,
  storeWith,
  term,
} from '../../support/store-contract.js';

const ODD_LITERALS = [
  ...[
    '',
    ' ',
    'a\0b',
    'a',
    '`) DETACH DELETE n //',
    '\\u0060 $in {x} \' " \\',
    '#hash',
    'line\r\nbreak',
    '😀\uFFFF',
    'é',
    'e\u0301',
  ].map((text) => literal(text)),
  ...[509, 510, 511, 2000, 100_000].flatMap((length) => [
    literal('€'.repeat(length)),
    literal(`${'€'.repeat(length - 1)}!`),
  ]),
  ...['7', '007', '+7', '-0', '9'.repeat(400), 'seven'].map((digits) => literal(digits, XSD.integer)),
  ...['NaN', 'INF', '1e999', '-0.0'].map((digits) => literal(digits, XSD.double)),
  literal('1.10', XSD.decimal),
  languageLiteral('a', 'ar--rtl'),
];

test('odd and long literals come back as written, and match only themselves', async () => {
  const statements = ODD_LITERALS.map((each, index) => statement(each, 'p', each, `e${index}`));
  const store = await storeWith(statements);
  expect(await contents(store)).toEqual(byId(statements));
  const pages = await reading(store, (snapshot) =>
    snapshot.pageStatements(ODD_LITERALS.map((object) => ({ selector: { object }, limit: 5 }))),
  );
  expect(pages.map((page) => page.map((item) => item.statement))).toEqual(statements.map((each) => [each]));
  expect(await store.check(budget())).toEqual({ statements: statements.length, faults: [] });
});

test.each([512, 513, 20_000])('IRIs of %i characters work in every slot', async (length) => {
  const [subject, predicate, object, id, graph] = [...'spoig'].map((letter) => `urn:${letter}`.padEnd(length, '€'));
  const long = statement(subject, predicate, object, id, graph);
  const store = await storeWith([long]);
  expect(await contents(store)).toEqual([long]);
  await reading(store, async (snapshot) => {
    const given = { id: snapshot.terms.idOf(long.id) };
    const [{ columns }] = await collect(
      snapshot.match({ size: 1, given, wanted: ['graph'], graphs: ALL_GRAPHS, distinct: false }),
    );
    expect(snapshot.terms.termOf(columns.graph![0])).toBe(graph);
    const listing = { kind: 'predicates' } as const;
    expect(
      await snapshot.pageTerms([
        { listing, limit: 5 },
        { listing, after: long.predicate, limit: 5 },
      ]),
    ).toEqual([[predicate], []]);
  });
  await change(store, [long], []);
  expect(await store.check(budget())).toEqual({ statements: 0, faults: [] });
});

async function found(source: GraphReader, index: WordIndex, prefix: string): Promise<string[]> {
  const ids = (await collect(source.findByWord(index, prefix))).flatMap((column) => [...column]);
  return [...new Set(ids.map((id) => source.terms.termOf(id)))].sort();
}

test('words find text and names by prefix, blind to case and accents', async () => {
  const long = literal(`${'filler '.repeat(2000)}needle`);
  const store = await storeWith([
    statement('cafeOwner', 'worksAt', '"Le CAFÉ and the Straße"@fr', 'e1', 'cafeGraph'),
    statement('a', 'p', '"東京タワー 42"', 'e2'),
    statement('a', 'p', '"cafe"^^http://example.org/code', 'e3'),
    statement('a', 'p', long, 'namedStatement'),
  ]);
  await reading(store, async (snapshot) => {
    for (const prefix of ['c', 'cafe', 'strasse', 'and', 'the']) {
      expect(await found(snapshot, 'text', prefix)).toEqual(['"Le CAFÉ and the Straße"@fr']);
    }
    for (const prefix of ['京', '4']) expect(await found(snapshot, 'text', prefix)).toEqual(['"東京タワー 42"']);
    for (const prefix of ['afe', 'cafes', 'owner']) expect(await found(snapshot, 'text', prefix)).toEqual([]);
    expect(await found(snapshot, 'text', 'need')).toEqual([long]);
    expect(await found(snapshot, 'name', 'caf')).toEqual([term('cafeGraph'), term('cafeOwner')]);
    expect(await found(snapshot, 'name', 'at')).toEqual([term('worksAt')]);
    expect(await found(snapshot, 'name', 'statem')).toEqual([term('namedStatement')]);
  });
});

test('words are found inside the transaction that writes them, and straight after it', async () => {
  const store = await storeWith([]);
  await store.write(budget(), async (transaction) => {
    await apply(transaction, [], [statement('a', 'p', '"fresh bread"', 'e1')]);
    expect(await found(transaction, 'text', 'bre')).toEqual(['"fresh bread"']);
  });
  expect(await reading(store, (snapshot) => found(snapshot, 'text', 'bre'))).toEqual(['"fresh bread"']);
});
