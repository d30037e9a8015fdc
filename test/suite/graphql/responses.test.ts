import { expect, test } from 'vitest';
import { apiWith, EX } from './support.js';

test.each(['', '__type(name: "Node") { name }'])('keys come in the order of the request, with %j', async (extra) => {
  const { send } = await apiWith(':a :p :b');
  const { data } = await send(`query ($no: Boolean = false) {
    end: __typename @include(if: $no)
    slow: nodes(search: "a") { totalCount }
    __typename
    ...Rest
    end: __typename
  }
  fragment Rest on Query { bad: node(id: "a b") { id } node(id: ":a") { label __typename id } ${extra} }`);
  expect(Object.keys(data)).toEqual(['slow', '__typename', 'bad', 'node', ...(extra ? ['__type'] : []), 'end']);
  expect(Object.keys(data.node)).toEqual(['label', '__typename', 'id']);
});

test('a failed mutation field keeps the results before it, and stops the writes after it', async () => {
  const { send, one } = await apiWith(':a [:old :p] 1');
  const { data, errors } = await send(`mutation {
    first: addStatements(statements: { subject: ":a", predicate: ":p", value: 2 }) { inserted }
    second: addStatements(statements: { subject: ":a", predicate: ":p" }) { inserted }
    third: deleteStatements(ids: ":old") { deleted }
    fourth: setPrefix(prefix: "x", namespace: "${EX}") { prefix }
  }`);
  expect(data).toEqual({ first: { inserted: 1 }, second: null, third: null, fourth: null });
  const notRun = { message: expect.stringContaining('"second" failed'), extensions: { code: 'BAD_INPUT' } };
  expect(errors).toMatchObject([{ path: ['second'] }, { path: ['third'], ...notRun }, { path: ['fourth'], ...notRun }]);
  expect(await one('{ node(id: ":a") { values(predicate: ":p") } }')).toEqual({ values: [1, 2] });
});

test('the label of an annotation spells out the statement that it is about', async () => {
  const { one } = await apiWith(':a [?e :ships] :b . ?e [?q :quantity] 5 . ?q :source :note');
  const { nodes } = await one('{ statements { nodes { label } } }');
  expect(nodes.map(({ label }: any) => label).sort()).toEqual([
    '((…) quantity 5) source note',
    '(a ships b) quantity 5',
    'a ships b',
  ]);
});

test('the name column of an imported table serves as a label', async () => {
  const { one } = await apiWith(':a :name "Ann" . :b :Title "Bee" . :c :name "Cy" ; rdfs:label "Cyril"');
  const { nodes } = await one(
    '{ kgsql(query: "SELECT ?x { VALUES ?x { :a :b :c } }") { nodes(variable: "x") { label } } }',
  );
  expect(nodes).toEqual([{ label: 'Ann' }, { label: 'Bee' }, { label: 'Cyril' }]);
  expect(await one('{ completions(text: "An") { shortId } }')).toEqual([{ shortId: ':a' }]);
});
