import type { Term } from '../../core/terms/term.js';
import { type TermId, UNBOUND } from '../../core/terms/term-id.js';
import type { ConstantPattern, GraphScope } from '../../storage/source.js';
import type { Pattern } from '../algebra/algebra.js';
import { constantsOf } from '../plan/cost/statistics.js';
import type { Register } from '../plan/operators/registers.js';
import type { Bindings } from '../plan/parameters.js';
import type { BoundPlan } from '../plan/planner.js';
import type { Context } from './context.js';
import type { Monitor } from './joins/monitor.js';

/** What a request supplies that its plan leaves open: the terms, their ids in this snapshot, and the dataset. */
export class Environment {
  constructor(
    readonly context: Context,
    private readonly bound: BoundPlan,
    /** What patterns see unless they name their graph. */
    private readonly activeGraphs: GraphScope,
    readonly namedGraphs: GraphScope,
    /** Absent if the plan is not to be reconsidered. */
    readonly monitor?: Monitor,
  ) {}

  get bindings(): Bindings {
    return this.bound.bindings;
  }

  /** The environment inside GRAPH, with a child budget that can be released when that graph is done. */
  inGraph(graph: TermId): Environment {
    const scope: GraphScope = { kind: 'listed', graphs: [graph] };
    return new Environment(this.context.child(), this.bound, scope, this.namedGraphs, this.monitor);
  }

  /** The id of a term of the plan, which may be a placeholder. */
  idOf(term: Term | undefined): TermId {
    return term === undefined ? UNBOUND : this.context.source.terms.idOf(this.bindings.resolve(term));
  }

  constantsOf(pattern: Pattern): ConstantPattern {
    return constantsOf(pattern, this.bindings, this.context.source.terms);
  }

  graphsOf(pattern: Pattern): GraphScope {
    return pattern.graph ? this.namedGraphs : this.activeGraphs;
  }

  /** A variable that no operator binds gets a register that has a column in no batch. */
  registerOf(name: string): Register {
    const { registers } = this.bound.plan;
    return registers.get(name) ?? registers.size;
  }
}
