import { readStatements } from '../../formats/import/read-statements.js';
import { RDF_FORMATS, rdfFormatOfMediaType } from '../../formats/rdf-formats.js';
import type { Remote } from '../../kgsql/remote.js';
import { AllowList } from './allow-list.js';
import { fetchRemote } from './fetch-remote.js';
import { readRows } from './read-rows.js';

const RESULT_TYPES = 'application/sparql-results+json, application/json;q=0.9';
const RDF_TYPES = [...RDF_FORMATS.map(({ mediaTypes }) => mediaTypes[0]), '*/*;q=0.1'].join(', ');

/** Reaches the listed addresses and those below them, and no others. */
export function httpRemote(prefixes: readonly string[]): Remote {
  const allowed = new AllowList(prefixes);
  return {
    select: (address, query, budget) =>
      fetchRemote({ address, accept: RESULT_TYPES, form: new URLSearchParams({ query }) }, allowed, budget, readRows),
    load: (address, budget) =>
      fetchRemote({ address, accept: RDF_TYPES }, allowed, budget, ({ url, contentType, bytes }) =>
        readStatements(bytes, { name: url, baseIri: url, format: rdfFormatOfMediaType(contentType)?.name, budget }),
      ),
  };
}
