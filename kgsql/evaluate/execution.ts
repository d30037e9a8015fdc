import type { Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import type { Algebra } from '../algebra/algebra.js';
import type { RowBatch } from '../api.js';
import type { BoundPlan } from '../plan/planner.js';
import { type Execution, withRestarts } from './attempts.js';
import { type Batch, batchOf, columnsOf, type Operator, only, type Register, unitBatch } from './batch.js';
import type { Context } from './context.js';
import { Environment } from './environment.js';
import { explain, type PipelineProfile } from './explain.js';
import { instantiate } from './instantiate.js';
import type { Monitor } from './joins/monitor.js';

export interface ExecutionOptions {
  /** The graphs that make up the default graph, in place of the dialect's. */
  readonly defaultGraphs?: readonly Term[] | undefined;
  readonly namedGraphs?: readonly Term[] | undefined;
  /** The caller only asks which rows there are, not how often. */
  readonly ignoresRepeats?: boolean | undefined;
  /** The caller expects to stop after this many rows. */
  readonly limit?: number | undefined;
  readonly explain?: boolean | undefined;
  /** At most a batch of rows to start from. They bind all their variables, which count as constants, as in EXISTS. */
  readonly given?: (RowBatch & { readonly variables: readonly string[] }) | undefined;
}

/** Finds or makes a plan for the given variables of `where`, and instantiates it on the context's source. */
export async function planQuery(
  where: Algebra,
  variables: readonly string[],
  outer: Context,
  options: ExecutionOptions,
): Promise<Execution> {
  const context = outer.child();
  const { planner, source, budget, dialect } = context;
  const { given, limit = Number.POSITIVE_INFINITY } = options;
  const goal = { variables, repeatsMatter: !options.ignoresRepeats, limit, given: given?.variables };
  const bound = await planner.plan({ where, goal, dialect, isExplained: options.explain ?? false }, source, budget);
  if (budget.shouldPause()) await budget.pause();
  return withRestarts(bound, limit, (attempt, monitor) => executionOf(attempt, context, options, monitor));
}

function executionOf(bound: BoundPlan, context: Context, options: ExecutionOptions, monitor?: Monitor): Execution {
  const { plan } = bound;
  const { given } = options;
  const environment = new Environment(
    context,
    bound,
    defaultScope(context, options.defaultGraphs),
    options.namedGraphs ? listed(options.namedGraphs, context) : { kind: 'named' },
    monitor,
  );
  const profile: PipelineProfile | undefined = options.explain ? [] : undefined;
  const root = instantiate(plan, environment, profile);
  const first = (): Batch =>
    given
      ? batchOf(
          given.size,
          given.variables.map((name) => environment.registerOf(name)),
          given.columns,
        )
      : unitBatch();
  return {
    canFail: plan.canFail,
    run: () => rowsOf(root, first(), plan.output, context),
    explain: () => profile && explain(profile, bound),
  };
}

async function* rowsOf(
  root: Operator,
  first: Batch,
  output: readonly Register[],
  { budget }: Context,
): AsyncIterable<RowBatch> {
  try {
    if (budget.shouldPause()) await budget.pause();
    for await (const batch of root(only(first))) yield { size: batch.size, columns: columnsOf(batch, output) };
  } finally {
    budget.releaseAll();
  }
}

/** What patterns outside GRAPH see. */
export function defaultScope(context: Context, graphs: readonly Term[] | undefined): GraphScope {
  if (graphs) return listed(graphs, context);
  return context.dialect === 'kgsql' ? ALL_GRAPHS : { kind: 'listed', graphs: [DEFAULT_GRAPH] };
}

function listed(graphs: readonly Term[], { source }: Context): GraphScope {
  return { kind: 'listed', graphs: [...new Set(graphs)].map((graph) => source.terms.idOf(graph)) };
}
