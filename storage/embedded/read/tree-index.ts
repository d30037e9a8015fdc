import type { Budget } from '../../../core/runtime/budget.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate, Matches, Probe } from '../../source.js';
import type {
  PagedStatement,
  StatementIndex,
  StatementPageRequest,
  TermListing,
  TermPageRequest,
} from '../../statement-index.js';
import type { OrderName } from '../btree/orders.js';
import type { EmbeddedTerms } from '../dictionary/term-table.js';
import type { Estimator } from './estimator.js';
import { type AdjacencyCache, endToProbe, predicateToScan } from './flat/adjacency-cache.js';
import { Matcher } from './matcher.js';
import { PagedRow, Selection } from './selection.js';
import { subjectsBeyond } from './subject-list.js';
import type { TallyCache } from './tallies/tally-cache.js';
import { type StatementTrees, treeOf } from './version.js';

/** How many small steps run between checks of the budget. */
const STEPS_PER_CHECK = 32;

export interface IndexCaches {
  readonly estimator: Estimator;
  /** Only for committed trees. */
  readonly adjacencies?: AdjacencyCache;
  readonly tallies?: TallyCache;
}

/** Reads one set of statements from its trees: the present, or the log's former statements. */
export class TreeIndex implements StatementIndex {
  readonly groupsTriples = true;
  #steps = 0;

  constructor(
    private readonly trees: StatementTrees,
    readonly terms: EmbeddedTerms,
    private readonly caches: IndexCaches,
    protected readonly budget: Budget,
  ) {}

  match(probe: Probe): AsyncIterable<Matches> {
    const { adjacencies } = this.caches;
    if (!adjacencies) return this.#matchInTree(probe);
    if (endToProbe(probe)) return this.#matchAdjacent(probe);
    const predicate = predicateToScan(probe);
    return predicate === undefined ? this.#matchInTree(probe) : this.#scanPredicate(predicate, probe, adjacencies);
  }

  async *#scanPredicate(predicate: TermId, probe: Probe, adjacencies: AdjacencyCache): AsyncIterable<Matches> {
    const adjacency = adjacencies.peek(this.trees, predicate);
    if (!adjacency?.isPlain) {
      yield* this.#matchInTree(probe);
      return adjacencies.noteScan(this.trees, predicate, this.budget);
    }
    for (const matches of adjacency.scan(probe.wanted)) {
      if (this.budget.shouldPause()) await this.budget.pause();
      yield matches;
    }
  }

  async *#matchAdjacent(probe: Probe): AsyncIterable<Matches> {
    const adjacency = await this.caches.adjacencies?.find(this.trees, probe, this.budget);
    if (!adjacency) {
      const { predicate } = probe.given;
      const isUnused = typeof predicate === 'number' && !treeOf(this.trees, 'pso').first([predicate]);
      return yield* isUnused ? [] : this.#matchInTree(probe);
    }
    for (const matches of adjacency.match(probe)) {
      if (this.budget.shouldPause()) await this.budget.pause();
      if (matches.size > 0) yield matches;
    }
  }

  async *#matchInTree(probe: Probe): AsyncIterable<Matches> {
    const matcher = new Matcher(this.trees, probe);
    while (!matcher.isDone) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const matches = matcher.next();
      if (matches.size > 0) yield matches;
    }
  }

  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return patterns.map((pattern) => this.caches.estimator.estimate(this.trees, pattern));
  }

  async namedGraphs(): Promise<TermId[]> {
    return this.#take(treeOf(this.trees, 'graph').valuesAfter([]), Number.POSITIVE_INFINITY);
  }

  async pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    const pages: PagedStatement[][] = [];
    for (const { selector, after, descending, limit, subjects } of requests) {
      const selection = new Selection(this.trees, this.terms, selector, { after, descending, subjects });
      const page: PagedStatement[] = [];
      do {
        if (this.shouldPause()) await this.budget.pause();
        selection.advance(limit - page.length, (cells, offset) => {
          page.push(new PagedRow(selection.statementAt(cells, offset), cells, offset));
        });
      } while (page.length < limit && !selection.isDone);
      pages.push(page);
    }
    return pages;
  }

  async pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    const pages: Term[][] = [];
    for (const { listing, after, descending = false, limit, subjects } of requests) {
      const bound = after === undefined ? undefined : this.terms.storedIdOf(after);
      if (after !== undefined && bound === undefined) throw badInput('The cursor does not belong to this store.');
      const [order, prefix] = placeOf(listing);
      const [tree, ids] = [treeOf(this.trees, order), prefix.map((term) => this.terms.idOf(term))];
      const values = descending ? tree.valuesBefore(ids, bound) : tree.valuesAfter(ids, bound);
      const taken = subjects
        ? this.#take(subjectsBeyond(subjects, bound, descending), limit, (id) => tree.first([...ids, id]) !== undefined)
        : this.#take(values, limit);
      pages.push((await taken).map((id) => this.terms.termOf(id)));
    }
    return pages;
  }

  async #take(values: Iterable<TermId>, limit: number, isWanted?: (value: TermId) => boolean): Promise<TermId[]> {
    const taken: TermId[] = [];
    for (const value of values) {
      if (taken.length >= limit) break;
      if (this.shouldPause()) await this.budget.pause();
      if (!isWanted || isWanted(value)) taken.push(value);
    }
    return taken;
  }

  protected shouldPause(): boolean {
    return ++this.#steps % STEPS_PER_CHECK === 0 && this.budget.shouldPause();
  }
}

function placeOf(listing: TermListing): [order: OrderName, prefix: Term[]] {
  switch (listing.kind) {
    case 'subjects':
      return ['spo', []];
    case 'predicates':
      return ['pso', []];
    case 'objects':
      return ['osp', []];
    case 'subjectsOf':
      return ['pos', [listing.predicate, listing.object]];
    case 'objectsOf':
      return ['pos', [listing.predicate]];
  }
}
