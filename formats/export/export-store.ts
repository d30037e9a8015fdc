import type { Term } from '../../core/terms/term.js';
import type { Reader } from '../../kgsql/api.js';
import { type RdfFormatName, rdfFormatNamed } from '../rdf-formats.js';
import { writeKgsqlFile } from './kgsql-file.js';
import { type Scan, scanOf } from './scan.js';
import { triplesOf } from './triples-of.js';
import { writeTriples } from './write-rdf.js';

export type ExportFormat = 'kgsql' | RdfFormatName;

export interface ExportOptions {
  /** Only this graph, where `null` is the default graph. */
  readonly graph?: Term | null | undefined;
  /** Write the statements as if they were in the default graph. */
  readonly unnamed?: boolean | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** The store as one document, in pieces. RDF takes two or three passes, so the reader should be a frozen one. */
export async function* exportStore(
  reader: Reader,
  format: ExportFormat,
  options: ExportOptions = {},
): AsyncIterable<string> {
  const { graph, onWarning } = options;
  const prefixes = await reader.prefixes();
  const selected = await scanOf(reader, graph);
  const scan = options.unnamed ? withoutGraphs(selected) : selected;
  if (format === 'kgsql') return yield* writeKgsqlFile(scan(), prefixes);

  const { title, hasNamedGraphs } = rdfFormatNamed(format);
  if (onWarning && !hasNamedGraphs && graph === undefined && (await reader.snapshot.namedGraphs()).length > 0) {
    onWarning(
      `${title} has no named graphs, so all graphs are written as one. TriG keeps them, and --graph picks one.`,
    );
  }
  yield* writeTriples(triplesOf(scan), format, prefixes);
}

function withoutGraphs(scan: Scan): Scan {
  return async function* () {
    for await (const batch of scan()) yield batch.map((statement) => ({ ...statement, graph: null }));
  };
}
