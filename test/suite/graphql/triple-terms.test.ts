import { expect, test } from 'vitest';
import { apiWith, EX } from './support.js';

const uri = (name: string) => ({ type: 'uri', value: EX + name });

test('a triple term is a node, whose ids can be sent back', async () => {
  const api = await apiWith(':kim :says <<( _:b :p <<( :c :q "x y" )>> )>>');
  const parts =
    '__typename id shortId label ... on TripleTerm { subject { __typename } predicate { iri } object { label } }';
  const { related } = await api.one(`{ node(id: ":kim") { related(predicate: ":says") { ${parts} } } }`);
  expect(related).toMatchObject([
    {
      __typename: 'TripleTerm',
      subject: { __typename: 'Resource' },
      predicate: { iri: `${EX}p` },
      object: { label: '(c q x y)' },
    },
  ]);
  for (const id of [related[0].id, related[0].shortId]) {
    const { incoming } = await api.one(
      'query($id: ID!) { node(id: $id) { incoming { nodes { subject { label } } } } }',
      { id },
    );
    expect(incoming.nodes).toEqual([{ subject: { label: 'kim' } }]);
  }
});

test('it goes in and out of commands as in SPARQL JSON', async () => {
  const api = await apiWith('');
  const triple = {
    type: 'triple',
    value: { subject: uri('a'), predicate: uri('p'), object: { type: 'literal', value: 'x' } },
  };
  await api.data(
    'mutation($params: JSON) { kgsql(query: "INSERT :kim :says ?t WHERE {}", params: $params) { inserted } }',
    { params: { t: triple } },
  );
  expect(await api.one('{ kgsql(query: "SELECT ?t { :kim :says ?t }") { rows terms } }')).toEqual({
    rows: [{ t: `<<( <${EX}a> <${EX}p> "x" )>>` }],
    terms: [{ t: triple }],
  });
});
