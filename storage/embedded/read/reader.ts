import type { Budget } from '../../../core/runtime/budget.js';
import type { Selector, Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { CommitLog } from '../../log/commit-log.js';
import { BATCH_SIZE, type Probe, type Roles, type Tallies } from '../../source.js';
import type { StatementIndex } from '../../statement-index.js';
import type { GraphReader, SettingsSection } from '../../store.js';
import type { WordIndex } from '../../words.js';
import { EmbeddedTerms } from '../dictionary/term-table.js';
import { EmbeddedLog } from '../log/embedded-log.js';
import type { PastCache } from '../log/past-cache.js';
import { compareCursors, Selection } from './selection.js';
import { Tallier } from './tallies/tallier.js';
import { type IndexCaches, TreeIndex } from './tree-index.js';
import { type StatementTrees, treeOf, type Version } from './version.js';

/** The reading half of a snapshot and of a transaction. */
export class EmbeddedReader<V extends Version> extends TreeIndex implements GraphReader {
  #log: CommitLog | undefined;

  constructor(
    protected readonly version: V,
    private readonly allCaches: Readonly<Record<'present' | 'former', IndexCaches> & { past?: PastCache }>,
    budget: Budget,
  ) {
    super(version, new EmbeddedTerms(version, budget), allCaches.present, budget);
  }

  get log(): CommitLog {
    const { version, terms, allCaches, budget } = this;
    const former = (): StatementIndex => {
      const trees: StatementTrees = {
        page: (number) => version.page(number),
        state: { roots: version.state.log.former },
      };
      return new TreeIndex(trees, terms, allCaches.former, budget);
    };
    const compareTerms = (a: Term, b: Term): number => terms.idOf(a) - terms.idOf(b);
    this.#log ??= new EmbeddedLog(version, former, { compareCursors, compareTerms }, budget, allCaches.past);
    return this.#log;
  }

  tally(probe: Probe): AsyncIterable<Tallies> {
    return new Tallier(this.version, this, this.allCaches.present.tallies, this.budget).tally(probe);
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

  async countStatements(selectors: readonly Selector[]): Promise<number[]> {
    const counts: number[] = [];
    for (const selector of selectors) {
      if (this.shouldPause()) await this.budget.pause();
      const selection = new Selection(this.version, this.terms, selector);
      const known = selection.knownCount();
      let walked = 0;
      while (known === undefined && !selection.isDone) {
        selection.advance(Number.POSITIVE_INFINITY, () => walked++);
        if (this.shouldPause()) await this.budget.pause();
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
      if (this.shouldPause()) await this.budget.pause();
      if (ids.push(...entry) < BATCH_SIZE) continue;
      yield Float64Array.from(ids);
      ids = [];
    }
    if (ids.length > 0) yield Float64Array.from(ids);
  }

  async settings(section: SettingsSection): Promise<ReadonlyMap<string, string>> {
    return this.version.settings(section);
  }
}
