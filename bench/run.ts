import { cachedFolder, refillFolder } from './cache.js';
import { fileOf, type Graph } from './data/graph.js';
import { type SocialGraph, socialGraph } from './data/social.js';
import type { Options } from './options.js';
import { Bsbm } from './public/bsbm.js';
import { BsbmStores } from './public/stores.js';
import { progress } from './report/findings.js';
import { fluree } from './systems/fluree.js';
import { fuseki } from './systems/fuseki.js';
import { kgsql } from './systems/kgsql.js';
import { oxigraph } from './systems/oxigraph.js';
import { nativeOxigraph } from './systems/oxigraph-native.js';
import type { Server, System } from './systems/system.js';
import { virtuoso } from './systems/virtuoso.js';

const PEERS = [oxigraph, virtuoso, fuseki];
const PUBLIC_PEERS = [virtuoso, nativeOxigraph, fluree];

/** What the sections of one run share: the systems that are here, and the databases that they have loaded. */
export class Run {
  readonly social: SocialGraph;
  readonly bsbm: BsbmStores;
  readonly #loaded = new Set<string>();

  private constructor(
    readonly options: Options,
    readonly peers: readonly System[],
    /** For the benchmarks that others wrote. */
    readonly publicPeers: readonly System[],
    readonly skipped: readonly string[],
  ) {
    this.social = socialGraph(options.size);
    this.bsbm = new BsbmStores(new Bsbm(options.size));
  }

  static async prepare(options: Options): Promise<Run> {
    const problem = await kgsql.whyMissing();
    if (problem) throw new Error(`kgsql cannot start: ${problem}.`);
    const present: System[] = [];
    const skipped: string[] = [];
    for (const peer of [...new Set([...PEERS, ...PUBLIC_PEERS])].filter(({ name }) => options.systems.includes(name))) {
      const reason = await peer.whyMissing();
      if (reason) skipped.push(`${peer.title} was skipped: ${reason}.`);
      else present.push(peer);
    }
    const isPresent = (peer: System): boolean => present.includes(peer);
    return new Run(options, PEERS.filter(isPresent), PUBLIC_PEERS.filter(isPresent), skipped);
  }

  chosen<Named extends { readonly name: string }>(queries: readonly Named[]): Named[] {
    return queries.filter(({ name }) => this.options.query?.test(name) ?? true);
  }

  /** Loads the graph afresh, and gives the milliseconds that it took. */
  async load(system: System, graph: Graph): Promise<number> {
    const file = await fileOf(graph, system.reification);
    progress(`${system.title} loads ${graph.title}`);
    this.#loaded.add(folderName(system, graph));
    return (await refillFolder(folderName(system, graph), (folder) => system.load(file, folder))).milliseconds;
  }

  /** A peer's database is kept between runs. Ours is loaded once in each, as the code that writes it may have changed. */
  async database(system: System, graph: Graph): Promise<string> {
    const name = folderName(system, graph);
    if (system === kgsql && !this.#loaded.has(name)) await this.load(system, graph);
    const file = await fileOf(graph, system.reification);
    return cachedFolder(name, async (folder) => system.isInMemory || system.load(file, folder));
  }

  async start(system: System, graph: Graph): Promise<Server> {
    return system.start(await fileOf(graph, system.reification), await this.database(system, graph));
  }
}

function folderName(system: System, graph: Graph): string {
  return `${graph.key}-${system.name}`;
}
