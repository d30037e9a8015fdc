import { rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { once } from '../../../core/runtime/collections.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import { partsOf } from '../../../core/terms/triple-term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import type { ConstantPattern, Estimate, Matches, Probe, Roles, Source } from '../../../storage/source.js';
import { sumEstimates } from '../probes/estimates.js';
import { matchDistinct, matchRows } from '../probes/matchers.js';
import { type Given, type Matcher, mentions, projectMatches, slotOf, valueAt, withWanted } from '../probes/probe.js';
import { exportedAsReifiers, partPredicates, readDescriptions, TRIPLE_SLOTS } from './descriptions.js';
import { isTripleTermId, matchDescribed, matchIds, matchSpelledOut, tripleTermsOf } from './reifications.js';

/** Which of the ways of `reifications.ts`, besides ids, a source may use. */
interface Forms {
  readonly described: boolean;
  readonly spelledOut: boolean;
}

/**
 * A source as RDF 1.2 sees it, for the probes whose `reading` asks for that. Others pass through.
 *
 * RDF has no statement ids. It says `reifier rdf:reifies <<( triple )>>`, which is not stored as such if the reifier is
 * a statement's id, or if the triple is not stated and is held as three parts. This view makes those triples from the
 * statements, for just the ids that an export writes. It lacks a store's optional abilities, so a query gets it only
 * if it could change the answer (`for-query.ts`). It caches what it learns, so it must not outlive a write.
 */
export class ReifierView implements Source {
  readonly terms: TermTable;
  readonly probeCost?: number;
  readonly versionOf?: (predicate: TermId) => string;
  /** Whether the statements are all the triples that there are. */
  readonly isPlain: () => Promise<boolean>;

  readonly forms = once(async (): Promise<Forms> => {
    const [parts, reifies] = await this.source.rolesOf([this.terms.idOf(KGSQL.subject), this.#reifies]);
    return { described: parts.predicate && !(await this.isPlain()), spelledOut: reifies.predicate };
  });

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
    isPlain: () => Promise<boolean>,
  ) {
    this.terms = source.terms;
    this.isPlain = once(isPlain);
    if (source.probeCost !== undefined) this.probeCost = source.probeCost;
    if (source.versionOf) this.versionOf = source.versionOf.bind(source);
  }

  match(probe: Probe): AsyncIterable<Matches> {
    if (probe.reading === 'reifiers') return this.#matchReifiers(probe);
    const isOfTriples = probe.reading === 'withReifies' || probe.reading === 'exported';
    return isOfTriples && !mentions(probe, 'id') ? this.#matchTriples(probe) : this.source.match(probe);
  }

  /** Finding every `rdf:reifies` takes a look at every statement, which a join should not start with. */
  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    const [all, ...estimates] = await this.source.estimate([{}, ...patterns]);
    return patterns.map(({ subject, predicate, object }, index) => {
      const isScan = predicate === this.#reifies && subject === undefined && object === undefined;
      if (!isScan) return estimates[index];
      const { statements } = all;
      return sumEstimates([
        estimates[index],
        { statements, distinct: { subject: statements, predicate: 0, object: statements } },
      ]);
    });
  }

  rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    return this.source.rolesOf(ids);
  }

  namedGraphs(): Promise<TermId[]> {
    return this.source.namedGraphs();
  }

  get #reifies(): TermId {
    return this.terms.idOf(RDF.reifies);
  }

  async *#matchReifiers(probe: Probe): AsyncIterable<Matches> {
    const { source, budget } = this;
    const [isPlain, { described, spelledOut }] = [await this.isPlain(), await this.forms()];
    async function* inEachForm(whole: Probe): AsyncIterable<Matches> {
      if (!isPlain) yield* matchIds(source, whole);
      if (described) yield* matchDescribed(source, whole);
      if (spelledOut) yield* matchSpelledOut(source, whole, budget);
    }
    // Two reifiers of a triple are two matches, even if the query does not read them.
    const found =
      described || spelledOut ? matchDistinct(withWanted(probe, 'id'), budget, inEachForm) : inEachForm(probe);
    for await (const matches of found) yield projectMatches(matches, probe.wanted);
  }

  async *#matchTriples(probe: Probe): AsyncIterable<Matches> {
    if (await this.isPlain()) return yield* this.source.match(probe);
    yield* this.#matchOtherTriples(probe);
    const { predicate, object } = probe.given;
    const reifies = this.#reifies;
    const mayReify = (row: number): boolean =>
      (predicate === undefined || valueAt(predicate, row) === reifies) &&
      (object === undefined || isTripleTermId(valueAt(object, row)));
    yield* matchRows(probe, mayReify, this.#matchReifies);
  }

  /** `reifier rdf:reifies <<( triple )>>`, from a probe of the triple. */
  readonly #matchReifies: Matcher = (probe) => {
    const { subject, object, graph } = probe.given;
    const given = {
      ...(object !== undefined && this.#partsOf(object)),
      ...(subject !== undefined && { id: subject }),
      ...(graph !== undefined && { graph }),
    };
    const wanted = probe.wanted.filter((slot) => slot === 'graph');
    return this.#asReifies(withWanted({ ...probe, given, wanted, firstOnly: false }, 'id', ...TRIPLE_SLOTS), probe);
  };

  async *#asReifies(reifiers: Probe, { wanted }: Probe): AsyncIterable<Matches> {
    for await (const matches of this.#matchReifiers(reifiers)) {
      const columns = {
        ...matches.columns,
        subject: slotOf(matches, reifiers, 'id'),
        predicate: new Float64Array(matches.size).fill(this.#reifies),
        ...(wanted.includes('object') && { object: tripleTermsOf(this, matches, reifiers) }),
      };
      yield projectMatches({ ...matches, columns }, wanted);
    }
  }

  #partsOf(triples: Given): Probe['given'] {
    const { terms } = this;
    const idsOf = (triple: TermId): TermId[] => partsOf(terms.termOf(triple)).map((part) => terms.idOf(part));
    const parts = Array.from(typeof triples === 'number' ? [triples] : triples, idsOf);
    const at = (index: number): Given =>
      typeof triples === 'number' ? parts[0][index] : Float64Array.from(parts, (each) => each[index]);
    return { subject: at(0), predicate: at(1), object: at(2) };
  }

  /** The statements, without those that `#matchReifies` stands for. */
  async *#matchOtherTriples(probe: Probe): AsyncIterable<Matches> {
    const { source } = this;
    const { described, spelledOut } = await this.forms();
    const hidesParts = described && probe.reading === 'exported';
    if (!hidesParts && !spelledOut) return yield* source.match(probe);
    const whole = withWanted({ ...probe, firstOnly: false }, ...TRIPLE_SLOTS);
    const [reifies, parts] = [this.#reifies, hidesParts ? partPredicates(this.terms) : []];
    for await (const matches of source.match(whole)) {
      const [subjects, predicates, objects] = TRIPLE_SLOTS.map((slot) => slotOf(matches, whole, slot));
      const isPart = (index: number): boolean => parts.includes(predicates[index]);
      const descriptions = await readDescriptions(
        source,
        subjects.filter((_, index) => isPart(index)),
      );
      const hidden = new Set(Array.from(await exportedAsReifiers(source, [...descriptions.values()]), ({ id }) => id));
      const kept = rowsWhere(matches.size, (index) =>
        isPart(index) ? !hidden.has(subjects[index]) : predicates[index] !== reifies || !isTripleTermId(objects[index]),
      );
      if (kept.length > 0) yield projectMatches(matches, probe.wanted, kept);
    }
  }
}
