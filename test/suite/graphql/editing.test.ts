import { expect, test } from 'vitest';
import { apiWith } from './support.js';

const WEIGHT = ':bolt [:e :weighs] ["12" ?d xsd:decimal] . ?d :unit :gram';
const READ = '{ kgsql(query: "SELECT ?w ?u { :bolt :weighs [?w ?d ?t] . ?d :unit ?u }") { rows } }';

test.each([
  'updateStatement(id: ":e", value: "13", datatype: "xsd:decimal") { id }',
  'updateStatement(id: ":e", value: 13) { id }',
  'updateStatement(id: ":e", object: "13") { id }',
  'addStatements(statements: { id: ":e", subject: ":bolt", predicate: ":weighs", value: 13 }) { updated }',
])('%s keeps the unit', async (field) => {
  const { one } = await apiWith(WEIGHT);
  await one(`mutation { ${field} }`);
  expect(await one(READ)).toEqual({ rows: [{ w: 13, u: 'http://example.org/gram' }] });
});

test.each(['deleteStatements(ids: ":e", cascade: true)', 'deleteNode(id: ":bolt")', 'deleteNode(id: ":e")'])(
  '%s leaves no unit, and lists all that it removed',
  async (field) => {
    const { one } = await apiWith(WEIGHT);
    const { deleted, statements } = await one(`mutation { ${field} { deleted statements { id } } }`);
    expect([deleted, statements.length]).toEqual([4, 4]);
    expect(await one('{ statements { totalCount } }')).toEqual({ totalCount: 0 });
  },
);

test("a bare value keeps the old one's datatype or language where it fits", async () => {
  const cases = [
    ['"2024-03-04"^^xsd:date', 'value: "2024-03-05"', '"2024-03-05"^^xsd:date'],
    ['"2024-13-45"^^xsd:date', 'value: "2024-03-05", datatype: null', '"2024-03-05"^^xsd:date'],
    ['"2024-03-04"^^xsd:date', 'value: "soon"', '"soon"'],
    ['"2024-03-04"^^xsd:date', 'value: "2024-03-05", datatype: "xsd:string"', '"2024-03-05"'],
    ['"2024-03-04"^^xsd:date', 'value: { type: "literal", value: "2024-03-05" }', '"2024-03-05"'],
    ['"Madird"@en', 'value: "Madrid"', '"Madrid"@en'],
    ['"Madrid"@en', 'value: "Madrid", language: "es"', '"Madrid"@es'],
    ['"Madrid"@en', 'value: 5', '5'],
    ['"five"', 'value: 5', '5'],
    ['1.5', 'value: 2', '"2"^^xsd:decimal'],
    ['1.5', 'value: 12345678901234567890', '"12345678901234567890"^^xsd:decimal'],
    ['1', 'value: 2.5', '2.5'],
    ['1', 'value: "2"', '2'],
    ['"7"^^xsd:byte', 'value: 8', '"8"^^xsd:byte'],
    ['"7"^^xsd:byte', 'value: 300', '300'],
    ['"2024"^^xsd:gYear', 'value: 2025', '"2025"^^xsd:gYear'],
    ['true', 'value: "false"', 'false'],
    ['"20"^^:celsius', 'value: 21', '"21"^^:celsius'],
    [':thing', 'value: "text"', '"text"'],
  ];
  const { one } = await apiWith(cases.map(([old], index) => `:a [:e${index} :p] ${old}`).join(' . '));
  for (const [index, [old, args, expected]] of cases.entries()) {
    const { object } = await one(`mutation { updateStatement(id: ":e${index}", ${args}) { object { shortId } } }`);
    expect(object.shortId, `${old}, ${args}`).toBe(expected);
  }
});

test('an ill-typed literal is stored, and the result warns of it', async () => {
  const { data } = await apiWith('');
  const results = await data(`mutation {
    addStatements(statements: { subject: ":a", predicate: ":on", value: "2024-13-45", datatype: "xsd:date" }) { inserted warnings }
    kgsql(query: "INSERT DATA { :a :count '1.5'^^xsd:integer }") { inserted warnings }
    valid: kgsql(query: "INSERT DATA { :a :count 1 }") { inserted warnings }
  }`);
  expect(results).toEqual({
    addStatements: { inserted: 1, warnings: [expect.stringContaining('"2024-13-45"')] },
    kgsql: { inserted: 1, warnings: [expect.stringContaining('"1.5"')] },
    valid: { inserted: 1, warnings: [] },
  });
});

test('the response carries the warnings of the writes that were committed', async () => {
  const { send } = await apiWith(':a [:e :on] "2024-03-04"^^xsd:date ; [:f :on] "2024-03-04"^^xsd:date');
  const { extensions, errors } = await send(`mutation {
    invalid: updateStatement(id: ":e", value: "2024-13-45", datatype: "xsd:date") { id }
    text: updateStatement(id: ":f", value: "soon") { id }
    failed: kgsql(query: "INSERT DATA { :a :n 'x'^^xsd:integer } ; DELETE ?s { ?s :n ?o }") { inserted }
  }`);
  expect(errors).toHaveLength(1);
  expect(extensions.warnings).toEqual([
    { message: expect.stringContaining('"2024-13-45" is not a valid xsd:date') },
    { message: expect.stringContaining('"soon" is not a valid xsd:date') },
  ]);
  expect(await send('mutation { updateStatement(id: ":e", value: "2024-03-05") { id } }')).not.toHaveProperty(
    'extensions',
  );
});
