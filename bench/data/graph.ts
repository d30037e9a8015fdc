import { createWriteStream, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { cachedFolder, fingerprint } from '../cache.js';

export const PREFIXES: Readonly<Record<string, string>> = {
  '': 'http://example.org/',
  rdf: STANDARD_PREFIXES.rdf,
  rdfs: STANDARD_PREFIXES.rdfs,
};

export const PROLOGUE = Object.entries(PREFIXES)
  .map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>\n`)
  .join('');

export type Property = readonly [predicate: string, object: string];

/** Terms are written as in Turtle. */
export type Fact = readonly [subject: string, predicate: string, object: string, annotations?: readonly Property[]];

export interface Graph {
  readonly title: string;
  /** Names what is cached for this graph, and changes with the code that generates it. */
  readonly key: string;
  facts(): Iterable<Fact>;
}

/** How a store takes annotated edges: as RDF 1.2 reifiers, or as classic `rdf:subject`, `rdf:predicate`, `rdf:object`. */
export type Reification = 'reifiers' | 'classic';

export interface GraphFile {
  readonly path: string;
  /** Each fact and each annotation counts as one, however many triples the reification takes. */
  readonly statements: number;
}

const LINES_PER_WRITE = 10_000;

export function graphKey(name: string): string {
  const folder = new URL('.', import.meta.url);
  const sources = readdirSync(folder).map((file) => readFileSync(new URL(file, folder), 'utf8'));
  return `${name}-${fingerprint(sources.join())}`;
}

/** The graph as a Turtle file, written on first use. */
export async function fileOf(graph: Graph, reification: Reification): Promise<GraphFile> {
  const folder = await cachedFolder(`${graph.key}-${reification}`, async (target) => {
    let statements = 0;
    function* chunks(): Iterable<string> {
      let lines = [PROLOGUE];
      for (const fact of graph.facts()) {
        statements += 1 + (fact[3]?.length ?? 0);
        if (lines.push(format(fact, reification, statements)) < LINES_PER_WRITE) continue;
        yield lines.join('');
        lines = [];
      }
      yield lines.join('');
    }
    await pipeline(chunks(), createWriteStream(join(target, 'graph.ttl')));
    writeFileSync(join(target, 'statements'), String(statements));
  });
  return { path: join(folder, 'graph.ttl'), statements: Number(readFileSync(join(folder, 'statements'), 'utf8')) };
}

function format([subject, predicate, object, annotations]: Fact, reification: Reification, serial: number): string {
  const triple = `${subject} ${predicate} ${object}`;
  if (!annotations) return `${triple} .\n`;
  const notes = annotations.map((annotation) => annotation.join(' ')).join(' ; ');
  if (reification === 'reifiers') return `${triple} {| ${notes} |} .\n`;
  return `${triple} .\n:edge${serial} rdf:subject ${subject} ; rdf:predicate ${predicate} ; rdf:object ${object} ; ${notes} .\n`;
}
