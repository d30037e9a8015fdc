import type { Budget } from '../../../core/runtime/budget.js';
import type { Algebra } from '../../algebra/algebra.js';
import type { Dialect } from '../../dialect.js';
import { LeadingNames, type Names, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { type Domains, domainAlong } from '../cost/domains.js';
import type { Statistics } from '../cost/statistics.js';
import type { HashJoinOperator } from '../operators/operators.js';
import type { Register } from '../operators/registers.js';
import type { PipelineBuilder, RowProperties } from './pipeline.js';

/** What the caller wants of a query's rows. */
export interface Goal {
  readonly variables: readonly string[];
  /** If not, the caller only asks which rows there are, not how often. */
  readonly repeatsMatter: boolean;
  /** The caller expects to stop after this many rows. */
  readonly limit: number;
  /** The variables that the caller's own rows bind. The query then starts from those rows. */
  readonly given?: readonly string[] | undefined;
}

/** All that a plan assumes about the request and the source that it runs on. It is part of the plan's key in the cache. */
export interface Target {
  readonly dialect: Dialect;
  /** The source has `solve`. */
  readonly canSolve: boolean;
  /** The source has `tally`. */
  readonly canTally: boolean;
  readonly probeCost: number;
  readonly maxMemory: number;
}

/** What the operators after a node ask of its rows. */
export interface RequiredProperties {
  /** The variables that later operators read. Others may be dropped. */
  readonly needed: Names;
  /** If not, as under DISTINCT, a row may be repeated more or less often than it should be, but at least once. */
  readonly repeatsMatter: boolean;
  /** A LIMIT above will stop the query after about this many rows, so a plan that starts quickly is best. */
  readonly limit: number;
  /** The node, if any, that lies directly under that LIMIT, and so may itself stop after `limit` rows. */
  readonly limited?: Algebra | undefined;
}

export const NO_LIMIT = Number.POSITIVE_INFINITY;

/** What the parts of the planner share while they plan one query. */
export interface Planning {
  readonly target: Target;
  readonly statistics: Statistics;
  readonly budget: Budget;
  readonly registers: Registers;
  /** Collects those of the current `Subplan`. Absent inside EXISTS, where a failure only concerns its own row. */
  readonly eagerJoins: HashJoinOperator[] | undefined;
  /** The subqueries that stand for a join which the query has more than once. */
  readonly occurrences: Map<Algebra, Occurrence>;
  /** Collects that of the `Plan`. */
  readonly patternOrder: number[];
  /** Extends the pipeline so that its rows are joined with the node's. */
  plan(node: Algebra, input: PipelineBuilder, required: RequiredProperties): PipelineBuilder;
}

/** Patterns that several joins of a query have in common. */
export interface CommonJoin {
  /** As it is written in its first occurrence. */
  readonly node: Algebra;
  /** The variables that some occurrence reads. */
  readonly needed: Set<string>;
}

export interface Occurrence {
  readonly common: CommonJoin;
  /** This occurrence's variable for each of the common join's. */
  readonly names: ReadonlyMap<string, string>;
}

/** Numbers the variables of a plan as it meets them. */
export class Registers {
  readonly byName = new Map<string, Register>();
  #hiddenNames = 0;
  #sorts = 0;
  #ofSharedLists: Map<readonly string[], Register[]> | undefined;

  of(name: string): Register {
    let register = this.byName.get(name);
    if (register === undefined) {
      register = this.byName.size;
      this.byName.set(name, register);
    }
    return register;
  }

  ofAll(names: Iterable<string>): Register[] {
    if (names instanceof LeadingNames) return this.#ofLeading(names);
    const registers: Register[] = [];
    for (const name of names) registers.push(this.of(name));
    return registers;
  }

  /** The steps of a long join ask for prefixes of one list, so each of its names is looked up only once. */
  #ofLeading({ list, size }: LeadingNames): Register[] {
    this.#ofSharedLists ??= new Map();
    const registers = this.#ofSharedLists.get(list) ?? [];
    this.#ofSharedLists.set(list, registers);
    while (registers.length < size) registers.push(this.of(list[registers.length]));
    return registers.slice(0, size);
  }

  /** A variable that nothing else uses. */
  hiddenName(purpose: string): string {
    return `#${purpose}.${++this.#hiddenNames}`;
  }

  newSortId(): number {
    return this.#sorts++;
  }
}

export function alsoNeeding(required: RequiredProperties, ...names: readonly Iterable<string>[]): RequiredProperties {
  return { ...required, needed: unionOf(required.needed, ...names) };
}

/** What is known of rows once they are joined with the node. */
export function joinedWith(properties: RowProperties, node: Algebra, rows: number): Partial<RowProperties> {
  const { certain, possible } = variablesOf(node);
  return {
    certain: unionOf(properties.certain, certain),
    possible: unionOf(properties.possible, possible),
    lineage: { node, earlier: properties.lineage },
    rows,
  };
}

/** The domains of those of the variables that all the rows bind. */
export function domainsOf(names: Names, { certain, lineage, rows }: RowProperties, { statistics }: Planning): Domains {
  const domains = new Map<string, number>();
  for (const name of names) if (certain.has(name)) domains.set(name, domainAlong(name, lineage, rows, statistics));
  return domains;
}
