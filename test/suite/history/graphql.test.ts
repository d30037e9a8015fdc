import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { boundsOf } from '../../support/history.js';
import { type Api, apiWith } from '../graphql/support.js';

const SHIPMENT = ':acme [:e :ships] :bolt . :e [:q :quantity] 500 . :q [:n :source] "Note 7731"';
const CHANGE = 'kind commit { number } statement { label } before { object { label } }';

const update = (api: Api, text: string) =>
  api.one(`mutation($text: String!) { kgsql(query: $text) { commit { number } } }`, { text });

async function historyOf(api: Api, id: string) {
  const { history } = await api.one(`{ node(id: "${id}") { history { nodes { ${CHANGE} } } } }`);
  return history.nodes.map(
    ({ kind, commit, statement, before }: any) =>
      `${commit.number} ${kind} ${statement.label}${before ? `, was ${before.object.label}` : ''}`,
  );
}

test('each transaction that changes a statement is a commit, with its net effect', async () => {
  const api = await apiWith('');
  expect(await api.data('{ commit { number } commits { totalCount } }')).toEqual({
    commit: null,
    commits: { totalCount: 0 },
  });
  expect(await update(api, `INSERT DATA { ${SHIPMENT} }`)).toEqual({ commit: { number: 1 } });
  expect(await update(api, `INSERT DATA { ${SHIPMENT} }`)).toEqual({ commit: null });
  expect(await update(api, 'INSERT DATA { :e [:q :quantity] 9 } ; INSERT DATA { :e [:q :quantity] 500 }')).toEqual({
    commit: null,
  });
  await update(
    api,
    'INSERT DATA { :a [:x :p] 1 . :a [:y :p] 2 } ; INSERT DATA { :a [:x :p] 3 } ; DELETE DATA { :a :p 2 ; } ; DELETE DATA { :q :source "Note 7731" }',
  );
  expect(
    await api.one(
      `{ commit { number inserted updated deleted changes { totalCount nodes { kind statement { label } } } } }`,
    ),
  ).toEqual({
    number: 2,
    inserted: 1,
    updated: 0,
    deleted: 1,
    changes: {
      totalCount: 2,
      nodes: [
        { kind: 'ADDED', statement: { label: 'a p 3' } },
        { kind: 'DELETED', statement: { label: expect.stringContaining('source Note 7731') } },
      ],
    },
  });
  expect(await api.data('{ zero: commit(number: 0) { number } next: commit(number: 3) { number } }')).toEqual({
    zero: null,
    next: null,
  });
});

test("a commit's time never goes back, though the clock does", async () => {
  const api = await apiWith(':a :p 1');
  const clock = vi.spyOn(Date, 'now').mockReturnValue(1000);
  onTestFinished(() => clock.mockRestore());
  await update(api, 'INSERT DATA { :a :p 2 }');
  const [second, first] = (await api.one('{ commits { nodes { time } } }')).nodes;
  expect(second.time).toBe(first.time);
});

test("a node's history has its statements and their annotations at any depth, and a statement's its own", async () => {
  const api = await apiWith(`${SHIPMENT} . :other :ships :acme`);
  await api.one('mutation { updateStatement(id: ":q", value: 9) { id } }');
  await update(api, 'INSERT DATA { :n :checkedBy :kim . :other :name "Other" }');
  await api.one('mutation { deleteStatements(ids: ":n", cascade: true) { deleted } }');
  const later = [
    expect.stringMatching(/^4 DELETED .* source Note 7731$/),
    expect.stringMatching(/^4 DELETED .* checkedBy kim$/),
    expect.stringMatching(/^3 ADDED .* checkedBy kim$/),
    expect.stringMatching(/^2 CHANGED .* quantity 9, was 500$/),
  ];
  const [note, quantity] = [
    expect.stringMatching(/^1 ADDED .* Note 7731$/),
    expect.stringMatching(/^1 ADDED .* quantity 500$/),
  ];
  expect(await historyOf(api, ':acme')).toEqual([...later, '1 ADDED acme ships bolt', note, quantity]);
  expect(await historyOf(api, ':q')).toEqual([...later, note, quantity]);
  expect(await historyOf(api, ':bolt')).toEqual([]);
});

