import type { Budget } from '../../core/runtime/budget.js';
import type { Statement } from '../../core/terms/statement.js';
import { isTripleTerm } from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';
import { RDF, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { FingerprintMap } from '../fingerprints.js';
import { type RdfFormatName, rdfFormatNamed } from '../rdf-formats.js';
import { JsonLdSyntax } from './json-ld.js';
import { nQuadsSyntax } from './n-quads.js';
import { RdfXmlSyntax } from './rdf-xml.js';
import { inScanOrder } from './scan.js';
import { asValidRdf, type Syntax, type Triple, withClassicReification } from './triple.js';
import { NO_REIFIERS, triplesOf } from './triples-of.js';
import { TurtleSyntax } from './turtle.js';

type Batches = AsyncIterable<readonly Statement[]> | Iterable<readonly Statement[]>;
type Prefixes = ReadonlyMap<string, string>;

interface WriteRdfOptions {
  /** Write the ids that matter as reifiers. That holds all the statements in memory, where plain triples stream. */
  readonly reifiers?: boolean | undefined;
  /** Besides the standard ones. */
  readonly prefixes?: Prefixes | undefined;
  /** Is charged for the statements that are held. */
  readonly budget?: Budget | undefined;
}

const BYTES_PER_STATEMENT = 400;
const BATCH_SIZE = 2048;

/** Statements in any order as one RDF document. A format without named graphs gets the triples of every graph. */
export function writeRdf(
  statements: Batches,
  format: RdfFormatName,
  options: WriteRdfOptions = {},
): AsyncIterable<string> {
  const triples = options.reifiers ? withReifiers(statements, options.budget) : withoutReifiers(statements);
  return writeTriples(triples, format, options.prefixes ?? new Map());
}

export async function* writeTriples(
  batches: AsyncIterable<readonly Triple[]>,
  format: RdfFormatName,
  prefixes: Prefixes,
): AsyncIterable<string> {
  const syntax = syntaxOf(format, prefixes);
  const { hasNamedGraphs } = rdfFormatNamed(format);
  // The start waits for the first batch, so that a query which fails at once has written nothing.
  let text = syntax.start();
  for await (const triples of batches) {
    for (const triple of triples) {
      text += syntax.write(asValidRdf(hasNamedGraphs || triple.graph === null ? triple : { ...triple, graph: null }));
    }
    if (text) yield text;
    text = '';
  }
  text += syntax.end();
  if (text) yield text;
}

function syntaxOf(format: RdfFormatName, prefixes: Prefixes): Syntax {
  switch (format) {
    case 'ntriples':
    case 'nquads':
      return nQuadsSyntax;
    case 'turtle':
    case 'trig':
      return new TurtleSyntax(new Map([...Object.entries(STANDARD_PREFIXES), ...prefixes]));
    case 'jsonld':
      return withClassicReification(new JsonLdSyntax());
    case 'rdfxml':
      return withClassicReification(new RdfXmlSyntax());
  }
}

async function* withoutReifiers(batches: Batches): AsyncIterable<Triple[]> {
  // An `rdf:Statement` can describe one triple only, so any other of the same reifier stays a triple term.
  const reifiers = new FingerprintMap();
  for await (const batch of batches) {
    yield batch.map(({ subject, predicate, object, graph }) => {
      if (predicate !== RDF.reifies || !isTripleTerm(object) || reifiers.add([subject], 0) !== undefined)
        return { subject, predicate, object, graph, reifiers: NO_REIFIERS, isAsserted: true };
      const parts = partsOf(object);
      return {
        subject: parts[0],
        predicate: parts[1],
        object: parts[2],
        graph,
        reifiers: [subject],
        isAsserted: false,
      };
    });
  }
}

async function* withReifiers(batches: Batches, budget: Budget | undefined): AsyncIterable<Triple[]> {
  const held: (readonly Statement[])[] = [];
  for await (const batch of batches) {
    budget?.reserve(batch.length * BYTES_PER_STATEMENT);
    held.push(batch);
  }
  const statements = inScanOrder(held.flat());
  yield* triplesOf(async function* () {
    for (let start = 0; start < statements.length; start += BATCH_SIZE) {
      if (budget?.shouldPause()) await budget.pause();
      yield statements.slice(start, start + BATCH_SIZE);
    }
  });
}
