import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate, Source } from '../../../storage/source.js';
import type { Pattern } from '../../algebra/algebra.js';
import type { Bindings } from '../parameters.js';
import { asTallied } from './tallies.js';

/** The `probeCost` of a source that states none. */
export const USUAL_PROBE_COST = 6;
/** For the patterns that planning itself makes up, which match everything. */
const GUESS: Estimate = { statements: 1e6, distinct: { subject: 1e5, predicate: 100, object: 1e5 } };
/** Two counts are near each other if the larger is at most so many times the smaller, and a few more. */
const NEAR_FACTOR = 2;
const NEAR_MARGIN = 4;

/** What a running plan has found: with these slots given, each row had at least so many matches in the pattern. */
export interface Observation {
  readonly pattern: Pattern;
  /** In the order of `SLOTS`. */
  readonly given: readonly Slot[];
  readonly fanOut: number;
}

/** The source's estimates for all the patterns of a query, fetched in one call so that planning need not wait. */
export class Statistics {
  #byPattern: ReadonlyMap<Pattern, Estimate> | undefined;
  #numbers: ReadonlyMap<Pattern, number> | undefined;

  constructor(
    private readonly patterns: readonly Pattern[],
    private readonly estimates: readonly Estimate[],
    private readonly observations: readonly Observation[] = [],
  ) {}

  static async gather(patterns: readonly Pattern[], bindings: Bindings, source: Source): Promise<Statistics> {
    const constants = patterns.map((pattern) => constantsOf(pattern, bindings, source.terms));
    return new Statistics(patterns, patterns.length === 0 ? [] : await source.estimate(constants));
  }

  of(pattern: Pattern): Estimate {
    this.#byPattern ??= new Map(this.patterns.map((each, index) => [each, asTallied(each, this.estimates[index])]));
    return this.#byPattern.get(pattern) ?? GUESS;
  }

  /** The pattern's place among the query's, or -1 for one that planning made up. */
  numberOf(pattern: Pattern): number {
    this.#numbers ??= new Map(this.patterns.map((each, index) => [each, index]));
    return this.#numbers.get(pattern) ?? -1;
  }

  correctedBy(observations: readonly Observation[]): Statistics {
    return new Statistics(this.patterns, this.estimates, observations);
  }

  /** The most matches for a row that have been observed with just those slots given, or 0. */
  observedFanOut(pattern: Pattern, given: readonly Slot[]): number {
    let most = 0;
    for (const seen of this.observations)
      if (seen.pattern === pattern && String(seen.given) === String(given)) most = Math.max(most, seen.fanOut);
    return most;
  }

  /** `other` is of the same patterns. */
  equals(other: Statistics): boolean {
    return this.#everyCount(other, (a, b) => a === b);
  }

  /** Whether a plan that was made for the one suits the other. */
  isNear(other: Statistics): boolean {
    return this.#everyCount(other, areNear);
  }

  #everyCount(other: Statistics, test: (ours: number, theirs: number) => boolean): boolean {
    return this.estimates.every(({ statements, distinct }, index) => {
      const theirs = other.estimates[index];
      return (
        test(statements, theirs.statements) &&
        test(distinct.subject, theirs.distinct.subject) &&
        test(distinct.predicate, theirs.distinct.predicate) &&
        test(distinct.object, theirs.distinct.object)
      );
    });
  }
}

/** Zero is near nothing else: after a pattern without matches every join looks free, so their order is arbitrary. */
function areNear(a: number, b: number): boolean {
  return a === 0 || b === 0 ? a === b : Math.max(a, b) <= Math.min(a, b) * NEAR_FACTOR + NEAR_MARGIN;
}

/** The ids of the pattern's terms, in one request. */
export function constantsOf(pattern: Pattern, bindings: Bindings, terms: TermTable): ConstantPattern {
  const constants: Partial<Record<Slot, TermId>> = {};
  for (const slot of SLOTS) {
    const operand = pattern[slot];
    if (operand?.kind === 'constant') constants[slot] = terms.idOf(bindings.resolve(operand.term));
  }
  return constants;
}
