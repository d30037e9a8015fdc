import { expect, it } from 'vitest';
import { read } from '../../support/formats/documents.js';

/** A file as version 1 writes it. This must stay readable, so it is never to be changed. */
const VERSION_1 = `{"format":"kgsql","version":1}
{"prefix":"ex","namespace":"http://example.org/"}
["http://example.org/a","http://example.org/p","\\"Zoë \\"Z\\"\\n\\"@en-GB","http://example.org/e"]
["\\"887\\"^^http://www.w3.org/2001/XMLSchema#decimal","http://example.org/p","_:b1","_:b1","http://example.org/g"]
{"statements":2}
`;

it('reads version 1, and keeps its blank node labels', async () => {
  const { lines, statements, prefixes } = await read('a.kgsql', VERSION_1);
  expect(lines).toEqual([':a :p "Zoë "Z"\n"@en-GB ~:e', '"887"^^xsd:decimal :p _:1 ~_:1 @:g']);
  expect(statements[1].id).toBe('_:b1');
  expect([...prefixes]).toEqual([['ex', 'http://example.org/']]);
});

it('notices a cut at any byte', async () => {
  const bytes = Buffer.from(VERSION_1.trimEnd());
  for (let length = 0; length < bytes.length; length++) {
    await expect(read('a.kgsql', bytes.subarray(0, length))).rejects.toMatchObject({
      details: { line: expect.any(Number) },
    });
  }
});

it('saves what there is of a file that is cut short, when asked', async () => {
  const { lines, skips } = await read('a.kgsql', VERSION_1.slice(0, VERSION_1.indexOf('["\\"887')), {
    skipInvalid: true,
  });
  expect(lines).toHaveLength(1);
  expect(skips.map(({ message }) => message)).toEqual([expect.stringContaining('cut short')]);
});

it.each([
  ['a lost line', VERSION_1.replace(/^\["http.*\n/m, ''), 'written with 2 statements, and has 1'],
  ['text after the end', VERSION_1 + VERSION_1, 'line 6: There is more after'],
  ['a newer version', VERSION_1.replace(':1}', ':3}'), 'Upgrade kgsql'],
  ['commands', 'INSERT :a :p :b WHERE {}', 'kgsql query -f'],
  [
    'one id twice',
    VERSION_1.replace('"_:b1","http', '"http://example.org/e","http'),
    'line 4: <http://example.org/e> is already',
  ],
  ['a literal id', VERSION_1.replace('"_:b1","http', '"\\"1\\"","http'), 'line 4: A literal cannot'],
])('refuses %s', async (_, text, message) => {
  await expect(read('a.kgsql', text)).rejects.toThrow(message);
});
