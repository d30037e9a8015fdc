import type { Budget } from '../../../core/runtime/budget.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Selector, Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { BATCH_SIZE, type ConstantPattern, type Estimate, type Matches, type Probe, type Roles } from '../../source.js';
import type {
  GraphReader,
  PagedStatement,
  SettingsSection,
  StatementPageRequest,
  TermListing,
  TermPageRequest,
} from '../../store.js';
import type { WordIndex } from '../../words.js';
import type { OrderName } from '../btree/orders.js';
import { EmbeddedTerms } from '../dictionary/term-table.js';
import type { Estimator } from './estimator.js';
import { Matcher } from './matcher.js';
import { PagedRow, Selection } from './selection.js';
import { treeOf, type Version } from './version.js';

/** How many small steps run between checks of the budget. */
const STEPS_PER_CHECK = 32;

/** The reading half of a snapshot and of a transaction. */
export class EmbeddedReader<V extends Version> implements GraphReader {
  readonly terms: EmbeddedTerms;
  #steps = 0;

  constructor(
    protected readonly version: V,
    private readonly estimator: Estimator,
    protected readonly budget: Budget,
  ) {
    this.terms = new EmbeddedTerms(version, budget);
  }

  async *match(probe: Probe): AsyncIterable<Matches> {
    const matcher = new Matcher(this.version, probe);
    while (!matcher.isDone) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const matches = matcher.next();
      if (matches.size > 0) yield matches;
    }
  }

  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return patterns.map((pattern) => this.estimator.estimate(this.version, pattern));
  }

  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    return ids.map((id) => {
      const term = this.terms.termOf(id);
      return {
        predicate: treeOf(this.version, 'pso').count([id]) > 0,
        // Small integers never enter the dictionary, so nothing records their datatype.
        datatype: term === XSD.integer || this.version.hasDatatype(term),
      };
    });
  }

  async namedGraphs(): Promise<TermId[]> {
    return this.#take(treeOf(this.version, 'graph').valuesAfter([]), Number.POSITIVE_INFINITY);
  }

  async pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    const pages: PagedStatement[][] = [];
    for (const { selector, after, descending, limit } of requests) {
      const selection = new Selection(this.version, this.terms, selector, { after, descending });
      const page: PagedStatement[] = [];
      do {
        if (this.#shouldPause()) await this.budget.pause();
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
    for (const { listing, after, descending, limit } of requests) {
      const bound = after === undefined ? undefined : this.terms.storedIdOf(after);
      if (after !== undefined && bound === undefined) throw badInput('The cursor does not belong to this store.');
      const [order, prefix] = placeOf(listing);
      const [tree, ids] = [treeOf(this.version, order), prefix.map((term) => this.terms.idOf(term))];
      const values = descending ? tree.valuesBefore(ids, bound) : tree.valuesAfter(ids, bound);
      pages.push((await this.#take(values, limit)).map((id) => this.terms.termOf(id)));
    }
    return pages;
  }

  async countStatements(selectors: readonly Selector[]): Promise<number[]> {
    const counts: number[] = [];
    for (const selector of selectors) {
      if (this.#shouldPause()) await this.budget.pause();
      const selection = new Selection(this.version, this.terms, selector);
      const known = selection.knownCount();
      let walked = 0;
      while (known === undefined && !selection.isDone) {
        selection.advance(Number.POSITIVE_INFINITY, () => walked++);
        if (this.#shouldPause()) await this.budget.pause();
      }
      counts.push(known ?? walked);
    }
    return counts;
  }

  async *scan(): AsyncGenerator<Statement[]> {
    const selection = new Selection(this.version, this.terms, {});
    while (!selection.isDone) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const statements: Statement[] = [];
      while (statements.length < BATCH_SIZE && !selection.isDone) {
        selection.advance(BATCH_SIZE, (cells, offset) => statements.push(selection.statementAt(cells, offset)));
      }
      yield statements;
    }
  }

  async *findByWord(index: WordIndex, prefix: string): AsyncGenerator<Column> {
    let ids: TermId[] = [];
    for (const entry of this.version.termsWithWord(index, prefix)) {
      if (this.#shouldPause()) await this.budget.pause();
      if (ids.push(...entry) < BATCH_SIZE) continue;
      yield Float64Array.from(ids);
      ids = [];
    }
    if (ids.length > 0) yield Float64Array.from(ids);
  }

  async settings(section: SettingsSection): Promise<ReadonlyMap<string, string>> {
    return this.version.settings(section);
  }

  async #take(values: Iterable<TermId>, limit: number): Promise<TermId[]> {
    const taken: TermId[] = [];
    for (const value of values) {
      if (taken.length >= limit) break;
      if (this.#shouldPause()) await this.budget.pause();
      taken.push(value);
    }
    return taken;
  }

  #shouldPause(): boolean {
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
