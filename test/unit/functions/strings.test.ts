import { describe, expect, it } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import { evaluate, itEvaluates } from './evaluate.js';

describe('strings', () => {
  itEvaluates(`
    STRLEN("a😀é") => 3
    STRLEN(1) => undefined
    SUBSTR("a😀b😀c"@en, 2, 3) => "😀b😀"@en
    SUBSTR("12345", 0, 3) => "12"
    SUBSTR("12345", 1.5, 2.6) => "234"
    SUBSTR("12345", 4) => "45"
    SUBSTR("12345", 2, -1) => ""
    UCASE("straße"@de) => "STRASSE"@de
    LCASE("ÉA") => "éa"
    CONTAINS("abc"@en, "b") && STRSTARTS("abc", "a") && STRENDS("abc"@en, "c"@en) => true
    CONTAINS("abc", "b"@en) => undefined
    STRBEFORE("abc"@en, "b") => "a"@en
    STRBEFORE("abc"@en, "") => ""@en
    STRAFTER("abc"@en, "z") => ""
    STRAFTER("abcb", "b") => "cb"
    CONCAT("a"@en, "b"@en) => "ab"@en
    CONCAT("a"@en, "b"@fr, "c"@fr) => "abc"
    CONCAT() => ""
    CONCAT("a", 1) => undefined
    ENCODE_FOR_URI("a b/é~(!)") => "a%20b%2F%C3%A9~%28%21%29"
    langMatches("en-GB", "EN") && langMatches("fr", "*") => true
    langMatches("eng", "en") || langMatches("", "*") => false
    MD5("abc") => "900150983cd24fb0d6963f7d28e17f72"
    SHA1("abc") => "a9993e364706816aba3e25717850c26c9cd0d89d"
    SHA256("abc"@en) => undefined`);
});

describe('terms', () => {
  itEvaluates(String.raw`
    STR(1.50) => "1.50"
    STR(1.50 * 2) => "3.0"
    STR(BNODE()) => undefined
    BNODE("x") => _:r0x9dd4e461268c8034f5c8564e155c67a6
    BNODE(1) => undefined
    LANG("a"@en-gb) => "en-GB"
    LANG(STRLANG("a", "ar--rtl")) => "ar"
    LANG(:a) => undefined
    DATATYPE("a"@en) => rdf:langString
    DATATYPE(1 / 2) => xsd:decimal
    IRI("http://example.org/a") => :a
    IRI("relative") => undefined
    IRI("_:b1") => undefined
    IRI("\"text\"") => undefined
    IRI("http://example.org/a> b") => undefined
    STRDT("01", xsd:integer) + 1 => 2
    STRDT("a", xsd:string) => "a"
    STRDT("a", rdf:langString) => undefined
    STRDT("a"@en, :type) => undefined
    STRLANG("a", "EN-us") => "a"@en-US
    STRLANG("a", "") => undefined
    STRLANG("a", "en\"") => undefined
    isIRI(UUID()) && STRLEN(STRUUID()) = 36 && UUID() != UUID() => true`);
});

describe('regular expressions', () => {
  itEvaluates(String.raw`
    REGEX("Abc"@en, "^a", "i") => true
    REGEX("a\nb", "^b$", "m") && !REGEX("a\nb", "^b$") => true
    REGEX("a\rb", "a.b", "s") && !REGEX("a\rb", "a.b") => true
    REGEX("a c", "a [ ] c", "x") => true
    REGEX("a.c", "A.C", "qi") && !REGEX("abc", "a.c", "q") => true
    REGEX("😀", "^.$") => true
    REGEX("é٣", "^\\w\\d$") => true
    REGEX("a-1", "^\\i\\c+$") && REGEX("1 ", "^[\\I][^\\S]$") => true
    REGEX("-[", "^-\\[$") && REGEX("a-b", "^a-[b]$") => true
    REGEX("a", "(") => undefined
    REGEX("a", "[a") => undefined
    REGEX("a", "a", "g") => undefined
    REGEX(:a, "a") => undefined
    REPLACE("education", "[a-z-[aeiou]]", "_") => "e_u_a_io_"
    REPLACE("education", "[a-z-[aeiou-[e]]]+", "_") => "_u_a_io_"
    REPLACE("abcd"@en, "(ab)|(a)", "[$1|$2|$3]") => "[ab||]cd"@en
    REPLACE("ab", "(a)", "$10$0\\$\\\\") => "a0a$\b"
    REPLACE("a.b", ".", "$1", "q") => "a$1b"
    REPLACE("ab", "a", "$") => undefined
    REPLACE("ab", "a", "\\n") => undefined
    REPLACE("ab", "x*", "y") => undefined`);

  it.each([String.raw`(a)\\1`, 'a(?=a)'])('refuses %s by name', (pattern) => {
    expect(() => evaluate(`REGEX("aa", "${pattern}")`)).toThrow(/not supported/);
  });

  it('answers a pattern that would make a backtracking engine explode', () => {
    expect(evaluate('REGEX(?text, "^(a+)+$")', { bindings: { text: literal(`${'a'.repeat(5000)}!`) } })).toBe('false');
  });
});
