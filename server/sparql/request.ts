import { badInput } from '../../core/runtime/errors.js';
import { absoluteIri } from '../../formats/results/json-terms.js';
import type { Dataset } from '../../kgsql/algebra/command.js';
import type { Entailment } from '../../kgsql/api.js';
import { FORM, mediaTypeOf, readText } from '../http/body.js';
import type { Exchange } from '../http/exchange.js';
import { HttpError, methodNotAllowed } from '../http/failure.js';
import { Parameters } from '../http/parameters.js';

const DIRECT_BODIES = new Map([
  ['application/sparql-query', 'query'],
  ['application/sparql-update', 'update'],
]);

const DATASET_PARAMETERS = {
  query: ['default-graph-uri', 'named-graph-uri'],
  update: ['using-graph-uri', 'using-named-graph-uri'],
} as const;

/** An operation of the SPARQL 1.1 Protocol. */
export interface SparqlRequest {
  readonly kind: 'query' | 'update';
  readonly text: string;
  readonly dataset: Dataset | undefined;
  readonly entailment: Entailment;
}

/** The parameters from the URL and from a form. A body that is a query or an update becomes that parameter. */
export async function readParameters(exchange: Exchange): Promise<Parameters> {
  const { method, headers } = exchange.request;
  const parameters = new Parameters(exchange.search);
  if (method === 'GET' || method === 'HEAD') {
    if (parameters.all('update').length > 0) throw new HttpError(405, 'An update is sent by POST.', { allow: 'POST' });
    return parameters;
  }
  if (method !== 'POST') throw methodNotAllowed(method, 'GET, HEAD, POST');
  const mediaType = mediaTypeOf(headers['content-type']);
  const direct = DIRECT_BODIES.get(mediaType);
  if (direct) parameters.add(direct, await readText(exchange));
  else if (mediaType === FORM) await parameters.addForm(await readText(exchange), exchange);
  else throw new HttpError(415, `The Content-Type must be one of ${[FORM, ...DIRECT_BODIES.keys()].join(', ')}.`);
  return parameters;
}

export function operationOf(parameters: Parameters): SparqlRequest | undefined {
  const query = parameters.one('query');
  const update = parameters.one('update');
  const text = query ?? update;
  if (text === undefined) return undefined;
  if (query !== undefined && update !== undefined) throw badInput('A request has a query or an update, not both.');
  const kind = query === undefined ? 'update' : 'query';
  const [defaultGraphs, namedGraphs] = DATASET_PARAMETERS[kind].map((name) =>
    // Query forms send these fields even when they are left blank.
    parameters.all(name).filter(Boolean).map(absoluteIri),
  );
  const dataset = defaultGraphs.length + namedGraphs.length > 0 ? { defaultGraphs, namedGraphs } : undefined;
  return { kind, text, dataset, entailment: entailmentOf(parameters.one('entailment') || 'none') };
}

/** Query forms send the field even when it is left blank. */
export function asOfIn(parameters: Parameters): string | undefined {
  return parameters.one('as-of') || undefined;
}

export function refuseAsOf(parameters: Parameters): void {
  if (asOfIn(parameters) !== undefined) throw badInput('The past cannot be changed, so a write takes no "as-of".');
}

function entailmentOf(text: string): Entailment {
  const name = text.toLowerCase();
  if (name === 'none' || name === 'rdfs') return name;
  throw badInput(`The parameter "entailment" is rdfs or none, not ${JSON.stringify(text)}.`);
}
