import { ARITIES } from '../../kgsql/algebra/builtins.js';

const QUERY_FORMS = 'SELECT ASK CONSTRUCT DESCRIBE'.split(' ');
const UPDATE_FORMS = 'INSERT DELETE WITH LOAD CLEAR DROP CREATE ADD MOVE COPY'.split(' ');

export const KEYWORDS: readonly string[] = [
  ...QUERY_FORMS,
  ...UPDATE_FORMS,
  ...`PREFIX BASE VERSION DISTINCT REDUCED AS FROM NAMED WHERE FILTER OPTIONAL UNION MINUS GRAPH SERVICE SILENT BIND VALUES
    UNDEF EXISTS NOT IN GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET DATA CASCADE USING INTO TO DEFAULT ALL
    SEPARATOR SHORTEST CHEAPEST PATH VIA UNNEST`.split(/\s+/),
];

export const FUNCTIONS: readonly string[] = [
  ...'COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT XPATH SQL'.split(' '),
  ...Object.keys(ARITIES).filter((name) => /^\w/.test(name) && !KEYWORDS.includes(name)),
];

/** An approximation of the language, for colours and completion. Only the service checks syntax. */
const PATTERNS = {
  comment: /#.*/u,
  string: /(?<quotes>"""|''')(?:\\[\s\S]|[^\\])*?(?:\k<quotes>|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/u,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /<[^<>"{}|^`\s]*>|(?:[\p{L}_][\p{L}\p{N}_-]{0,200})?:(?:[\p{L}\p{N}_:%.-]*[\p{L}\p{N}_:%-])?/u,
  constant: /\d*\.?\d+(?:[eE][+-]?\d+)?|@[a-zA-Z-]+|(?:true|false)\b/u,
  word: /[\p{L}_][\p{L}\p{N}_]*/u,
  brace: /[{}]/u,
};

export type TokenKind = keyof typeof PATTERNS;

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly from: number;
  readonly to: number;
}

const KINDS = Object.keys(PATTERNS) as TokenKind[];
const TOKEN = new RegExp(KINDS.map((kind) => `(?<${kind}>${PATTERNS[kind].source})`).join('|'), 'gu');

export function tokensOf(command: string): Token[] {
  return [...command.matchAll(TOKEN)].map(({ 0: text, index, groups }) => {
    const kind = KINDS.find((name) => groups?.[name] !== undefined) as TokenKind;
    return { kind, text, from: index, to: index + text.length };
  });
}

export function formOf(command: string): 'update' | 'unlimited select' | 'query' {
  const words = tokensOf(command)
    .filter(({ kind }) => kind === 'word' || kind === 'brace')
    .map(({ text }) => text.toUpperCase());
  const form = words.find((word) => !['PREFIX', 'BASE', 'VERSION'].includes(word)) ?? '';
  if (UPDATE_FORMS.includes(form)) return 'update';
  return form === 'SELECT' && !words.includes('LIMIT', words.lastIndexOf('}')) ? 'unlimited select' : 'query';
}
