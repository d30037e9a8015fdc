import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import { evaluate } from './evaluate.js';

const run = (call: string, text: string, pattern: string, flags = '') =>
  evaluate(call, { bindings: { text: literal(text), pattern: literal(pattern), flags: literal(flags) } });
const matches = (text: string, pattern: string, flags = '') =>
  run('REGEX(?text, ?pattern, ?flags)', text, pattern, flags);
const replaced = (text: string, pattern: string) => run('REPLACE(?text, ?pattern, "<$1|$2>")', text, pattern);

describe('counts', () => {
  it.each([
    ['^.{1,2000}$', 'a', 1, 2000],
    ['^a{1001}$', 'a', 1001, 1001],
    ['^a{1500,3001}?$', 'a', 1500, 3001],
    ['^(ab){2,1001}$', 'ab', 2, 1001],
    ['^(a{50}){30,41}$', 'a'.repeat(50), 30, 41],
    ['^((a{10}){100}){2,3}$', 'a'.repeat(1000), 2, 3],
    ['^(a{100}|b){2,11}$', 'b', 2, 11],
    ['^a{02,003}$', 'a', 2, 3],
  ])('%s matches within its bounds only', (pattern, unit, min, max) => {
    const answers = [min - 1, min, max, max + 1].map((count) => matches(unit.repeat(count), pattern));
    expect(answers).toEqual(['false', 'true', 'true', 'false']);
  });

  it('may have no maximum', () => {
    expect([1000, 1001, 2500].map((n) => matches('a'.repeat(n), '^a{1001,}$'))).toEqual(['false', 'true', 'true']);
  });

  it('keeps the numbers of groups, their last captures, and laziness', () => {
    expect(replaced(`${'a'.repeat(1200)}${'b'.repeat(100)}c`, '^([ab]{100}){1,20}(c)')).toBe(
      `"<${'b'.repeat(100)}|c>"`,
    );
    expect(replaced('abc', '([ab]){1,2000}(c)')).toBe('"<b|c>"');
    expect(replaced('aaa', '^(a{1,2000}?)(a*)')).toBe('"<a|aa>"');
    expect(replaced('aaa', '^(a{1,2000})(a*)')).toBe('"<aaa|>"');
  });
});

it.each([
  ['abc', String.raw`^\p{IsBasicLatin}+$`, '', true],
  ['é', String.raw`\p{IsBasicLatin}`, '', false],
  ['é', String.raw`^[\P{IsBasicLatin}-[\p{IsGreek}]]$`, '', true],
  ['éλ😀', String.raw`^\p{IsLatin-1Supplement}\p{IsGreekandCoptic}\p{IsEmoticons}$`, '', true],
  ['m', String.raw`\p{Lu}`, 'i', false],
  ['m', String.raw`\P{Lu}`, 'i', true],
  ['Xm', String.raw`^[x\p{Lu}][^x\p{Lu}]$`, 'i', true],
  ['\u212A', String.raw`\p{IsBasicLatin}`, 'i', false],
  ['q', '[^Q]', 'i', false],
  ['o', '[A-Z-[IO]]', 'i', false],
  ['\u0378\u0378\u0378', String.raw`^\p{Cn}\p{C}\W$`, '', true],
  ['aaλ', String.raw`^a{1, 2} \p{ Is Greek }$`, 'x', true],
  ['-^', '^[a-][b^]$', '', true],
  ['+', '[+--[-]]', '', true],
  ['a', '^*(|b)()a$?', '', true],
  ['a b', String.raw`(?i)\bA\x20\p{Latin}`, '', true],
])('%s against %s with the flags "%s" is %s', (text, pattern, flags, expected) => {
  expect(matches(text, pattern, flags)).toBe(String(expected));
});

it.each([
  ['a{99999999999999999999999}', /too large/],
  ['((a{1000}){1000}){1000}', /too large/],
  [`${'('.repeat(1001)}a${')'.repeat(1001)}`, /too large/],
  [String.raw`\p{IsKlingon}`, /names no block/],
  ['a(?!b)', /Lookaheads/],
])('refuses what it cannot run: case %#', (pattern, message) => {
  expect(() => matches('a', pattern)).toThrow(
    expect.objectContaining({ code: 'BAD_INPUT', message: expect.stringMatching(message) }),
  );
});

it.each(['a)', '[]', '[a-[b]c]', '[z-a]', 'a{2,1}', '{2}', 'a{2}{3}', 'a*{2}', '\\'])('%s is invalid', (pattern) => {
  expect(matches('a', pattern)).toBe('undefined');
});

it("replaces what JavaScript's engine does, for random classes and counts", () => {
  type Pair = readonly [xpath: string, javascript: string];
  const member = fc.constantFrom('a', 'b-d', 'A-C', '😀', 'é', '\\p{Lu}', '\\P{L}', '\\s');
  const group = fc
    .tuple(fc.constantFrom('', '^'), fc.array(member, { minLength: 1, maxLength: 3 }))
    .map(([negation, members]) => negation + members.join(''));
  const subtraction = fc
    .array(group, { minLength: 1, maxLength: 3 })
    .map(
      (groups): Pair => [
        groups.map((members) => `[${members}`).join('-') + ']'.repeat(groups.length),
        groups.map((members) => `[${members}]`).reduceRight((rest, base) => `(?:(?!${rest})${base})`),
      ],
    );
  const piece = fc.tuple(subtraction, fc.constantFrom('', '+', '+?', '{2}', '{1,3}', '{2,}?'));
  const text = fc.string({ unit: fc.constantFrom(...'abcdABé😀 1'), maxLength: 8 });
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 2 }), text, (pieces, subject) => {
      const [xpath, javascript] = [0, 1].map((side) =>
        pieces.map(([pair, count]) => `(${pair[side]}${count})`).join(''),
      );
      const expected = subject.replace(new RegExp(`${javascript}()`, 'gu'), '<$1|$2>');
      expect(replaced(subject, xpath), xpath).toBe(`"${expected}"`);
    }),
    { seed: 3, numRuns: 300 },
  );
});
