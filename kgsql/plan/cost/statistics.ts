import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate, Source } from '../../../storage/source.js';
import type { Algebra, Pattern } from '../../algebra/algebra.js';
import { visitAll } from '../../algebra/traverse.js';

const USUAL_PROBE_COST = 6;
/** For the patterns that planning itself makes up, which match everything. */
const GUESS: Estimate = { statements: 1e6, distinct: { subject: 1e5, predicate: 100, object: 1e5 } };

/** The source's estimates for all the patterns of a query, fetched in one call so that planning need not wait. */
export class Statistics {
  private constructor(
    private readonly estimates: ReadonlyMap<Pattern, Estimate>,
    readonly probeCost: number,
  ) {}

  static async gather(root: Algebra, source: Source): Promise<Statistics> {
    const patterns: Pattern[] = [];
    visitAll(root, (node) => {
      if (node.kind === 'pattern') patterns.push(node);
    });
    const constants = patterns.map((node) => constantsOf(node, source));
    const estimates = patterns.length === 0 ? [] : await source.estimate(constants);
    return new Statistics(
      new Map(patterns.map((node, index) => [node, estimates[index]])),
      source.probeCost ?? USUAL_PROBE_COST,
    );
  }

  of(pattern: Pattern): Estimate {
    return this.estimates.get(pattern) ?? GUESS;
  }
}

export function constantsOf(pattern: Pattern, source: Source): ConstantPattern {
  const constants: Partial<Record<Slot, TermId>> = {};
  for (const slot of SLOTS) {
    const operand = pattern[slot];
    if (operand?.kind === 'constant') constants[slot] = source.terms.idOf(operand.term);
  }
  return constants;
}
