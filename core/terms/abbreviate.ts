import { quote, serialize } from './serialize.js';
import { datatypeOf, isLiteral, isTripleTerm, languageOf, type Term, textOf } from './term.js';
import { formatTripleTerm } from './triple-term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES, XSD } from './vocabulary.js';

/** Gives a term as the shortest KGSQL text that means it. */
export type Abbreviate = (term: Term) => string;

/** Local names that need no escape. */
const PLAIN_LOCAL_NAME = /^(?:\w(?:[\w.-]*[\w-])?)?$/;
const BARE_LITERALS = new Map([
  [XSD.integer, /^[+-]?\d+$/],
  [XSD.decimal, /^[+-]?\d*\.\d+$/],
  [XSD.boolean, /^(?:true|false)$/],
]);

/** Abbreviates by the given prefixes and the standard ones. */
export function abbreviator(prefixes: Iterable<readonly [prefix: string, namespace: string]>): Abbreviate {
  const namespaces = [...new Map([...Object.entries(STANDARD_PREFIXES), ['', DEFAULT_NAMESPACE], ...prefixes])]
    .filter(([prefix]) => prefix !== 'urn')
    .sort(
      ([leftPrefix, left], [rightPrefix, right]) => right.length - left.length || (leftPrefix < rightPrefix ? -1 : 1),
    );
  const abbreviateIri = (term: Term): string => {
    for (const [prefix, namespace] of namespaces) {
      const local = term.startsWith(namespace) ? term.slice(namespace.length) : undefined;
      if (local !== undefined && PLAIN_LOCAL_NAME.test(local)) return `${prefix}:${local}`;
    }
    return `<${term}>`;
  };
  return function abbreviate(term: Term): string {
    if (isTripleTerm(term)) return formatTripleTerm(term, abbreviate);
    if (!isLiteral(term)) return abbreviateIri(term);
    const datatype = datatypeOf(term);
    if (datatype === XSD.string || languageOf(term)) return serialize(term);
    const text = textOf(term);
    return BARE_LITERALS.get(datatype)?.test(text) ? text : `${quote(text)}^^${abbreviateIri(datatype)}`;
  };
}
