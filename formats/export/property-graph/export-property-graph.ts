import type { Term } from '../../../core/terms/term.js';
import type { Reader } from '../../../kgsql/api.js';
import { scanOf } from '../scan.js';
import { writeGraphml } from './graphml.js';
import { LocalNames } from './local-names.js';
import { writeNodesCsv, writeRelationshipsCsv } from './neo4j-csv.js';
import { Projection } from './projection.js';
import { Roles } from './roles.js';

export type PropertyGraphFormat = 'graphml' | 'neo4j-csv';

export interface ExportedFile {
  readonly name: string;
  /** They must be read before the next file is asked for. */
  readonly pieces: Iterable<string>;
}

interface Options {
  /** Only this graph, where `null` is the default graph. */
  readonly graph?: Term | null | undefined;
  /** Is told at the end of each kind of thing that did not fit. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** The store as a property graph. It takes three scans, so the reader should be a frozen one. */
export async function* exportPropertyGraph(
  reader: Reader,
  format: PropertyGraphFormat,
  { graph, onWarning }: Options = {},
): AsyncIterable<ExportedFile> {
  const scan = await scanOf(reader, graph);
  const projection = new Projection(reader, graph, await Roles.of(scan), new LocalNames(await reader.prefixes()));
  try {
    await projection.read(scan);
    if (format === 'graphml') {
      yield { name: 'graph.graphml', pieces: writeGraphml(projection) };
    } else {
      yield { name: 'nodes.csv', pieces: writeNodesCsv(projection) };
      yield { name: 'relationships.csv', pieces: writeRelationshipsCsv(projection) };
    }
    for (const loss of projection.losses.describe()) onWarning?.(loss);
  } finally {
    projection.close();
  }
}
