import type { Budget } from '../../../core/runtime/budget.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, type GraphScope, isInScope, type Source } from '../../../storage/source.js';
import { columnOf } from '../probes/probe.js';
import { type Hierarchy, hierarchy } from './implication.js';
import { Links } from './links.js';
import { cachedLinks, cacheLinks, type LinksByGraph } from './links-cache.js';

const BYTES_PER_LINK = 160;

/** The statements of the schema's predicates. Each predicate is read once, from all graphs, when first needed. */
export class SchemaStatements {
  readonly #byPredicate = new Map<TermId, Promise<LinksByGraph>>();
  readonly #hierarchies = new Map<Links, Hierarchy>();

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {}

  /** Predicates that are not cached yet are read in one call to the source. */
  read(predicates: readonly TermId[]): Promise<LinksByGraph[]> {
    const missing: TermId[] = [];
    for (const predicate of new Set(predicates)) {
      if (this.#byPredicate.has(predicate)) continue;
      const cached = cachedLinks(this.source, predicate);
      if (cached) this.#byPredicate.set(predicate, Promise.resolve(cached));
      else missing.push(predicate);
    }
    if (missing.length > 0) {
      const loading = this.#load(missing);
      for (const [index, predicate] of missing.entries()) {
        this.#byPredicate.set(
          predicate,
          loading.then((loaded) => loaded[index]),
        );
      }
    }
    return Promise.all(predicates.map((predicate) => this.#byPredicate.get(predicate) as Promise<LinksByGraph>));
  }

  /** The subjects and objects of the statements in the scope that have any of the predicates. */
  async links(predicates: Iterable<TermId>, scope: GraphScope): Promise<Links> {
    const parts = (await this.read([...predicates])).flatMap((byGraph) => {
      const graphs =
        scope.kind === 'listed' ? scope.graphs : [...byGraph.keys()].filter((graph) => isInScope(graph, scope));
      return graphs.flatMap((graph) => byGraph.get(graph) ?? []);
    });
    if (parts.length === 1) return parts[0];
    const merged = new Links();
    for (const part of parts) {
      this.budget.reserve(part.objectsOf.size * BYTES_PER_LINK);
      merged.addAll(part);
      if (this.budget.shouldPause()) await this.budget.pause();
    }
    return merged;
  }

  /** Scopes often have the same links, and then share one hierarchy and its cached closures. */
  hierarchyOf(links: Links): Hierarchy {
    const known = this.#hierarchies.get(links) ?? hierarchy(links, this.budget);
    this.#hierarchies.set(links, known);
    return known;
  }

  async #load(predicates: readonly TermId[]): Promise<LinksByGraph[]> {
    const loaded = predicates.map((): LinksByGraph => new Map());
    const sizes = predicates.map(() => 0);
    const batches = this.source.match({
      size: predicates.length,
      given: { predicate: new Float64Array(predicates) },
      wanted: ['subject', 'object', 'graph'],
      graphs: ALL_GRAPHS,
      distinct: false,
    });
    for await (const matches of batches) {
      this.budget.reserve(matches.size * BYTES_PER_LINK);
      const [subjects, objects, graphs] = [
        columnOf(matches, 'subject'),
        columnOf(matches, 'object'),
        columnOf(matches, 'graph'),
      ];
      for (let index = 0; index < matches.size; index++) {
        const byGraph = loaded[matches.rows[index]];
        sizes[matches.rows[index]]++;
        if (!byGraph.has(graphs[index])) byGraph.set(graphs[index], new Links());
        byGraph.get(graphs[index])?.add(subjects[index], objects[index]);
      }
      if (this.budget.shouldPause()) await this.budget.pause();
    }
    for (const [index, predicate] of predicates.entries())
      cacheLinks(this.source, predicate, loaded[index], sizes[index]);
    return loaded;
  }
}
