import type { Statement } from '../../core/terms/statement.js';
import { blankNode, iri, type Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';

const SD = 'http://www.w3.org/ns/sparql-service-description#';
const RESULT_FORMATS = [
  ...['SPARQL_Results_JSON', 'SPARQL_Results_XML', 'SPARQL_Results_CSV', 'SPARQL_Results_TSV'],
  ...['Turtle', 'N-Triples', 'TriG', 'N-Quads', 'JSON-LD', 'RDF_XML'],
];

export const DESCRIPTION_PREFIXES: ReadonlyMap<string, string> = new Map([['sd', SD]]);

/** The SPARQL Service Description of an endpoint. */
export function serviceDescription(endpoint: Term): Statement[] {
  const facts: [predicate: Term, object: string][] = [
    [RDF.type, `${SD}Service`],
    [iri(`${SD}endpoint`), endpoint],
    [iri(`${SD}supportedLanguage`), `${SD}SPARQL11Query`],
    [iri(`${SD}supportedLanguage`), `${SD}SPARQL11Update`],
    [iri(`${SD}supportedLanguage`), `${SD}SPARQLQuery`],
    [iri(`${SD}supportedLanguage`), `${SD}SPARQLUpdate`],
    [iri(`${SD}supportedVersion`), 'http://www.w3.org/ns/sparql#version-1.2'],
    [iri(`${SD}defaultEntailmentRegime`), 'http://www.w3.org/ns/entailment/Simple'],
    ...RESULT_FORMATS.map((name): [Term, string] => [iri(`${SD}resultFormat`), `http://www.w3.org/ns/formats/${name}`]),
  ];
  return facts.map(([predicate, object], index) => ({
    subject: blankNode('service'),
    predicate,
    object: iri(object),
    id: blankNode(`fact${index}`),
    graph: null,
  }));
}
