import { describe, expect, it } from 'vitest';
import { serialize } from '../../../core/terms/serialize.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { parametersFromJson } from '../../../formats/results/json-terms.js';
import { amountParser } from '../../../server/cli/options.js';
import { collectParameter } from '../../../server/cli/query-input.js';
import { storeLocation } from '../../../server/cli/store-options.js';

describe('the choice of store', () => {
  const environment = { NEO4J_URI: 'bolt://127.0.0.1:1', NEO4J_USERNAME: 'me', NEO4J_PASSWORD: 'secret' };

  it('goes to a flag, then to a variable, then to ./kgsql-data', () => {
    expect(storeLocation({}, {})).toEqual({ data: './kgsql-data' });
    expect(storeLocation({}, environment)).toEqual({
      neo4j: environment.NEO4J_URI,
      username: 'me',
      password: 'secret',
    });
    expect(storeLocation({ data: 'here' }, environment)).toEqual({ data: 'here' });
    expect(storeLocation({}, { ...environment, KGSQL_DATA: 'there' })).toEqual({ data: 'there' });
    expect(storeLocation({ neo4j: 'bolt://localhost' }, { KGSQL_DATA: 'there' })).toEqual({
      neo4j: 'bolt://localhost',
    });
  });

  it('is not guessed from two flags or an empty one', () => {
    expect(() => storeLocation({ data: 'here', neo4j: 'bolt://localhost' }, {})).toThrow('two different stores');
    expect(() => storeLocation({ data: '' }, environment)).toThrow('empty');
  });
});

it('reads amounts with units', () => {
  expect(['500', '1.5s', '2min', 'none'].map(amountParser('ms'))).toEqual([500, 1500, 120_000, Infinity]);
  expect(['10', '1kb', '2 GiB'].map(amountParser('bytes'))).toEqual([10, 1024, 2 ** 31]);
  for (const text of ['', '0', '-1', '1e3', '5MB', 'many']) expect(() => amountParser('rows')(text), text).toThrow();
});

it.each([
  ['1.10', `"1.10"^^<${XSD.decimal}>`],
  ['123456789012345678901234567890', `"123456789012345678901234567890"^^<${XSD.integer}>`],
  ['true', `"true"^^<${XSD.boolean}>`],
  ['007', '"007"'],
  ['"42"', '"42"'],
  ['a=b', '"a=b"'],
  ['', '""'],
  ['<urn:a>', '<urn:a>'],
  ['<_:b7>', '_:b7'],
  ['{"type": "literal", "value": "chat", "xml:lang": "fr"}', '"chat"@fr'],
])('--param x=%s is %s', (text, spelling) => {
  expect(serialize(parametersFromJson(collectParameter(`x=${text}`)).get('x')!)).toBe(spelling);
});
