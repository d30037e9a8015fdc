import moo from 'moo';
import { STRING_ESCAPE } from './escapes.js';

// Every loop here is over one character class or has a bound, and none uses the `u` flag. Any other loop
// keeps a backtracking entry for each turn, and so overflows on a token of some megabytes.
const BASE =
  'A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uDB7F\\uDC00-\\uDFFF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const FIRST = `${BASE}_0-9`;
const LATER = `${FIRST}\\u00B7\\u0300-\\u036F\\u203F-\\u2040`;
/** Every word is first tried as a prefix. Without the bound, `true-1true-1…` would take quadratic time. */
const PREFIX = `[${BASE}](?:[${LATER}.-]{0,200}[${LATER}-])?`;
const LOCAL_ESCAPE = "\\\\[_~.!$&'()*+,;=/?#@%-]";
const LOCAL_RUN = `[${LATER}.:%-]*`;
const LOCAL = `(?:[${FIRST}:%]|${LOCAL_ESCAPE})${LOCAL_RUN}(?:${LOCAL_ESCAPE}${LOCAL_RUN}){0,9999}(?<![^\\\\]\\.)`;
const IRI_TEXT = '[^<>"{}|^`\\0- ]*';
const BLANK_LABEL = `_:[${FIRST}](?:[${LATER}.-]*[${LATER}-])?`;
const WHOLE_BLANK_LABEL = new RegExp(`^${BLANK_LABEL}$`);

/** A string with an escape or long quotes is read in pieces, in a state of its own. */
function insideString(quotes: string): moo.Rules {
  const [quote] = quotes;
  const character = quotes === quote ? `[^${quote}\\\\\\r\\n]` : `[^${quote}\\\\]|(?!${quotes})${quote}`;
  return {
    closingQuote: { match: quotes, pop: 1 },
    piece: { match: new RegExp(`(?:${character}|${STRING_ESCAPE.source}){1,9999}`), lineBreaks: true },
    invalid: { match: /[\s\S]/, lineBreaks: true },
  };
}

/** The terminals of SPARQL 1.2, and `..`. The first rule that matches wins. */
const RULES = moo.states({
  main: {
    delimiter: { match: ['}', '(', '[', ']', ',', ';', '*', '/', '=', '~'], type: () => 'punctuation' },
    space: { match: /[ \t\r\n\uFEFF]+|#[^\r\n]*/, lineBreaks: true },
    bracket: { match: ['{|', '|}', '{', ')>>', ')', '>>'], type: () => 'punctuation' },
    variable: new RegExp(`[?$][${FIRST}][${LATER}]*`),
    prefixedName: new RegExp(`(?:${PREFIX})?:(?:${LOCAL})?`),
    iri: new RegExp(`<${IRI_TEXT}>`),
    // In `?a<<urn:b>`, the first `<` compares.
    tripleOpening: { match: new RegExp(`<<(?!${IRI_TEXT}>(?!>))\\(?`), type: () => 'punctuation' },
    word: new RegExp(`[${BASE}][${FIRST}]*`),
    double: /[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)[eE][+-]?[0-9]+/,
    decimal: /[+-]?[0-9]*\.[0-9]+/,
    integer: /[+-]?[0-9]+/,
    string: /(?!""")"[^"\\\r\n]*"|(?!''')'[^'\\\r\n]*'/,
    openingQuote: ['"""', "'''", '"', "'"].map((quotes) => ({ match: quotes, push: quotes })),
    languageTag: /@[a-zA-Z]+(?:-[a-zA-Z0-9]+){0,99}(?:--(?:ltr|rtl))?/,
    blankLabel: new RegExp(BLANK_LABEL),
    punctuation: ['..', '^^', '||', '&&', '!=', '<=', '>=', '.', '^', '|', '!', '<', '>', '+', '-', '?'],
    invalid: { match: /[\uD800-\uDBFF][\uDC00-\uDFFF]|[\s\S]/, lineBreaks: true },
  },
  '"""': insideString('"""'),
  "'''": insideString("'''"),
  '"': insideString('"'),
  "'": insideString("'"),
});

/** Moo's types leave out `clone`, which shares the compiled rules. */
export function scan(text: string): moo.Lexer {
  return (RULES as moo.Lexer & { clone(): moo.Lexer }).clone().reset(text);
}

/** Whether the text is `_:` and a label that every RDF format can write. */
export function isBlankLabel(text: string): boolean {
  return WHOLE_BLANK_LABEL.test(text);
}
