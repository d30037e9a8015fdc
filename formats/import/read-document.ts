import type { JsonOptions } from '../readers/json/json-graph.js';
import type { JsonLdOptions } from '../readers/rdf/json-ld-processor.js';
import type { TableOptions } from '../readers/table/table-options.js';
import type { Intake } from '../staging/intake.js';
import { decodeText } from '../text/decode.js';
import { decompress } from '../text/decompress.js';
import { peek } from '../text/peek.js';
import { warnOfIdleFlags } from './idle-flags.js';
import { formatOfContent, formatOfName, type ImportFormat } from './import-formats.js';

export interface ReadOptions extends JsonLdOptions, JsonOptions, TableOptions {
  readonly format?: ImportFormat | undefined;
  readonly encoding?: string | undefined;
}

type Reader = (text: AsyncIterable<string>, intake: Intake, options: ReadOptions) => Promise<void>;

const SNIFFED_CHARACTERS = 2 ** 16;

/** Each reader is loaded when it is needed, as some of their libraries are slow to load. */
const READERS: Readonly<Record<ImportFormat, Reader>> = {
  kgsql: async (text, intake) => (await import('../readers/kgsql-file.js')).readKgsqlFile(text, intake),
  ntriples: async (text, intake) => (await import('../readers/rdf/n-quads.js')).readNQuads(text, intake, false),
  nquads: async (text, intake) => (await import('../readers/rdf/n-quads.js')).readNQuads(text, intake, true),
  turtle: async (text, intake, { baseIri }) =>
    (await import('../readers/rdf/turtle.js')).readTurtle(text, intake, false, baseIri),
  trig: async (text, intake, { baseIri }) =>
    (await import('../readers/rdf/turtle.js')).readTurtle(text, intake, true, baseIri),
  rdfxml: async (text, intake, { baseIri }) =>
    (await import('../readers/rdf/rdf-xml.js')).readRdfXml(text, intake, baseIri),
  jsonld: async (...input) => (await import('../readers/rdf/json-ld.js')).readJsonLd(...input),
  json: async (...input) => (await import('../readers/json/json.js')).readJson(...input),
  jsonl: async (...input) => (await import('../readers/json/json.js')).readJsonLines(...input),
  csv: async (...input) => (await import('../readers/table/read-table.js')).readTable(...input),
};

/** Reads one document into the intake. `approve` may refuse or replace a format that was not given. */
export async function readDocument(
  bytes: AsyncIterable<Uint8Array>,
  intake: Intake,
  options: ReadOptions,
  approve = (detected: ImportFormat): ImportFormat => detected,
): Promise<void> {
  try {
    const { head, whole } = await peek(textOf(bytes, intake, options), SNIFFED_CHARACTERS);
    const start = head.join('');
    if (start === '') intake.warn('This is empty.');
    const format =
      options.format ??
      approve(formatOfName(intake.name) ?? formatOfContent(intake.name, start, start.length < SNIFFED_CHARACTERS));
    warnOfIdleFlags(format, intake, options);
    await READERS[format](whole, intake, options);
  } catch (error) {
    throw intake.locate(error);
  }
}

async function* textOf(
  bytes: AsyncIterable<Uint8Array>,
  intake: Intake,
  { encoding }: ReadOptions,
): AsyncIterable<string> {
  const { budget } = intake;
  const warn = (message: string): void => intake.warn(`${message} --encoding names another encoding.`);
  const unpacked = decompress(bytes, budget.limits.maxDecompressedSize);
  for await (const piece of decodeText(unpacked, { encoding, warn })) {
    if (budget.shouldPause()) await budget.pause();
    intake.noteInput(piece.length);
    yield piece;
  }
}
