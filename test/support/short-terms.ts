import { iri, isTripleTerm, literal, type Term } from '../../core/terms/term.js';
import { formatTripleTerm } from '../../core/terms/triple-term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';

const PREFIXES: Readonly<Record<string, string>> = { '': 'http://example.org/', ...STANDARD_PREFIXES };
const BARE_LITERALS: readonly (readonly [RegExp, Term])[] = [
  [/^-?\d+$/, XSD.integer],
  [/^-?\d+\.\d+$/, XSD.decimal],
  [/^(true|false)$/, XSD.boolean],
];

export const PROLOGUE = Object.entries(PREFIXES)
  .map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}> `)
  .join('');

/** Reads a term as a query would spell it: `:a`, `7`, `1.5`, `true`, `"text"@en`, `"7"^^xsd:int`. */
export function longTerm(short: string): Term {
  const datatype = BARE_LITERALS.find(([pattern]) => pattern.test(short))?.[1];
  if (datatype) return literal(short, datatype);
  return iri(short.replace(/(?<=^|"\^\^)([a-z]*):/, (_, prefix) => PREFIXES[prefix]));
}

/** The inverse of `longTerm`. */
export function shortTerm(term: Term): string {
  if (isTripleTerm(term)) return formatTripleTerm(term, shortTerm);
  const text = term.slice(1, term.lastIndexOf('"'));
  if (BARE_LITERALS.some(([pattern, datatype]) => pattern.test(text) && term === literal(text, datatype))) return text;
  return Object.entries(PREFIXES).reduce<string>(
    (short, [prefix, namespace]) => short.replace(namespace, `${prefix}:`),
    term,
  );
}
