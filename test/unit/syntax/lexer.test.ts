import { describe, expect, test } from 'vitest';
import { Lexer } from '../../../kgsql/syntax/lexer.js';
import { patternOf } from './support.js';

function tokensOf(text: string): string[] {
  const lexer = new Lexer(text);
  const tokens = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) {
    tokens.push(token.kind === 'punctuation' ? token.text : `${token.kind} ${token.text}`);
  }
  return tokens;
}

describe('the lexer', () => {
  test.each([
    ['?a $b ?1 ?é', ['variable ?a', 'variable $b', 'variable ?1', 'variable ?é']],
    ['1 -2 +3.5 .5 1e3 1.E-3', ['integer 1', 'integer -2', 'decimal +3.5', 'decimal .5', 'double 1e3', 'double 1.E-3']],
    ['1.', ['integer 1', '.']],
    ['{1..3}', ['{', 'integer 1', '..', 'integer 3', '}']],
    ['{*..-2}', ['{', '*', '..', 'integer -2', '}']],
    [':a.b. : a.b:c:d', ['prefixedName :a.b', '.', 'prefixedName :', 'prefixedName a.b:c:d']],
    [':a\\.. :%41 :😀', ['prefixedName :a\\.', '.', 'prefixedName :%41', 'prefixedName :😀']],
    ['_:b.1.', ['blankLabel _:b.1', '.']],
    ['select:a select', ['prefixedName select:a', 'word select']],
    ['?a<?b&&?c>?d', ['variable ?a', 'iri <?b&&?c>', 'variable ?d']],
    ['?a <= ?b', ['variable ?a', '<=', 'variable ?b']],
    [':p? ?o :p?o', ['prefixedName :p', '?', 'variable ?o', 'prefixedName :p', 'variable ?o']],
    ['<a#b> "#" # note\r1', ['iri <a#b>', 'string #', 'integer 1']],
    ['""@en-GB \'\'^^', ['string ', 'languageTag @en-GB', 'string ', '^^']],
    ['"""a"b""c\n""" \'\'\'"\'\'\'', ['string a"b""c\n', 'string "']],
    ['"\\t\\"\\u00e9\\U0001F600\\\\u0041"', ['string \t"é😀\\u0041']],
    ['\uFEFFask', ['word ask']],
    ['%', ['invalid %']],
    ['<<(<a:b>)>>~{||}<<>>', ['<<(', 'iri <a:b>', ')>>', '~', '{|', '|}', '<<', '>>']],
    ['?a<<a:b>', ['variable ?a', '<', 'iri <a:b>']],
  ])('reads %j', (text, expected) => {
    expect(tokensOf(text)).toEqual(expected);
  });

  test('gives spans that cover the quotes, and words in upper case', () => {
    const lexer = new Lexer(' Ask "a\\n"');
    expect(lexer.next()).toMatchObject({ symbol: 'ASK', start: 1, end: 4 });
    expect(lexer.next()).toMatchObject({ symbol: '', start: 5, end: 10 });
    expect(lexer.next()).toMatchObject({ kind: 'end', start: 10 });
  });

  const size = 12_000_000;
  test.each([
    ['a string', () => `"${'→'.repeat(size)}"`],
    ['a string of escapes', () => `"${'\\n'.repeat(size / 2)}"`],
    ['a long string', () => `"""${'→"\n'.repeat(size / 3)}"""`],
    ['an IRI', () => `<a:${'→'.repeat(size)}>`],
    ['a name', () => `:${'あ.'.repeat(size / 2)}a`],
  ])('reads %s of many megabytes as one token', (_, make) => {
    const text = make();
    expect(new Lexer(text).next().end).toBe(text.length);
  });
});

describe('escapes outside strings', () => {
  test('may spell names', () => {
    expect(patternOf('<a:\\u0078> :\\u0070 ?x\\u0079')).toBe('a:x :p ?xy');
  });

  test('never end a string', () => {
    expect(patternOf('?\\u0073 :p "\\u0022 . :a :b \\u0022"')).toBe('?s :p "" . :a :b ""');
  });
});
