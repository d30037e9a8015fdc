import { cachedFolder, refillFolder } from './cache.js';
import { fileOf, type Graph } from './data/graph.js';
import { type SocialGraph, socialGraph } from './data/social.js';
import type { Options } from './options.js';
import type { Query } from './queries/query.js';
import { progress } from './report/findings.js';
import { fuseki } from './systems/fuseki.js';
import { kgsql } from './systems/kgsql.js';
import { oxigraph } from './systems/oxigraph.js';
import type { Server, System } from './systems/system.js';
import { virtuoso } from './systems/virtuoso.js';

/** What the sections of one run share: the systems that are here, and the databases that they have loaded. */
export class Run {
  readonly social: SocialGraph;
  readonly #loaded = new Set<string>();

  private constructor(
    readonly options: Options,
    readonly peers: readonly System[],
    readonly skipped: readonly string[],
  ) {
    this.social = socialGraph(options.size);
  }

  static async prepare(options: Options): Promise<Run> {
    const problem = await kgsql.whyMissing();
    if (problem) throw new Error(`kgsql cannot start: ${problem}.`);
    const peers: System[] = [];
    const skipped: string[] = [];
    for (const peer of [oxigraph, virtuoso, fuseki].filter(({ name }) => options.systems.includes(name))) {
      const reason = await peer.whyMissing();
      if (reason) skipped.push(`${peer.title} was skipped: ${reason}.`);
      else peers.push(peer);
    }
    return new Run(options, peers, skipped);
  }

  chosen(queries: readonly Query[]): Query[] {
    return queries.filter(({ name }) => this.options.query?.test(name) ?? true);
  }

  /** Loads the graph afresh, and gives the milliseconds that it took. */
  async load(system: System, graph: Graph): Promise<number> {
    const file = await fileOf(graph, system.reification);
    progress(`${system.title} loads ${graph.title}`);
    this.#loaded.add(folderName(system, graph));
    return refillFolder(folderName(system, graph), (folder) => system.load(file, folder));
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
