import type { GraphScope, Roles } from '../../../storage/source.js';
import type { Algebra, HasType } from '../../algebra/algebra.js';
import type { Register } from '../../evaluate/batch.js';
import type { Context } from '../../evaluate/context.js';
import { LeadingNames, type Names, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { Statistics } from '../cost/statistics.js';
import type { Pipeline, RowProperties } from './pipeline.js';

/** What the rest of the plan asks of a node's rows. */
export interface RequiredProperties {
  /** The variables that it reads. Others may be dropped. */
  readonly needed: Names;
  /** If not, a row may come any number of times, as long as it comes. */
  readonly repeatsMatter: boolean;
  /** It stops pulling once it has made this many rows of its own, so a plan that starts quickly is best. */
  readonly limit: number;
  /** The one node, if any, of which it takes no more than exactly the first `limit` rows. */
  readonly limited?: Algebra | undefined;
}

export const NO_LIMIT = Number.POSITIVE_INFINITY;

/** What the parts of the planner share while they plan one query. */
export interface Planning {
  readonly context: Context;
  readonly registers: Registers;
  readonly statistics: Statistics;
  readonly rolesOf: (node: HasType) => Roles;
  /** What patterns see outside GRAPH, and inside. */
  readonly activeGraphs: GraphScope;
  readonly namedGraphs: GraphScope;
  readonly isExplained: boolean;
  /** Parts that must run even if no row reaches them, as they can fail. There is no such list inside EXISTS. */
  readonly obligations: (() => Promise<unknown>)[] | undefined;
  /** Extends the pipeline so that its rows are joined with the node's. */
  plan(node: Algebra, input: Pipeline, required: RequiredProperties): Pipeline;
}

export class Registers {
  readonly #byName = new Map<string, Register>();
  #hiddenNames = 0;
  #ofSharedLists: Map<readonly string[], Register[]> | undefined;

  of(name: string): Register {
    let register = this.#byName.get(name);
    if (register === undefined) {
      register = this.#byName.size;
      this.#byName.set(name, register);
    }
    return register;
  }

  ofAll(names: Iterable<string>): Register[] {
    if (names instanceof LeadingNames) return this.#ofLeading(names);
    const registers: Register[] = [];
    for (const name of names) registers.push(this.of(name));
    return registers;
  }

  /** Step after step asks for much the same long list, whose names are looked up once. */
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
}

export function alsoNeeding(required: RequiredProperties, ...names: readonly Iterable<string>[]): RequiredProperties {
  return { ...required, needed: unionOf(required.needed, ...names) };
}

/** The properties once it is joined with the node. */
export function joinedWith(properties: RowProperties, node: Algebra, rows: number): Partial<RowProperties> {
  const { certain, possible } = variablesOf(node);
  return { certain: unionOf(properties.certain, certain), possible: unionOf(properties.possible, possible), rows };
}

/** A place for the queries that an operator sends, if the plan is to be explained. */
export function queryLog(planning: Planning): { queries?: Set<string>; trace?: (query: string) => void } {
  if (!planning.isExplained) return {};
  const queries = new Set<string>();
  return { queries, trace: (query) => void (queries.size < 20 && queries.add(query)) };
}
