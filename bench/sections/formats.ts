import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { JsonLdParser } from 'jsonld-streaming-parser';
import { Parser } from 'n3';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { inputsAt } from '../../formats/import/import-input.js';
import { stageFiles } from '../../formats/import/stage-files.js';
import { addQuad, type ParsedQuad, termFactory } from '../../formats/readers/rdf/rdfjs.js';
import { TurtleParser } from '../../formats/readers/rdf/turtle-parser.js';
import { DocumentSink } from '../../formats/staging/document-sink.js';
import { Staging } from '../../formats/staging/staging.js';
import { CONTEXT, type Person, people, STATEMENTS_PER_PERSON, toNTriples, toTurtle } from '../data/people.js';
import { tableFiles } from '../data/people-tables.js';
import { atLeast, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { isInstalled } from '../systems/program.js';

const ROUNDS = 3;
/** The JSON-LD library is too slow for the whole graph, and is quickest with small documents. */
const LIBRARY_DOCUMENTS = 20;
const PEOPLE_PER_DOCUMENT = 100;
const LINES_PER_BLOCK = 500;
const ARCHIVERS = [
  ['zip', 'a.zip', ['-q', 'a.zip', 'a.nt']],
  ['tar', 'a.tar.gz', ['-czf', 'a.tar.gz', 'a.nt']],
  ['bzip2', 'a.nt.bz2', ['-k', 'a.nt']],
] as const;

/** Reads something, and gives the number of statements. */
type Reading = () => Promise<number>;

/** How fast each reader checks and stages the same graph, without a store, beside the library that it stands in for. */
export async function measureFormats({ options }: Pick<Run, 'options'>): Promise<Findings> {
  const graph = people(Math.ceil(options.size / 5 / STATEMENTS_PER_PERSON));
  const folder = mkdtempSync(join(tmpdir(), 'kgsql-bench-'));
  try {
    const rates = await bestRates(await readingsOf(graph, folder));
    const ratio = (ours: string, other: string): number => (rates.get(ours) as number) / (rates.get(other) as number);
    return {
      title: `Reading ${figure(graph.length * STATEMENTS_PER_PERSON)} statements`,
      table: [
        ['file', 'statements a second of CPU', 'over N-Triples'],
        ...[...rates].map(([name, rate]) => [name, figure(rate), figure(ratio(name, 'N-Triples'))]),
      ],
      targets: [
        atLeast('JSON-LD, over jsonld-streaming-parser', ratio('JSON-LD, one @graph', 'JSON-LD, by the library'), 5),
        atLeast('Turtle, over N3 alone', ratio('Turtle', 'Turtle, by N3 alone'), 1.2),
        atLeast('N-Triples, over N3 alone', ratio('N-Triples', 'N-Triples, by N3 alone'), 1.2),
      ],
      notes: [`The best of ${ROUNDS} rounds, in each of which the readers take turns.`],
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function readingsOf(graph: readonly Person[], folder: string): Promise<Map<string, Reading>> {
  const file = (name: string, content?: string | Uint8Array): Reading => {
    const path = join(folder, name);
    if (content !== undefined) writeFileSync(path, content);
    return () => staged(async (staging, budget) => stageFiles(await inputsAt(path), staging, new Map(), budget, {}));
  };
  const documents = graph.map((person) => JSON.stringify({ '@context': CONTEXT, ...person }));
  const readings = new Map([
    ['N-Triples', file('a.nt', toNTriples(graph))],
    ['N-Triples, by N3 alone', () => withN3(join(folder, 'a.nt'), nTriplesByN3)],
    ['Turtle', file('a.ttl', toTurtle(graph))],
    ['Turtle, by N3 alone', () => withN3(join(folder, 'a.ttl'), turtleByN3)],
    ['JSON-LD, one @graph', file('a.jsonld', JSON.stringify({ '@context': CONTEXT, '@graph': graph }))],
    ['JSON-LD, an array of documents', file('b.jsonld', `[${documents}]`)],
    ['JSON-LD, a document on each line', file('a.ndjson', documents.join('\n'))],
    ['JSON-LD, by the library', () => jsonLdByLibrary(graph)],
  ]);
  for (const [title, name, content] of tableFiles(graph)) readings.set(title, file(name, content()));
  for (const [program, name, parameters] of ARCHIVERS) {
    if (!(await isInstalled(program, '--help'))) continue;
    execFileSync(program, parameters, { cwd: folder });
    readings.set(`N-Triples in ${name.replace(/^a(\.nt)?/, '')}`, file(name));
  }
  return readings;
}

async function bestRates(readings: ReadonlyMap<string, Reading>): Promise<Map<string, number>> {
  const rates = new Map<string, number>();
  for (let round = 1; round <= ROUNDS; round++) {
    progress(`kgsql reads each format, round ${round}`);
    for (const [name, read] of readings) {
      const start = process.cpuUsage();
      const statements = await read();
      const { user, system } = process.cpuUsage(start);
      rates.set(name, Math.max(rates.get(name) ?? 0, (statements * 1e6) / (user + system)));
    }
  }
  return rates;
}

async function staged(read: (staging: Staging, budget: Budget) => Promise<unknown>): Promise<number> {
  const staging = new Staging();
  const budget = new Budget({ ...DEFAULT_LIMITS, timeout: Infinity, maxDecompressedSize: Infinity });
  await read(staging, budget);
  await staging.finish(budget);
  const { size } = staging;
  staging.close();
  return size;
}

function withN3(path: string, readerFor: (sink: DocumentSink) => (block: string) => void): Promise<number> {
  return staged(async (staging, budget) => {
    const sink = new DocumentSink(path, staging, { budget });
    const read = readerFor(sink);
    for (const [block] of readFileSync(path, 'utf8').matchAll(new RegExp(`(?:.*\\n){1,${LINES_PER_BLOCK}}`, 'g'))) {
      sink.noteInput(block.length);
      read(block);
    }
  });
}

function turtleByN3(sink: DocumentSink): (block: string) => void {
  const parser = new TurtleParser(sink, 'Turtle', undefined);
  return (block) => parser.writePiece(block);
}

function nTriplesByN3(sink: DocumentSink): (block: string) => void {
  const parser = new Parser({ format: 'N-Triples', factory: termFactory(sink), blankNodePrefix: '_:' });
  return (block) => {
    for (const quad of parser.parse(block)) addQuad(sink, quad as unknown as ParsedQuad);
  };
}

async function jsonLdByLibrary(graph: readonly Person[]): Promise<number> {
  let statements = 0;
  for (let index = 0; index < LIBRARY_DOCUMENTS; index++) {
    const nodes = graph.slice(index * PEOPLE_PER_DOCUMENT, (index + 1) * PEOPLE_PER_DOCUMENT);
    const parser = new JsonLdParser({ streamingProfile: true, streamingProfileAllowOutOfOrderPlainType: true });
    parser.end(JSON.stringify({ '@context': CONTEXT, '@graph': nodes }));
    await new Promise((resolve, reject) =>
      parser
        .on('data', () => statements++)
        .on('end', resolve)
        .on('error', reject),
    );
  }
  return statements;
}
