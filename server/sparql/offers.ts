import { RDF_FORMATS, type RdfFormatName, rdfFormatNamed } from '../../formats/rdf-formats.js';
import { SPARQL_CSV, SPARQL_TSV, SPREADSHEET_CSV } from '../../formats/results/delimited.js';
import { SPARQL_JSON } from '../../formats/results/json.js';
import type { ResultFormat } from '../../formats/results/result-format.js';
import { SPARQL_XML } from '../../formats/results/xml.js';
import { negotiator, type Offer } from '../http/negotiate.js';

export const chooseResultFormat = negotiator<ResultFormat>([
  { mediaType: 'application/sparql-results+json', names: ['json'], format: SPARQL_JSON },
  { mediaType: 'application/sparql-results+xml', names: ['xml'], format: SPARQL_XML },
  // A program asks by Accept and gets exact text. A download link asks by name and gets text that is safe in a spreadsheet.
  { mediaType: 'text/csv', format: SPARQL_CSV },
  { mediaType: 'text/csv', names: ['csv'], format: SPREADSHEET_CSV },
  { mediaType: 'text/tab-separated-values', names: ['tsv'], format: SPARQL_TSV },
  { mediaType: 'application/json', format: SPARQL_JSON },
  { mediaType: 'application/xml', format: SPARQL_XML },
]);

/** What other endpoints, and so their clients, call the formats. A `+` that is not escaped arrives as a space. */
const ALIASES: Partial<Record<RdfFormatName, readonly string[]>> = {
  turtle: ['ttl', 'n3'],
  jsonld: ['json-ld', 'json'],
  rdfxml: ['rdf+xml', 'rdf xml', 'rdf', 'xml'],
};

const RDF_OFFERS: readonly Offer<RdfFormatName>[] = [
  ...RDF_FORMATS.map(({ name, mediaTypes }) => ({
    mediaType: mediaTypes[0],
    names: [name, ...(ALIASES[name] ?? [])],
    format: name,
  })),
  ...RDF_FORMATS.flatMap(({ name, mediaTypes }) =>
    mediaTypes.slice(1).map((mediaType) => ({ mediaType, format: name })),
  ),
  { mediaType: 'text/plain', format: 'ntriples' },
  { mediaType: 'application/json', format: 'jsonld' },
];

export const chooseRdfFormat = negotiator(RDF_OFFERS);

export const chooseDatasetFormat = negotiator(RDF_OFFERS.filter(({ format }) => rdfFormatNamed(format).hasNamedGraphs));
