import { Readable } from 'node:stream';
import type { ImportFormat } from '../../formats/import/import-formats.js';
import { readDocument } from '../../formats/import/read-document.js';
import { RDF_FORMATS, rdfFormatNamed, rdfFormatOfMediaType } from '../../formats/rdf-formats.js';
import { Intake } from '../../formats/staging/intake.js';
import { Staging } from '../../formats/staging/staging.js';
import { Budget } from '../../storage/budget.js';
import { badInput } from '../../storage/errors.js';
import { ABSENT, SLOTS } from '../../storage/statement.js';
import { newBlankNodeScope, type Term } from '../../storage/term.js';
import { charsetOf, mediaTypeOf, readBody } from '../http/body.js';
import { baseUrlOf, type Exchange } from '../http/exchange.js';
import { HttpError } from '../http/failure.js';

const MULTIPART = 'multipart/form-data';
const MEMORY_A_PART = 65_536;
/** Types that say nothing, so that the file's name or its content has to. */
const VAGUE_TYPES = new Set(['', 'text/plain', 'application/octet-stream', 'application/gzip']);

interface Document {
  readonly name: string;
  readonly contentType: string;
  readonly bytes: Uint8Array;
}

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
  const budget = new Budget(exchange.limits, exchange.options.signal);
  const baseIri = graph ?? `${baseUrlOf(exchange)}/store`;
  const warnings: string[] = [];
  const settings = { budget, graph: graph ?? undefined, onWarning: (warning: string) => warnings.push(warning) };
  const staging = new Staging();
  try {
    for (const { name, contentType, bytes } of await documentsOf(exchange, budget)) {
      const format = rdfFormatOfMediaType(contentType)?.name;
      if (!format && !VAGUE_TYPES.has(mediaTypeOf(contentType))) throw notRdf();
      const intake = new Intake(name, staging, settings);
      intake.blankNodes.settle(newBlankNodeScope());
      await readDocument(
        Readable.from([bytes]),
        intake,
        { format, baseIri, encoding: charsetOf(contentType) },
        onlyRdf,
      );
    }
    await staging.finish(budget);
    if (graph !== undefined) await refuseOtherGraphs(staging, graph, budget);
    await use({ staging, warnings });
  } finally {
    staging.close();
  }
}

async function documentsOf(exchange: Exchange, budget: Budget): Promise<Document[]> {
  const contentType = exchange.request.headers['content-type'] ?? '';
  const bytes = await readBody(exchange);
  if (mediaTypeOf(contentType) !== MULTIPART) return [{ name: 'The body', contentType, bytes }];
  // The form is parsed in one go, so whatever may be the start of a part is paid for beforehand.
  for (let at = bytes.indexOf('\r\n--'); at >= 0; at = bytes.indexOf('\r\n--', at + 1)) budget.reserve(MEMORY_A_PART);
  const form = await new Response(bytes, { headers: { 'content-type': contentType } }).formData().catch(() => {
    throw badInput(`The body is not valid ${MULTIPART}.`);
  });
  return Promise.all(
    [...form].map(async ([field, part]) => {
      if (typeof part === 'string') throw badInput(`The form's field "${field}" is not a file.`);
      return { name: part.name, contentType: part.type, bytes: new Uint8Array(await part.arrayBuffer()) };
    }),
  );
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

function onlyRdf(detected: ImportFormat): ImportFormat {
  if (rdfFormatNamed(detected)) return detected;
  throw notRdf();
}

function notRdf(): HttpError {
  const mediaTypes = [...RDF_FORMATS.map((format) => format.mediaTypes[0]), MULTIPART];
  return new HttpError(415, `The Content-Type must be one of ${mediaTypes.join(', ')}.`);
}
