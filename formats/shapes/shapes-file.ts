import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import type { Writer } from '../../kgsql/api.js';
import type { Shapes, Triple } from '../../kgsql/shapes/model.js';
import { readShapes } from '../../kgsql/shapes/read-shapes.js';
import { InvalidError } from '../../kgsql/shapes/violations.js';
import { SHAPES_GRAPH } from '../../kgsql/shapes/vocabulary.js';
import type { ImportInput } from '../import/import-input.js';
import { readStatements } from '../import/read-statements.js';

export interface ShapesFile {
  readonly shapes: Shapes;
  readonly prefixes: ReadonlyMap<string, string>;
}

/** Reads the shapes of an RDF document, from all of its graphs. */
export async function readShapesFile(input: ImportInput, budget: Budget): Promise<ShapesFile> {
  const { name, url: baseIri } = input;
  const triples: Triple[] = [];
  const prefixes = new Map<string, string>();
  const onPrefix = (prefix: string, namespace: string): unknown => prefixes.set(prefix, namespace);
  for await (const batch of readStatements(input.open(), { name, baseIri, budget, onPrefix })) triples.push(...batch);
  try {
    const shapes = readShapes(triples, prefixes);
    // A file of data that is given by mistake must not pass for shapes that allow anything.
    if (triples.length > 0 && shapes.all.length === 0)
      throw badInput(`${name}: This holds no SHACL shapes.`, { file: name });
    return { shapes, prefixes };
  } catch (error) {
    throw error instanceof InvalidError ? new InvalidError(`${name}: ${error.message}`, error.violations) : error;
  }
}

/** Puts the file's shapes in place of the stored ones. The commit fails if the data breaks them. */
export async function replaceShapes(writer: Writer, { shapes, prefixes }: ShapesFile): Promise<void> {
  await writer.adoptPrefixes(prefixes);
  await writer.perform({ kind: 'clear', target: { graph: SHAPES_GRAPH }, silent: true });
  await writer.insert(shapes.triples.map((triple) => ({ ...triple, graph: SHAPES_GRAPH })));
}
