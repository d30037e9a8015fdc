import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inputOf, PREFIXES, readAll } from '../../support/formats/documents.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';

const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 30, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((pieces) => pieces.join(''));
const listOf = (item, separator) =>
  fc.array(item, { minLength: 1, maxLength: 2 }).map((items) => items.join(separator));

const space = mostly(fc.constantFrom(' ', ' ', '\n\t', ' # note .\n'), '', ' . ');
const fullNode = mostly(fc.constantFrom('<urn:a>', '<urn:é>', '_:a', '_:b-'), '<a>', '<urn:\\u0041>', '_:a.b', '_:');
const string = mostly(
  fc.constantFrom('"x"', '""', '"\\"\\n\\u00e9\\\\"', '"😀 ."', '"x"@EN-gb', '"1"^^<urn:t>'),
  ...['"\\ud83d\\ude00"', '"\\/"', '"\t"', '"x"@en--rtl', '"x"@abcdefghi', '"x"@version', '"x', '"""\n:a :p 1 .\n"""'],
  '"x"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>',
);
const name = mostly(
  fc.constantFrom(':a', ':b', ':', ':a.b', ':é%20:1', 'rdf:type'),
  ...[':a.', ':-a', ':a%2', ':a\\.', ':×', 'un:known', 'a:a', 'PREFIX :'],
);
const node = fc.oneof(name, fullNode);
const bare = mostly(
  fc.constantFrom('1', '-01', '+1.5', '1e3', '1.5E-3', 'true', 'false', '"1"^^:t'),
  ...['1.', '.5', '1.e3', '1e', 'True', 'a', '"x"^^un:known', '( 1 )', '<< :a :p 1 >>'],
);

const { statement } = fc.letrec((tie) => {
  const nested = (flat, deep) => fc.oneof({ maxDepth: 2, depthIdentifier: 'nesting' }, flat, flat, deep);
  const bracketed = fc.oneof(fc.constant('[]'), joined('[', space, tie('properties'), ']'));
  const block = joined('{|', space, tie('properties'), '|}', space);
  const reifier = joined('~', space, mostly(node, ''), space);
  const object = nested(fc.oneof(node, string, bare), bracketed);
  const annotated = joined(object, space, nested(fc.constant(''), listOf(fc.oneof(block, reifier), '')));
  const property = joined(fc.oneof(name, fc.constantFrom('a', '<urn:p>')), space, listOf(annotated, ','));
  const properties = joined(listOf(property, '; '), mostly(fc.constantFrom('', '', '', '; '), ';;', ','));
  const ending = mostly(fc.constant('.'), '', '..', '.5', '. """ .\n"""', '. ^^ # .');
  return {
    properties,
    statement: joined(nested(node, bracketed), space, mostly(properties, ''), ending),
  };
});
const directive = fc.constantFrom('@prefix : <urn:other:> .', '@prefix a: <relative> .', 'PREFIX un: <urn:un:>');
const statements = fc.array(fc.oneof({ weight: 9, arbitrary: statement }, directive), { maxLength: 3 });
const turtle = statements.map((all) => `:a :p 0 .\n${all.join('\n')}\n`);
const quad = joined(fullNode, ' <urn:p> ', fc.oneof(fullNode, string), fc.constantFrom('', '', ' _:g'), ' .');
const quads = fc.array(quad, { maxLength: 4 }).map((lines) => `${lines.join('\n')}\n`);

/** The statements with their blank nodes' own labels, and the faults. */
async function outcomeOf(file: string, text: string, skipInvalid: boolean): Promise<string> {
  const outcome = await readAll([inputOf(file, text)], { skipInvalid }).then(
    ({ statements, skips }) => [statements, skips.map((error) => error.message)],
    (error) => error.message,
  );
  return JSON.stringify(outcome, null, 1)
    .replace(/_:b[0-9a-f]{16}/g, '_:')
    .replaceAll('\\r', '\\n');
}

it.each([
  ['a.ttl', turtle.map((text) => PREFIXES + text)],
  [
    'a.trig',
    joined(PREFIXES, fc.constantFrom(':g', '[]', '', '<g>'), ' {\n', turtle, mostly(fc.constant('}'), ''), turtle),
  ],
  ['a.nq', quads],
  ['a.nt', quads],
])('reads the usual spellings of %s just as N3 does', FUZZ_OPTIONS, async (file, documents) => {
  const property = fc.asyncProperty(documents, fc.boolean(), async (text, skipInvalid) => {
    // Lines that end in a bare CR are left to N3. Skipping gives Turtle's lines an LF, so there a comment hides the dot.
    const isLineByLine = skipInvalid && /ttl|trig/.test(file);
    fc.pre(!isLineByLine || !text.includes('"""'));
    const unusual = text.replaceAll('\n', isLineByLine ? ' #\n' : '\r');
    expect(await outcomeOf(file, text, skipInvalid)).toBe(await outcomeOf(file, unusual, skipInvalid));
  });
  await fc.assert(property, fuzzParameters({ embedded: 150, neo4j: 150 }));
});
