import type { Algebra, Condition } from '../../algebra/algebra.js';
import type { Equality } from '../analysis/equalities.js';
import { isSubset, type Names, overlaps } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { accessCost } from './access.js';
import { fanOut, selectivityOf } from './cardinality.js';
import { bind, type Domains } from './domains.js';
import type { Statistics } from './statistics.js';

export interface JoinStep {
  readonly input: Algebra;
  /** Binds one of the input's variables before the join, which would otherwise pair each row with all the input's. */
  readonly equality?: Equality | undefined;
  /** The estimate after the join, before the conditions. */
  readonly rows: number;
  /** Those that can first be decided after this step. */
  readonly conditions: readonly Condition[];
}

export interface PendingCondition {
  readonly condition: Condition;
  /** The variables that must be bound before it can be decided. */
  readonly awaits: Names;
  /** The inputs that must be joined first, because they may bind one of its variables that none is sure to. */
  readonly follows: readonly Algebra[];
}

export interface JoinProblem {
  readonly inputs: readonly Algebra[];
  readonly conditions: readonly PendingCondition[];
  /** For each input, the conditions by which it could be looked up. */
  readonly equalities: ReadonlyMap<Algebra, readonly Equality[]>;
  readonly bound: Domains;
  readonly rows: number;
  readonly probeCost: number;
  readonly statistics: Statistics;
}

/** The first steps of a join, with their estimated cost. */
export class PartialOrder {
  steps: JoinStep[] = [];
  remaining: Algebra[];
  cost = 0;
  #rows: number;
  #domains: Map<string, number>;
  #pending: readonly PendingCondition[];

  constructor(
    private readonly problem: JoinProblem,
    copied?: PartialOrder,
  ) {
    this.remaining = [...(copied?.remaining ?? problem.inputs)];
    this.#rows = copied ? copied.#rows : problem.rows;
    this.#domains = new Map(copied ? copied.#domains : problem.bound);
    this.#pending = copied ? copied.#pending : problem.conditions;
    if (!copied) return;
    this.steps = [...copied.steps];
    this.cost = copied.cost;
  }

  copy(): PartialOrder {
    return new PartialOrder(this.problem, this);
  }

  /** How many rows each row would become if the input came next. */
  fanOutOf(input: Algebra): number {
    return fanOut(input, this.#boundFor(this.#equalityFor(input)), this.problem.statistics);
  }

  /** The cost of the whole order so far, if the input came next. */
  costWith(input: Algebra): number {
    return this.#priced(input, this.#equalityFor(input)).cost;
  }

  add(input: Algebra): this {
    const equality = this.#equalityFor(input);
    const { rows, cost } = this.#priced(input, equality);
    const domains = this.#domains;
    bind(domains, input, rows, this.problem.statistics);
    this.remaining.splice(this.remaining.indexOf(input), 1);

    const conditions: Condition[] = [];
    this.#pending = this.#pending.filter(({ condition, awaits, follows }) => {
      if (condition === equality?.condition) return false;
      const isReady = isSubset(awaits, domains) && !follows.some((each) => this.remaining.includes(each));
      if (isReady) conditions.push(condition);
      return !isReady;
    });
    this.steps.push({ input, equality, rows, conditions });
    this.cost = cost;
    // An estimate below one row is mostly wrong, and would make whatever follows look free.
    this.#rows = rows === 0 ? 0 : Math.max(1, rows * selectivityOf(conditions, (name) => domains.get(name) ?? 0));
    return this;
  }

  #priced(input: Algebra, equality: Equality | undefined): { rows: number; cost: number } {
    const { probeCost, statistics } = this.problem;
    const bound = this.#boundFor(equality);
    const rows = Math.min(this.#rows * fanOut(input, bound, statistics), Number.MAX_VALUE);
    return { rows, cost: this.cost + accessCost(input, this.#rows, probeCost, statistics) + rows };
  }

  /** An input that shares a variable with the rows is better looked up by that, and filtered afterwards. */
  #equalityFor(input: Algebra): Equality | undefined {
    const equalities = this.problem.equalities.get(input);
    if (!equalities || overlaps(variablesOf(input).mentioned, this.#domains)) return undefined;
    return equalities.find(({ reads }) => isSubset(reads, this.#domains));
  }

  #boundFor(equality: Equality | undefined): Domains {
    if (!equality) return this.#domains;
    const { known, unknown } = equality;
    return new Map([[unknown, (known.kind === 'variable' && this.#domains.get(known.name)) || this.#rows]]);
  }
}
