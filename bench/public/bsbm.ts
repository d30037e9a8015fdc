import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { cachedFolder } from '../cache.js';
import type { GraphFile } from '../data/graph.js';
import { progress } from '../report/findings.js';
import { Program } from '../systems/program.js';
import type { Task } from './task.js';

export const VOCABULARY = 'http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/vocabulary/';
export const INSTANCES = 'http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/instances/';

const VERSION = '3.1.10';
const POM = `<project>
  <modelVersion>4.0.0</modelVersion><groupId>kgsql</groupId><artifactId>bsbm</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.aksw.bsbm</groupId><artifactId>bsbm-core</artifactId><version>${VERSION}</version></dependency>
  </dependencies>
</project>`;

/** The scale factors that published results use. Other sizes take the usual number of triples for a product. */
const PRODUCTS: Readonly<Record<number, number>> = { 1e6: 2785, 1e7: 28_480 };
const TRIPLES_PER_PRODUCT = 355;
/** Each mix of Explore and Update inserts two products, and the generator keeps no more aside than it has. */
const MAX_NEW_PRODUCTS = 1000;
/** By the driver's number for a type of query. */
const FORMS: readonly Task['form'][] = ['select', 'graph', 'graph', 'update'];
/** In Explore and Update, the driver numbers Explore's queries after the two updates. */
const UPDATES = ['insert', 'delete'];

export type UseCase = 'explore' | 'exploreAndUpdate' | 'businessIntelligence';

/** The Berlin SPARQL Benchmark at one size. Its own generator makes the data, and its own driver the queries. */
export class Bsbm {
  readonly key: string;
  readonly #products: number;

  constructor(triples: number) {
    this.#products = PRODUCTS[triples] ?? Math.round(triples / TRIPLES_PER_PRODUCT);
    this.key = `bsbm-${this.#products}`;
  }

  async file(): Promise<GraphFile> {
    const folder = await this.#generated('data', []);
    const log = readFileSync(join(folder, 'generator.log'), 'utf8');
    return { path: join(folder, 'dataset.nt'), statements: Number(/(\d+) triples generated/.exec(log)?.[1]) };
  }

  /** The driver's seed is fixed, so a longer list starts with a shorter one. */
  async mixes(useCase: UseCase, count: number): Promise<Task[][]> {
    const folder = await cachedFolder(`${this.key}-${useCase}-${count}`, async (empty) => {
      const driver = fileURLToPath(new URL('PrintMixes.java', import.meta.url));
      const data = ['-idir', join(await this.#generated('data', []), 'td_data')];
      if (useCase === 'exploreAndUpdate') data.push('-udataset', await this.#newProducts(count));
      const jar = pathToFileURL(join(await jars(), `bsbm-core-${VERSION}.jar`));
      const run = ['-ucf', `jar:${jar}!/usecases/${useCase}/sparql.txt`, '-runs', String(count), '-o', 'mixes.json'];
      // The driver insists on an endpoint, although nothing is sent.
      await java([driver, ...data, ...run, 'http://127.0.0.1/unused'], empty);
    });
    const mixes: Request[][] = JSON.parse(readFileSync(join(folder, 'mixes.json'), 'utf8'));
    return mixes.map((mix) => mix.map((request) => taskOf(useCase, request)));
  }

  async #newProducts(mixes: number): Promise<string> {
    const count = Math.min(this.#products, MAX_NEW_PRODUCTS);
    if (2 * mixes > count) throw new Error(`At this size, there are new products for only ${count >> 1} mixes.`);
    const folder = await this.#generated('updates', ['-ud', '-tc', String(count)]);
    rmSync(join(folder, 'dataset.nt'), { force: true });
    return join(folder, 'dataset_update.nt');
  }

  #generated(name: string, flags: readonly string[]): Promise<string> {
    return cachedFolder(`${this.key}-${name}`, async (empty) => {
      progress(`BSBM's generator makes ${this.#products} products`);
      const generator = ['benchmark.generator.Generator', '-fc', '-pc', String(this.#products), '-s', 'nt'];
      writeFileSync(join(empty, 'generator.log'), await java([...generator, ...flags], empty));
    });
  }
}

interface Request {
  readonly number: number;
  readonly type: number;
  readonly text: string;
}

function taskOf(useCase: UseCase, { number, type, text }: Request): Task {
  const form = FORMS[type - 1];
  if (form === 'update') return { name: UPDATES[number - 1], form, text: number === 1 ? withNewNames(text) : text };
  if (useCase === 'businessIntelligence') return { name: `bi-${number}`, form, text, ...choicesIn(text) };
  const name = `explore-${useCase === 'explore' ? number : number - UPDATES.length}`;
  return { name, form, text, ...choicesIn(text) };
}

/**
 * The generator takes the products to insert out of its data set. We load the whole one, so that one store serves all
 * use cases, and so these products, with their offers and reviews, need names that it does not have.
 */
function withNewNames(insertion: string): string {
  return insertion.replace(/\/((?:Product|Offer|Review)\d+\/?>)/g, '/New$1');
}

/** What a query leaves to the store. */
function choicesIn(text: string): Pick<Task, 'tiesBroken' | 'disputed'> {
  if (/^DESCRIBE/m.test(text)) return { disputed: 'each store chooses what DESCRIBE gives' };
  const tiesBroken = text
    .replace('Order By desc(?offerCount)', '$& STR(?product)')
    .replace('ORDER BY DESC(?reviewDate)', '$& STR(?title)');
  return tiesBroken === text ? {} : { tiesBroken };
}

async function java(parameters: readonly string[], folder: string): Promise<string> {
  return new Program('java', ['-cp', join(await jars(), '*'), ...parameters], folder).finished();
}

function jars(): Promise<string> {
  return cachedFolder(`bsbm-core-${VERSION}`, async (empty) => {
    writeFileSync(join(empty, 'pom.xml'), POM);
    const goal = ['--batch-mode', '--quiet', 'dependency:copy-dependencies', '-DoutputDirectory=.'];
    await new Program('mvn', goal, empty).finished();
  });
}
