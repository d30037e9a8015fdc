import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { Parser, Store, type Term } from 'n3';
import { describe, it } from 'vitest';

/** Where the suites are published, which is the base that their expected results assume. */
const PUBLISHED_AT = 'https://w3c.github.io/rdf-tests/';

const PREFIXES: Readonly<Record<string, string>> = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  mf: 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#',
  qt: 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#',
  rs: 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#',
  ut: 'http://www.w3.org/2009/sparql/tests/test-update#',
  sd: 'http://www.w3.org/ns/sparql-service-description#',
  ht: 'http://www.w3.org/2011/http#',
  cnt: 'http://www.w3.org/2011/content#',
};

const RDF_SUITES = { variable: 'RDF_TESTS', source: 'a checkout of https://github.com/w3c/rdf-tests' };

export const SPARQL12_SUITE = { variable: 'SPARQL12_TESTS', source: 'the folder sparql/sparql12 of w3c/rdf-tests' };
export const SPARQL12_FOLDER = 'sparql/sparql12';

/** Where a path of the checkout is on disk. The tests of SPARQL 1.2 have a variable of their own. */
function onDisk(path: string): string {
  if (!path.startsWith(SPARQL12_FOLDER)) return join(process.env.RDF_TESTS ?? '', path);
  return join(process.env.SPARQL12_TESTS ?? '', path.slice(SPARQL12_FOLDER.length));
}

/** A node of a manifest. Properties are named as `mf:action`, or by their full IRIs. */
export class ManifestNode {
  constructor(
    private readonly graph: Store,
    readonly term: Term,
  ) {}

  /** The IRI, or the literal's text. */
  get value(): string {
    return this.term.value;
  }

  get localName(): string {
    return this.value.replace(/^.*[#/]/, '');
  }

  /** Where the file that this node names is on disk. */
  get path(): string {
    return pathOf(this.value);
  }

  readText(): string {
    return readFileSync(this.path, 'utf8');
  }

  all(property: string): ManifestNode[] {
    return this.graph.getObjects(this.term, expand(property), null).map((term) => new ManifestNode(this.graph, term));
  }

  optional(property: string): ManifestNode | undefined {
    return this.all(property)[0];
  }

  one(property: string): ManifestNode {
    const node = this.optional(property);
    if (!node) throw new Error(`${this.value} has no ${property}.`);
    return node;
  }

  /** The members of the property's RDF collection. A value that is no collection counts as its only member. */
  list(property: string): ManifestNode[] {
    return this.all(property).flatMap((node) => {
      if (node.value === expand('rdf:nil')) return [];
      const first = node.optional('rdf:first');
      return first ? [first, ...node.list('rdf:rest')] : [node];
    });
  }
}

export interface W3cTest {
  /** The manifest's folder and the entry's local name, as in `sparql/sparql11/add#add01`. */
  readonly id: string;
  /** The local name of the entry's class, as in `QueryEvaluationTest`. */
  readonly type: string;
  readonly node: ManifestNode;
}

/** Declares tests that need the checkout. Without one they are skipped loudly, or fail if all tests are required. */
export function describeW3c(title: string, declare: () => void, { variable, source } = RDF_SUITES): void {
  describe(title, () => {
    if (existsSync(process.env[variable] ?? '')) return declare();
    const message = `${title}: set ${variable} to ${source} to run these.`;
    it(`needs ${variable}`, ({ skip }) => {
      if (process.env.KGSQL_TEST_REQUIRE_ALL === '1') throw new Error(message);
      process.stderr.write(`SKIPPED ${message}\n`);
      skip(message);
    });
  });
}

/** The entries of every manifest at or below a folder of the checkout, such as `rdf/rdf11/rdf-turtle`. */
export function findTests(folder: string): W3cTest[] {
  return readdirSync(onDisk(folder), { recursive: true, encoding: 'utf8' })
    .map((file) => posix.join(folder, ...file.split(sep)))
    .filter((file) => /\/manifest[^/]*\.ttl$/.test(file))
    .sort()
    .flatMap(readManifest);
}

export function pathOf(fileIri: string): string {
  if (!fileIri.startsWith(PUBLISHED_AT)) throw new Error(`${fileIri} is not a file of the test suites.`);
  return onDisk(decodeURIComponent(fileIri.slice(PUBLISHED_AT.length)));
}

/** The nodes of a class, in a graph that is written in the manifests' vocabularies. */
export function nodesOfType(graph: Store, type: string): ManifestNode[] {
  return graph.getSubjects(expand('rdf:type'), expand(type), null).map((term) => new ManifestNode(graph, term));
}

function readManifest(file: string): W3cTest[] {
  const parser = new Parser({ baseIRI: PUBLISHED_AT + file });
  const graph = new Store(parser.parse(readFileSync(onDisk(file), 'utf8')));
  return nodesOfType(graph, 'mf:Manifest')
    .flatMap((manifest) => manifest.list('mf:entries'))
    .map((node) => ({
      id: `${posix.dirname(file)}#${node.localName}`,
      type: node.optional('rdf:type')?.localName ?? '',
      node,
    }));
}

function expand(name: string): string {
  const [prefix, localName] = name.split(':');
  return prefix in PREFIXES ? PREFIXES[prefix] + localName : name;
}
