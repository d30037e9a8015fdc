import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import type { NewStatement } from '../../core/terms/statement.js';
import { newBlankNodeScope } from '../../core/terms/term.js';
import { BATCH_SIZE } from '../../storage/source.js';
import { type RdfFormatName, rdfFormatNamed } from '../rdf-formats.js';
import { DocumentSink } from '../staging/document-sink.js';
import { Staging } from '../staging/staging.js';
import { unpack } from '../staging/statement-spool.js';
import { readDocument } from './read-document.js';

interface ReadStatementsOptions {
  /** What messages call the document. */
  readonly name: string;
  /** Left out, it comes from the name, or else from the content. */
  readonly format?: RdfFormatName | undefined;
  readonly baseIri?: string | undefined;
  readonly budget: Budget;
  /** Told each prefix that the document declares, before the first batch. */
  readonly onPrefix?: (prefix: string, namespace: string) => void;
}

/**
 * The statements of one RDF document, with fresh blank nodes. The whole document is checked before the first batch,
 * and the statements with ids come before the others. The `graph` of a statement in the default graph is `null`.
 */
export async function* readStatements(
  bytes: AsyncIterable<Uint8Array>,
  options: ReadStatementsOptions,
): AsyncIterable<NewStatement[]> {
  const { name, format, baseIri, budget } = options;
  const staging = new Staging();
  try {
    const sink = new DocumentSink(name, staging, { budget });
    sink.blankNodes.settle(newBlankNodeScope());
    await readDocument(bytes, sink, { format, baseIri }, onlyRdf);
    await staging.finish(budget);
    for (const [prefix, namespace] of staging.prefixes) options.onPrefix?.(prefix, namespace);
    for (const chunk of staging.chunks()) {
      const statements = unpack(chunk);
      for (let start = 0; start < statements.length; start += BATCH_SIZE)
        yield statements.slice(start, start + BATCH_SIZE);
      await budget.pause();
    }
  } finally {
    staging.close();
  }
}

function onlyRdf(format: string): string {
  if (rdfFormatNamed(format)) return format;
  throw badInput('This is in none of the RDF formats: Turtle, TriG, N-Triples, N-Quads, RDF/XML and JSON-LD.');
}
