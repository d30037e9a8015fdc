import { badInput } from '../../core/runtime/errors.js';
import { readStatements } from '../../formats/import/read-statements.js';
import { RDF_FORMATS, rdfFormatOfMediaType } from '../../formats/rdf-formats.js';
import { decodeText } from '../../formats/text/decode.js';
import type { Remote } from '../../kgsql/remote.js';
import { AllowList } from './allow-list.js';
import { fetchRemote, type RemoteResponse } from './fetch-remote.js';
import { readRows } from './read-rows.js';

const RESULT_TYPES = 'application/sparql-results+json, application/json;q=0.9';
const RDF_TYPES = [...RDF_FORMATS.map(({ mediaTypes }) => mediaTypes[0]), '*/*;q=0.1'].join(', ');
const XML_TYPES = 'application/xml, text/xml, */*;q=0.1';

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
    readXml: (address, budget) => fetchRemote({ address, accept: XML_TYPES }, allowed, budget, textOf),
  };
}

async function* textOf({ url, contentType, bytes }: RemoteResponse): AsyncIterable<string> {
  const encoding = /;\s*charset="?([\w.-]+)/i.exec(contentType)?.[1];
  const refuse = (): never => {
    throw badInput(`<${url}> is not valid ${encoding ?? 'UTF-8, and declares no other encoding'}.`);
  };
  for await (const piece of decodeText(bytes, { encoding, warn: refuse })) yield piece;
}
