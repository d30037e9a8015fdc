import { closest } from './closest.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { truncate } from './location.js';

const KEYWORDS =
  `SELECT ASK CONSTRUCT DESCRIBE INSERT DELETE CASCADE DATA WITH USING LOAD CLEAR DROP CREATE ADD COPY MOVE
  PREFIX BASE WHERE FROM NAMED DISTINCT REDUCED FILTER OPTIONAL UNION MINUS GRAPH SERVICE SILENT BIND VALUES EXISTS
  GROUP HAVING ORDER BY LIMIT OFFSET AS DEFAULT UNDEF VERSION SHORTEST CHEAPEST UNNEST`.split(/\s+/);

/** How much text on each side of a token is searched for a common mistake. */
const CONTEXT = 200;

export const USE_KGSQL = 'Run it in the KGSQL dialect, which /graphql and the command line take, and /sparql does not.';

interface Mistake {
  /** Matches the text from the unexpected token on. */
  readonly found: RegExp;
  /** Matches the text up to the token. */
  readonly after?: RegExp;
  readonly hint: string;
}

const MISTAKES: readonly Mistake[] = [
  { found: /^[“”„‘’«»`]/, hint: 'Strings go between straight quotes: " or \'.' },
  { found: /^[^\S \t\r\n]|^\u200B/, hint: 'This character looks like a space but is none. Type a plain space.' },
  { found: /^=/, after: /[=!]$/, hint: 'Equality is = and inequality is !=.' },
  { found: /^<>/, hint: 'Inequality is written !=.' },
  { found: /^[<>]/, after: /=$/, hint: 'The = comes second: <= and >=.' },
  { found: /^(?:&|\|)(?![&|])/, after: /[\d")] *$|\?\w+ *$/, hint: 'The logical operators are && and ||.' },
  { found: /^(?:AND|OR)\b/i, hint: 'The logical operators are && and ||.' },
  { found: /^@(?:prefix|base)\b/i, hint: 'Write PREFIX ex: <http://example.org/>, with no @ and no dot.' },
  { found: /^\//, after: /\w:\/?$/, hint: 'A full IRI goes between angle brackets: <http://example.org/a>.' },
  { found: /^\//, after: /:[\w.-]+$/, hint: 'A / in a prefixed name is written \\/. Or write the full IRI.' },
  { found: /^(?:\/\/|\/\*|--)/, hint: 'A comment starts with #.' },
  {
    found: /^<<(?!\()/,
    hint: '<< s p o >> stands only as a subject or an object. As a value, a triple is <<( s p o )>>.',
  },
  { found: /^(?:\{\||~)/, hint: 'An annotation follows the object of a triple: ?s :p ?o {| :source ?x |}.' },
  {
    found: /^\\[uU]/,
    hint: 'In SPARQL 1.2, \\u stands only in strings and between < and >. Write the character itself.',
  },
  { found: /^<[^\s>]*(?:&&|\|\|)[^\s>]*>/, hint: 'This was read as an IRI. Put spaces around < and >.' },
  { found: /^<[A-Za-z]/, hint: 'An IRI ends with >, and holds no space and none of < " { } | ^ `.' },
  { found: /^[?$](?!\S)/, hint: 'The name of a variable follows its ? with no space.' },
  { found: /^\^\^/, after: /@[\w-]+$/, hint: 'A literal has a language or a datatype, never both.' },
  { found: /^-\w/, after: /[?$]\w+$/, hint: 'The name of a variable cannot hold a hyphen. Use _.' },
];

export function describeToken(token: Token, text: string): string {
  if (token.kind === 'end') return 'the end of the text';
  const written = text.slice(token.start, token.end);
  if (token.kind === 'invalid' && /[\p{C}\p{Z}]/u.test(written)) {
    return `the character U+${(written.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  }
  return token.kind === 'string' ? `the string ${truncate(written)}` : `"${truncate(written)}"`;
}

/** Advice on an unexpected token: what the grammar offers, else a common mistake, else a guess at a word. */
export function hintFor(cursor: Cursor, expected: readonly string[], offered: string | undefined): string | undefined {
  const { text, token } = cursor;
  if (offered && token.kind !== 'invalid') return offered;
  const before = text.slice(Math.max(0, token.start - CONTEXT), token.start);
  const rest = text.slice(token.start, token.start + CONTEXT);
  const isWellFormedIri = token.kind === 'iri' && !/&&|^<>$/.test(token.text);
  const mistake = MISTAKES.find(({ found, after }) => found.test(rest) && (after?.test(before) ?? true));
  if (mistake && !isWellFormedIri) return mistake.hint;
  return offered ?? (token.kind === 'word' ? hintForWord(token, expected) : undefined);
}

function hintForWord({ text, symbol }: Token, expected: readonly string[]): string | undefined {
  if (KEYWORDS.includes(symbol)) return undefined;
  const word = truncate(text);
  const keyword = closest(text, KEYWORDS);
  const wantsTerm = expected.some((thing) =>
    /^an? (variable|pattern|subject|predicate|object|expression)$/.test(thing),
  );
  const wantsKeyword = !wantsTerm || expected.includes('"}"') || text === symbol;
  if (keyword && wantsKeyword) return `Did you mean ${keyword}?`;
  return wantsTerm ? `A variable is written ?${word}, a name :${word} and a string "${word}".` : undefined;
}