test('a statement that moves to another subject takes its later annotations along, and a unit goes with its statement', async () => {
  const api = await apiWith(':a [:e :p] 1 . :a :name "A" . :bolt :weighs [12 ?d xsd:integer] . ?d [:u :unit] :gram');
  await api.one('mutation { updateStatement(id: ":e", subject: ":b") { id } }');
  await update(api, 'INSERT DATA { :e :by :kim }');
  await api.one('mutation { updateStatement(id: ":u", object: ":ounce") { id } }');
  const commitsOf = async (id: string) => (await historyOf(api, id)).map((line: string) => Number.parseInt(line, 10));
  expect(await commitsOf(':a')).toEqual([2, 1, 1]);
  expect(await commitsOf(':b')).toEqual([3, 2]);
  expect(await commitsOf(':bolt')).toEqual([4, 1, 1, 1, 1]);
});

test('@asOf takes a number or a time, and says what is wrong with either', async () => {
  const api = await apiWith(SHIPMENT);
  await sleep(5);
  await api.one('mutation { updateStatement(id: ":q", value: 9) { id } }');
  const query =
    'query($commit: Int, $time: String) @asOf(commit: $commit, time: $time) { node(id: ":e") { value(predicate: ":quantity") } commit { number } }';
  const then = { node: { value: 500 }, commit: { number: 1 } };
  const { time } = await api.one('{ commit(number: 1) { time } }');
  expect(await api.data(query, { commit: 1 })).toEqual(then);
  expect(await api.data(query, { time })).toEqual(then);
  expect(await api.data(query, { time: '1999-12-31' })).toEqual({ node: null, commit: null });
  for (const present of [{}, { time: '2999-01-01T00:00+02:00' }])
    expect((await api.data(query, present)).node.value).toBe(9);
  for (const [variables, message] of [
    [{ commit: 3 }, 'There is no commit 3. The latest is 2.'],
    [{ commit: -1 }, 'There is no commit -1'],
    [{ time: '2024-02-30' }, '"2024-02-30" is no time'],
    [{ time: 'yesterday' }, '"yesterday" is no time'],
    [{ commit: 1, time }, 'not both'],
  ] as const)
    expect(await api.error(query, variables)).toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringContaining(message),
    });
});

test('@commit makes one commit of all the fields, each of which sees those before it', async () => {
  const api = await apiWith(SHIPMENT);
  const data = await api.data(`mutation @commit(message: "Recount") {
    added: addStatements(statements: { id: ":f", subject: ":acme", predicate: ":ships", object: ":nut" }) { commit { number inserted updated message } }
    ...rest
    skipped: deleteNode(id: ":acme") @skip(if: true) { deleted }
  } fragment rest on Mutation {
    moved: updateStatement(id: ":f", object: ":screw") { label }
    seen: kgsql(query: "SELECT ?part { :acme [:f :ships] ?part }") { rows }
    recounted: updateStatement(id: ":q", value: 9) { object { value } }
  }`);
  expect(data).toEqual({
    added: { commit: { number: 2, inserted: 1, updated: 1, message: 'Recount' } },
    moved: { label: 'acme ships screw' },
    seen: { rows: [{ part: 'http://example.org/screw' }] },
    recounted: { object: { value: 9 } },
  });
});

test('@commit writes nothing if one field fails, and without it each field is a commit', async () => {
  const api = await apiWith(SHIPMENT);
  const fields =
    '{ first: updateStatement(id: ":q", value: 9) { id } second: deleteStatements(ids: ":missing") { deleted } }';
  const { data, errors } = await api.send(`mutation @commit ${fields}`);
  expect(data).toEqual({ first: null, second: null });
  expect(errors.map(({ message, extensions }: any) => [extensions.code, message])).toEqual([
    ['BAD_INPUT', expect.stringMatching(/^Nothing was written, as "second" failed: .*:missing/)],
    ['BAD_INPUT', expect.stringContaining('No statement has the id :missing')],
  ]);
  expect((await boundsOf(api.engine)).latest).toBe(1);
  await api.send(`mutation ${fields}`);
  expect((await boundsOf(api.engine)).latest).toBe(2);
});

