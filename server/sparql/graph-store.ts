import { randomUUID } from 'node:crypto';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import { exportStore } from '../../formats/export/export-store.js';
import { rdfFormatOfMediaType } from '../../formats/rdf-formats.js';
import { absoluteIri } from '../../formats/results/json-terms.js';
import type { Engine, Reader, Writer } from '../../kgsql/api.js';
import { baseUrlOf, type Exchange, type Route } from '../http/exchange.js';
import { HttpError, methodNotAllowed } from '../http/failure.js';
import { Parameters } from '../http/parameters.js';
import { send, sendChunks, sendNothing } from '../http/respond.js';
import { chooseDatasetFormat, chooseRdfFormat } from './offers.js';
import { asOfIn, refuseAsOf } from './request.js';
import { withUpload } from './upload.js';

/** A named graph, `null` for the default graph, or `undefined` for the whole dataset. */
type Target = Term | null | undefined;

/** The SPARQL 1.1 Graph Store HTTP Protocol. */
export function graphStoreRoute(engine: Engine): Route {
  return (exchange) => {
    const { method, headers } = exchange.request;
    const parameters = new Parameters(exchange.search);
    const target = targetOf(exchange, parameters);
    exchange.command = () => `${method} ${target ?? (target === null ? 'the default graph' : 'every graph')}`;
    if (method === 'GET' || method === 'HEAD') return get(engine, exchange, target, parameters);
    refuseAsOf(parameters);
    if (method === 'POST') {
      const isNewGraph = target === undefined && !rdfFormatOfMediaType(headers['content-type'] ?? '')?.hasNamedGraphs;
      return store(engine, exchange, isNewGraph ? absoluteIri(`${baseUrlOf(exchange)}/store/${randomUUID()}`) : target);
    }
    if (method !== 'PUT' && method !== 'DELETE') throw methodNotAllowed(method, 'GET, HEAD, POST, PUT, DELETE');
    if (target === undefined) throw badInput(`${method} needs a graph: /store?default or /store?graph=IRI.`);
    return method === 'PUT' ? store(engine, exchange, target) : remove(engine, exchange, target);
  };
}

function targetOf(exchange: Exchange, parameters: Parameters): Target {
  const graph = parameters.one('graph');
  const targets: Target[] = [];
  if (graph !== undefined) targets.push(absoluteIri(graph));
  if (parameters.one('default') !== undefined) targets.push(null);
  if (exchange.path.length > '/store/'.length) targets.push(absoluteIri(baseUrlOf(exchange) + exchange.path));
  if (targets.length > 1) throw badInput('Name one graph: by ?default, by ?graph=IRI, or by a path below /store/.');
  return targets[0];
}

async function get(engine: Engine, exchange: Exchange, graph: Target, parameters: Parameters): Promise<void> {
  const { mediaType, format } = (graph === undefined ? chooseDatasetFormat : chooseRdfFormat)(exchange, parameters);
  const reader = await engine.read({ ...exchange.options, asOf: asOfIn(parameters) });
  try {
    if (graph && !(await exists(reader, graph))) throw noSuchGraph(graph);
    await sendChunks(exchange, mediaType, exportStore(reader, format, { graph, unnamed: graph !== undefined }));
  } finally {
    await reader.close();
  }
}

/** PUT and POST. The body is read and checked before the transaction starts, so a slow client holds up no writer. */
async function store(engine: Engine, exchange: Exchange, graph: Target): Promise<void> {
  // The engine would refuse the write too, but only after the whole body had been read.
  if (exchange.options.readOnly) throw new KgsqlError('READ_ONLY', 'This request may only read.');
  await withUpload(exchange, graph, async ({ staging, warnings }) => {
    const { isCreated, ...counts } = await engine.write(async (writer) => {
      const isCreated = graph != null && staging.size > 0 && !(await exists(writer, graph));
      const deleted = exchange.request.method === 'PUT' ? await clear(writer, graph ?? null) : 0;
      await writer.adoptPrefixes(staging.prefixes);
      const { inserted, updated } = await writer.insertPacked(staging.chunks());
      return { isCreated, inserted, updated, deleted };
    }, exchange.options);
    const headers = graph && isCreated ? { location: graph.replace(/[^!-~]+/g, encodeURIComponent) } : {};
    const body = `${JSON.stringify({ ...counts, warnings })}\n`;
    send(exchange.response, isCreated ? 201 : 200, 'application/json', body, headers);
  });
}

async function remove(engine: Engine, exchange: Exchange, graph: Term | null): Promise<void> {
  const deleted = await engine.write((writer) => clear(writer, graph), exchange.options);
  if (graph && deleted === 0) throw noSuchGraph(graph);
  sendNothing(exchange.response, 204);
}

async function clear(writer: Writer, graph: Term | null): Promise<number> {
  return (await writer.perform({ kind: 'clear', target: { graph }, silent: true })).deleted;
}

async function exists({ snapshot }: Reader, graph: Term): Promise<boolean> {
  const [page] = await snapshot.pageStatements([{ selector: { graph }, limit: 1 }]);
  return page.length > 0;
}

function noSuchGraph(graph: Term): HttpError {
  return new HttpError(404, `There is no graph <${graph}>. A graph exists while it holds a statement.`);
}
