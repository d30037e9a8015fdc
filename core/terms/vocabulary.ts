import { iri, type Term } from './term.js';

/** The prefixes that the KGSQL dialect knows without a declaration. */
export const STANDARD_PREFIXES = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  kgsql: 'urn:kgsql:',
} as const;

/** What an undeclared `:` means in a store that has no such prefix yet. */
export const DEFAULT_NAMESPACE = 'urn:kgsql:default:';

function terms<const Name extends string>(namespace: string, names: readonly Name[]): Readonly<Record<Name, Term>> {
  return Object.fromEntries(names.map((name) => [name, iri(namespace + name)])) as Record<Name, Term>;
}

export const RDF = terms(STANDARD_PREFIXES.rdf, [
  'type',
  'first',
  'rest',
  'nil',
  'langString',
  'Property',
  'Statement',
  'subject',
  'predicate',
  'object',
  'reifies',
]);

export const RDFS = terms(STANDARD_PREFIXES.rdfs, [
  'label',
  'Class',
  'Literal',
  'subClassOf',
  'subPropertyOf',
  'domain',
  'range',
]);

export const XSD = terms(STANDARD_PREFIXES.xsd, [
  'string',
  'boolean',
  'integer',
  'decimal',
  'float',
  'double',
  'date',
  'time',
  'dateTime',
  'dayTimeDuration',
]);

export const KGSQL = terms(STANDARD_PREFIXES.kgsql, ['of', 'empty', 'subject', 'predicate', 'object', 'sortKey']);
