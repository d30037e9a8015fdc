import { rdfFormatNamed } from '../rdf-formats.js';
import type { Flag } from '../readers/flag.js';
import type { JsonOptions } from '../readers/json/json-document.js';
import type { JsonLdOptions } from '../readers/json-ld/contexts.js';
import type { KgsqlFileOptions } from '../readers/kgsql-file.js';
import {
  isJsonLd,
  isMisnamedNQuads,
  isMisnamedTrig,
  resemblesJsonLd,
  resemblesNQuads,
  resemblesRdfXml,
  resemblesTrig,
} from '../readers/rdf/recognize.js';
import { COLUMN_FLAGS, RECORD_FLAGS, SHEET_FLAG } from '../readers/table/table-flags.js';
import type { TableOptions } from '../readers/table/table-options.js';
import type { DocumentSink } from '../staging/document-sink.js';
import type { Sample } from '../text/sample.js';

/** The options of all the readers. */
export interface ReaderOptions extends JsonLdOptions, JsonOptions, KgsqlFileOptions, TableOptions {
  /** The name of one of `IMPORT_FORMATS`. Left out, it is detected. */
  readonly format?: string | undefined;
}

type Reader<Piece> = (content: AsyncIterable<Piece>, sink: DocumentSink, options: ReaderOptions) => Promise<void>;

interface Format {
  /** The value of `--format`. */
  readonly name: string;
  /** In lower case. Leave out those that several formats use, such as `json`, `xml`, `owl` and `txt`. */
  readonly extensions: readonly string[];
  readonly flags?: readonly Flag[];
}

export interface TextFormat extends Format {
  /** Whether the content is certainly in this format, whatever the extension says. */
  readonly identifies?: (sample: Sample) => boolean;
  /** Whether the content could be in this format. It is asked only if the extension tells nothing. */
  readonly resembles?: (sample: Sample) => boolean;
  readonly read: Reader<string>;
}

/** A format whose reader takes the bytes as they are. An office file reaches it whole, though it is a zip archive. */
export interface BinaryFormat extends Format {
  /** Whether a file that starts with these bytes (64 KB, if it has them) is certainly in this format. */
  readonly identifiesBytes: (start: Buffer) => boolean;
  readonly readBytes: Reader<Uint8Array>;
}

export type ImportFormat = TextFormat | BinaryFormat;

/**
 * Every format that can be imported. Where two match a file's content, the earlier one wins. A reader is loaded only
 * when it is needed, as some of their libraries are slow to load.
 */
export const IMPORT_FORMATS: readonly ImportFormat[] = [
  {
    name: 'kgsql',
    extensions: ['kgsql'],
    identifies: ({ text }) => /^\{\s*"format"\s*:\s*"kgsql"\s*,\s*"version"/.test(text),
    read: async (text, sink, options) => (await import('../readers/kgsql-file.js')).readKgsqlFile(text, sink, options),
  },
  {
    ...rdfFormatNamed('jsonld'),
    identifies: isJsonLd,
    resembles: resemblesJsonLd,
    read: async (...input) => (await import('../readers/json-ld/read-json-ld.js')).readJsonLd(...input),
  },
  {
    name: 'json',
    extensions: [],
    flags: RECORD_FLAGS,
    resembles: ({ isJson, extension }) => isJson || extension === 'json',
    read: async (...input) => (await import('../readers/json/json.js')).readJson(...input),
  },
  {
    name: 'jsonl',
    extensions: ['jsonl', 'ndjson'],
    flags: RECORD_FLAGS,
    read: async (...input) => (await import('../readers/json/json.js')).readJsonLines(...input),
  },
  {
    name: 'graphml',
    extensions: ['graphml'],
    flags: RECORD_FLAGS.filter(({ usage }) => !usage.startsWith('--key')),
    identifies: ({ xmlRoot }) => xmlRoot?.name === 'graphml',
    read: async (...input) => (await import('../readers/property-graph/graphml.js')).readGraphml(...input),
  },
  {
    ...rdfFormatNamed('rdfxml'),
    // Its reader refuses other XML by name, so other formats in XML must come before it.
    identifies: ({ xmlRoot }) => xmlRoot !== undefined,
    resembles: resemblesRdfXml,
    read: async (...input) => (await import('../readers/rdf/rdf-xml.js')).readRdfXml(...input),
  },
  {
    ...rdfFormatNamed('ntriples'),
    read: async (text, sink) => (await import('../readers/rdf/n-quads/read-n-quads.js')).readNQuads(text, sink, false),
  },
  {
    ...rdfFormatNamed('nquads'),
    identifies: isMisnamedNQuads,
    resembles: resemblesNQuads,
    read: async (text, sink) => (await import('../readers/rdf/n-quads/read-n-quads.js')).readNQuads(text, sink, true),
  },
  {
    ...rdfFormatNamed('turtle'),
    read: async (text, sink, { baseIri }) =>
      (await import('../readers/rdf/turtle.js')).readTurtle(text, sink, false, baseIri),
  },
  {
    ...rdfFormatNamed('trig'),
    identifies: isMisnamedTrig,
    resembles: resemblesTrig,
    read: async (text, sink, { baseIri }) =>
      (await import('../readers/rdf/turtle.js')).readTurtle(text, sink, true, baseIri),
  },
  {
    name: 'csv',
    extensions: ['csv', 'tsv'],
    flags: [...RECORD_FLAGS, ...COLUMN_FLAGS],
    resembles: ({ lines, text }) =>
      lines.filter((line) => /[,;\t|]/.test(line)).length >= lines.length / 2 && !text.includes('\0'),
    read: async (...input) => (await import('../readers/table/read-table.js')).readTable(...input),
  },
  {
    name: 'xlsx',
    extensions: ['xlsx', 'xlsm'],
    flags: [...RECORD_FLAGS, ...COLUMN_FLAGS, SHEET_FLAG],
    // A zip archive with a member in the folder `xl`.
    identifiesBytes: (start) => /^PK\cC\cD(?:.*PK\cC\cD)?.{26}xl\//s.test(start.toString('latin1')),
    readBytes: async (...input) => (await import('../readers/workbook/read-workbook.js')).readWorkbook(...input),
  },
];

/** The flags of all the formats, each once. */
export const FORMAT_FLAGS: readonly Flag[] = [...new Set(IMPORT_FORMATS.flatMap(({ flags }) => flags ?? []))];