test('revert undoes a commit with the same ids, and can itself be reverted', async () => {
  const api = await apiWith(`${SHIPMENT} . :acme :name "Acme"`);
  const all = async () => (await api.one('{ statements { nodes { id label } } }')).nodes;
  const before = await all();
  await update(
    api,
    'DELETE DATA { :acme :name "Acme" } ; INSERT DATA { :e [:q :quantity] 9 . :a [:x :p] 1 . :x :by :kim }',
  );
  const after = await all();
  const revert = (commit: number) =>
    api.one(`mutation { revert(commit: ${commit}) { number message inserted updated deleted } }`);
  expect(await revert(2)).toEqual({ number: 3, message: 'Revert commit 2', inserted: 1, updated: 1, deleted: 2 });
  expect(await all()).toEqual(before);
  expect(await api.one('mutation @commit(message: "Redo") { revert(commit: 3) { number message } }')).toEqual({
    number: 4,
    message: 'Redo',
  });
  expect(await all()).toEqual(after);
});

test.each([
  ['changed a statement that it added', ':a [:x :p] 1', 'INSERT DATA { :a [:x :p] 2 }', 'changed'],
  ['deleted a statement that it changed', ':e [:q :quantity] 9', 'DELETE DATA { :e :quantity 9 }', 'changed'],
  ['annotated a statement that it added', ':a [:x :p] 1', 'INSERT DATA { :x :by :kim }', 'annotated'],
  ['pointed at a statement that it added', ':a [:x :p] 1', 'INSERT DATA { :kim :doubts :x }', 'annotated'],
])('revert is a conflict if a later commit %s', async (_, written, later, deed) => {
  const api = await apiWith(SHIPMENT);
  await update(api, `INSERT DATA { ${written} }`);
  await update(api, later);
  expect(await api.error('mutation { revert(commit: 2) { number } }')).toMatchObject({
    code: 'CONFLICT',
    commit: 3,
    message: expect.stringContaining(`commit 3 has since ${deed}`),
  });
  expect((await boundsOf(api.engine)).latest).toBe(3);
});

test('revert is a conflict if a deleted id is in use again, and refuses a commit that it cannot undo', async () => {
  const api = await apiWith(':a [:x :p] 1');
  await update(api, 'DELETE DATA { :a :p 1 }');
  await update(api, 'INSERT DATA { :b [:x :p] 2 }');
  expect((await api.error('mutation { revert(commit: 2) { number } }')).code).toBe('CONFLICT');
  for (const commit of [0, 4])
    expect((await api.error(`mutation { revert(commit: ${commit}) { number } }`)).code).toBe('BAD_INPUT');
});

test.each([
  ['changed', 'updateStatement(id: ":x", value: 2) { id }'],
  ['changed', 'deleteStatements(ids: ":x") { deleted }'],
  ['changed', 'revert(commit: 2) { number }'],
  ['annotated', 'updateStatement(id: ":n", subject: ":x") { id }'],
])('revert is a conflict if an earlier field of its @commit has %s a statement: %s', async (deed, field) => {
  const api = await apiWith(SHIPMENT);
  await update(api, 'INSERT DATA { :a [:x :p] 1 }');
  const { errors } = await api.send(`mutation @commit { first: ${field} second: revert(commit: 2) { number } }`);
  expect(errors[0].extensions.code).toBe('CONFLICT');
  expect(errors[0].message).toContain(`this transaction has since ${deed}`);
  expect((await boundsOf(api.engine)).latest).toBe(2);
});

test('a revert that its own @commit takes back says that there is no commit', async () => {
  const api = await apiWith(':a [:x :p] 1');
  const restore = 'addStatements(statements: { id: ":x", subject: ":a", predicate: ":p", value: 1 }) { inserted }';
  const { errors } = await api.send(`mutation @commit { revert(commit: 1) { number } ${restore} }`);
  expect(errors).toMatchObject([{ message: expect.stringContaining('made no commit') }]);
});
