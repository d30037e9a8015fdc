import { serialize } from '../../core/terms/serialize.js';
import { datatypeOf, isIri, isLiteral, localNameOf, namespaceOf, type Term, textOf } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import type { Expression } from '../algebra/algebra.js';

const MAX_TERM_LENGTH = 200;
const BARE_DATATYPES: ReadonlySet<Term> = new Set([XSD.integer, XSD.decimal, XSD.boolean]);
const PREFIX_OF: ReadonlyMap<string, string> = new Map(
  Object.entries(STANDARD_PREFIXES).map(([prefix, namespace]) => [namespace, prefix]),
);

/** A term as plans and error messages show it. */
export function describeTerm(term: Term): string {
  const prefix = isIri(term) ? PREFIX_OF.get(namespaceOf(term)) : undefined;
  if (prefix) return `${prefix}:${localNameOf(term)}`;
  const isBare =
    isLiteral(term) && BARE_DATATYPES.has(datatypeOf(term)) && /^([-+]?[\d.]+|true|false)$/.test(textOf(term));
  const text = isBare ? textOf(term) : serialize(term);
  return text.length > MAX_TERM_LENGTH ? `${text.slice(0, MAX_TERM_LENGTH).toWellFormed()}…` : text;
}

export function describeExpression(expression: Expression): string {
  if (expression.kind === 'variable') return `?${expression.name}`;
  if (expression.kind === 'constant') return describeTerm(expression.term);
  if (expression.kind === 'exists') return 'EXISTS {…}';
  const args = expression.args.map(describeExpression);
  if (expression.kind === 'extension') return `${describeTerm(expression.iri)}(${args.join(', ')})`;
  if (/^[A-Z]/.test(expression.name)) return `${expression.name}(${args.join(', ')})`;
  return args.length === 1 ? expression.name + args[0] : `(${args.join(` ${expression.name} `)})`;
}
