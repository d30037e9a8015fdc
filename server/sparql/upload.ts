import { Readable } from 'node:stream';
import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { ABSENT, SLOTS } from '../../core/terms/statement.js';
import { newBlankNodeScope, type Term } from '../../core/terms/term.js';
import { readDocument } from '../../formats/import/read-document.js';
import { RDF_FORMATS, rdfFormatNamed, rdfFormatOfMediaType } from '../../formats/rdf-formats.js';
import { DocumentSink } from '../../formats/staging/document-sink.js';
import { Staging } from '../../formats/staging/staging.js';
import { charsetOf, mediaTypeOf, readBody } from '../http/body.js';
import { baseUrlOf, budgetFor, type Exchange } from '../http/exchange.js';
import { HttpError } from '../http/failure.js';
import { filesOf, MULTIPART, type UploadedFile } from '../http/multipart.js';

/** Content types that name no format. The format is then detected from the file's name or content. */
const GENERIC_TYPES = new Set(['', 'text/plain', 'application/octet-stream', 'application/gzip']);

interface Upload {
  readonly staging: Staging;
  readonly warnings: readonly string[];
}

/** Reads and checks the RDF in a request's body, for one graph or, with `undefined`, for the graphs that it names. */
export async function withUpload(
  exchange: Exchange,
  graph: Term | null | undefined,
  use: (upload: Upload) => Promise<void>,
): Promise<void> {
  const budget = budgetFor(exchange);
  const baseIri = graph ?? `${baseUrlOf(exchange)}/store`;
  const warnings: string[] = [];
  const settings = { budget, graph: graph ?? undefined, onWarning: (warning: string) => warnings.push(warning) };
  const staging = new Staging();
  try {
    for (const { name, contentType, bytes } of await documentsOf(exchange, budget)) {
      const format = rdfFormatOfMediaType(contentType)?.name;
      if (!format && !GENERIC_TYPES.has(mediaTypeOf(contentType))) throw notRdf();
      const sink = new DocumentSink(name, staging, settings);
      sink.blankNodes.settle(newBlankNodeScope());
      await readDocument(Readable.from([bytes]), sink, { format, baseIri, encoding: charsetOf(contentType) }, onlyRdf);
    }
    await staging.finish(budget);
    if (graph !== undefined) await refuseOtherGraphs(staging, graph, budget);
    await use({ staging, warnings });
  } finally {
    staging.close();
  }
}

async function documentsOf(exchange: Exchange, budget: Budget): Promise<UploadedFile[]> {
  const contentType = exchange.request.headers['content-type'] ?? '';
  const bytes = await readBody(exchange);
  return mediaTypeOf(contentType) === MULTIPART
    ? filesOf(bytes, contentType, budget)
    : [{ name: 'The body', contentType, bytes }];
}

async function refuseOtherGraphs(staging: Staging, graph: Term | null, budget: Budget): Promise<void> {
  for (const { terms, indexes } of staging.chunks()) {
    for (let at = SLOTS.indexOf('graph'); at < indexes.length; at += SLOTS.length) {
      if (indexes[at] === ABSENT || terms[indexes[at]] === graph) continue;
      throw badInput(`The body names another graph, ${terms[indexes[at]]}. POST a dataset to /store itself.`);
    }
    if (budget.shouldPause()) await budget.pause();
  }
}

function onlyRdf(detected: string): string {
  if (rdfFormatNamed(detected)) return detected;
  throw notRdf();
}

function notRdf(): HttpError {
  const mediaTypes = [...RDF_FORMATS.map((format) => format.mediaTypes[0]), MULTIPART];
  return new HttpError(415, `The Content-Type must be one of ${mediaTypes.join(', ')}.`);
}
