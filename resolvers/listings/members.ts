import { once } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra } from '../../kgsql/algebra/algebra.js';
import { distinct, oneOf } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import type { TextMatches } from '../../storage/words.js';
import type { Scope } from '../request/scope.js';
import { type Constraint, constrained } from './filter.js';
import { estimateSizes, type Sizes } from './indexed/estimates.js';
import { algebraOf, type Extent } from './indexed/extent.js';
import { ownTextsWithWords, searchPattern, searchWords, subjectsOfTexts, textsWithWords } from './search.js';
import { ITEM, type Selection } from './selection.js';

/** Testing a node's own texts for the words costs as much as reading this many texts from the word index. */
const TEXTS_PER_NODE = 4;
/** For fewer texts, a search is not worth planning. */
const MIN_TEXTS = 64;

/** What a listing holds, as its arguments say. */
export interface Criteria extends Pick<Selection, 'owners' | 'entailment' | 'candidates'> {
  /** The members before the filter and the search. Absent where those alone bind `ITEM`. */
  readonly listed: Algebra | undefined;
  readonly constraint: Constraint;
  readonly search: string | undefined;
  /** The members are those of the extent that pass the filter and the search. Only a single parent can have one. */
  extent?(): Promise<Extent | undefined>;
}

/** The members of one field's listings. What it finds out is shared by their pages, counts and facets. */
export class Members {
  readonly words: readonly string[] | undefined;

  constructor(
    readonly criteria: Criteria,
    readonly scope: Scope,
  ) {
    this.words = criteria.search === undefined ? undefined : searchWords(criteria.search, 'search');
  }

  /** Absent if the reader has no derived indexes. */
  readonly extent = once(async (): Promise<Extent | undefined> => {
    const { snapshot } = await this.scope.reader();
    return snapshot.tracker && this.criteria.extent?.();
  });

  readonly sizes = once(async (): Promise<Sizes | undefined> => {
    const extent = await this.extent();
    return extent && estimateSizes(extent, this.criteria.constraint, (await this.scope.reader()).snapshot);
  });

  /** The texts of each word, if the listing is a search with one parent, and the reader can give them by length. */
  readonly texts = once(async (): Promise<TextMatches[] | undefined> => {
    const { snapshot } = await this.scope.reader();
    const { owners, entailment } = this.criteria;
    if (!this.words?.length || !snapshot.findTexts || owners[0] !== undefined || entailment === 'rdfs')
      return undefined;
    const texts: TextMatches[] = [];
    for (const word of this.words) texts.push(await snapshot.findTexts(word));
    return texts;
  });

  /** All the members. */
  readonly selection = once(async (): Promise<Selection> => {
    const reader = await this.scope.reader();
    const few = await this.#fewCandidates(reader);
    if (few) return this.among(few, reader);
    const searched = this.words && searchPattern(await textsWithWords(this.words, reader));
    return this.#selectionOf([await this.#listed(), searched]);
  });

  /** The members among the items. Its cost depends on those alone. */
  async among(items: readonly Term[], reader: Reader): Promise<Selection> {
    const searched = this.words && searchPattern(await ownTextsWithWords(items, this.words, reader));
    return this.#selectionOf([oneOf(ITEM.name, items), await this.#listed(), searched]);
  }

  /** An extent says what a type is used as, which the planner would have to ask the store again. */
  async #listed(): Promise<Algebra | undefined> {
    const extent = this.criteria.listed && (await this.extent());
    return extent ? algebraOf(extent) : this.criteria.listed;
  }

  #selectionOf(inputs: readonly (Algebra | undefined)[]): Selection {
    const { constraint, owners, entailment, candidates } = this.criteria;
    const where = constrained(
      inputs.filter((input) => input !== undefined),
      constraint,
    );
    return { where, owners, entailment, isRanked: this.words !== undefined, ...(candidates && { candidates }) };
  }

  /** A common word need not be read from the index, if a rare one, the type or the filter leaves only a few nodes. */
  async #fewCandidates(reader: Reader): Promise<Term[] | undefined> {
    const texts = await this.texts();
    const total = texts?.reduce((sum, { count }) => sum + count, 0) ?? 0;
    if (!texts || total < MIN_TEXTS) return undefined;
    const { terms } = reader.snapshot;
    const limit = Math.min(Math.floor(total / TEXTS_PER_NODE), reader.budget.limits.maxRows - 1);
    const rarest = texts.reduce((best, each) => (each.count < best.count ? each : best));
    if (rarest.count <= limit) {
      const { ids } = await rarest.byLength({ from: 0, descending: false, count: Number.POSITIVE_INFINITY });
      return Array.from(await subjectsOfTexts(ids, reader), (id) => terms.termOf(id));
    }
    const listed = await this.#listed();
    if (!listed || ((await this.sizes())?.start ?? total) > limit) return undefined;
    const input = distinct(this.#selectionOf([listed]).where, [ITEM.name]);
    const rows = await reader.select({ kind: 'slice', input, offset: 0, limit: limit + 1 }, [ITEM.name], {
      localOnly: true,
    });
    return rows.length > limit ? undefined : rows.map(([item]) => item as Term);
  }
}
