import { expect, it } from 'vitest';
import { inputOf, read, readAll } from '../../support/formats/documents.js';

it.each([1, Infinity])('makes nodes of objects and keeps every digit, in pieces of %d bytes', async (pieceSize) => {
  const text =
    '{"code": "00123", "big": 123456789012345678901234567890, "price": 1.10, "tiny": 1e-9,\r\n "ok": true, "none": null, "first name": "Zo\\u00eb \\"Z\\"", "address": {"city": "Lyon"}}';
  expect((await readAll([inputOf('a.json', text, pieceSize)])).lines).toEqual([
    '_:1 :code "00123"',
    '_:1 :big 123456789012345678901234567890',
    '_:1 :price 1.10',
    '_:1 :tiny "1e-9"^^xsd:double',
    '_:1 :ok true',
    '_:1 :first%20name "Zoë "Z""',
    '_:2 :city "Lyon"',
    '_:1 :address _:2',
  ]);
});

it('makes circular lists of arrays', async () => {
  expect((await read('a.json', '{"tags": ["x", null, []]}')).lines).toEqual([
    '_:1 :item "x" ~_:2',
    '_:2 :item kgsql:null ~_:3',
    '_:3 :item kgsql:empty ~_:1',
    '_:4 :tags _:1',
  ]);
});

it('types and names the records of an array', async () => {
  const { lines } = await read('a.json', '[{"name": "Ann", "id": 1}, {"id": "b/2"}]', { type: 'Person', key: 'id' });
  expect(lines).toEqual([':person1 rdf:type :Person', ':person1 :name "Ann"', ':personb%2F2 rdf:type :Person']);
  await expect(read('a.json', '[{"id": 1},\n{}]', { key: 'id' })).rejects.toThrow(
    'line 2: This object has no text or number as its "id"',
  );
});

it('keeps a record that is no object', async () => {
  expect((await read('a.json', '[7, "x"]')).lines).toEqual(['_:1 :value 7', '_:2 :value "x"']);
});

it('skips a bad line of JSON Lines whole', async () => {
  const result = await read('a.jsonl', '{"a": 1}\n{"a": 2, "b": }\n\n{"a": 3}\n', { skipInvalid: true });
  expect(result).toMatchObject({ lines: ['_:1 :a 1', '_:2 :a 3'], skippedLines: [2] });
});

it.each([
  ['{"a": 1,\n}', 'line 2: Expected a key in double quotes in the JSON, but found "}"'],
  ['{"a":\n\n01}', 'line 3: Expected a value in the JSON, but found "01"'],
  ['[1\n2]', 'line 2: Expected a comma or ] in the JSON'],
  ['{"a": "b\n"}', 'line 1: The JSON string "b\\n" is not closed'],
  ['[\n{"a": 1', 'line 2: The JSON ends before the } that closes this'],
  ['{"a": "\\ud800"}', 'line 1: "\ufffd" holds a broken character'],
])('locates the fault in %j', async (text, message) => {
  await expect(read('a.json', text)).rejects.toThrow(message);
});

it('refuses two records with one key', async () => {
  await expect(read('a.jsonl', '{"id": 1}\n{"id": 2}\n{"id": "1"}', { key: 'id' })).rejects.toThrow(
    'line 3: The key "1" is also that of an object on line 1',
  );
});

it('warns of flags that the format ignores', async () => {
  const options = { type: 'T', from: 'a', to: 'b' };
  expect((await read('a.json', '{"a": 1}', options)).warnings).toEqual([
    expect.stringMatching(/ignores --from, --to\./),
  ]);
  expect((await read('a.json', '{"@id": "urn:a"}', { type: 'T' })).warnings).toEqual([
    expect.stringMatching(/jsonld, which ignores --type\./),
  ]);
});
