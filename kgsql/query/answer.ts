import type { Algebra } from '../algebra/algebra.js';
import { pattern, union, variable } from '../algebra/build.js';
import type { Query } from '../algebra/command.js';
import type { Answer, CommandOptions } from '../api.js';
import type { Dialect } from '../dialect.js';
import type { Execution } from '../evaluate/attempts.js';
import type { Context } from '../evaluate/context.js';
import { defaultScope, planQuery } from '../evaluate/execution.js';
import { namesOf } from '../plan/analysis/variables.js';
import { makesNewNodes, variablesOfTemplate } from '../update/template.js';
import { construct } from './construct.js';
import { describe } from './describe.js';

/** Plans a query, and gives its answer in the form that the query asks for. */
export async function answer(query: Query, context: Context, options: CommandOptions): Promise<Answer> {
  const dataset = options.dataset ?? query.dataset;
  const planFor = (variables: readonly string[], ignoresRepeats: boolean, limit?: number): Promise<Execution> =>
    planQuery(query.where, variables, context, { ...dataset, ignoresRepeats, limit, explain: options.explain });

  switch (query.kind) {
    case 'select': {
      const { variables } = query;
      const plan = await planFor(variables, false);
      return { kind: 'rows', variables, batches: plan.run(), terms: context.source.terms, plan: plan.explain };
    }
    case 'ask': {
      const plan = await planFor([], true, 1);
      return { kind: 'boolean', value: await hasRows(plan), plan: plan.explain };
    }
    case 'construct': {
      const variables = variablesOfTemplate(query.template);
      const plan = await planFor(variables, !makesNewNodes(query.template));
      return {
        kind: 'statements',
        batches: construct(query.template, variables, plan.run(), context),
        plan: plan.explain,
      };
    }
    case 'describe': {
      const plan = await planFor([...namesOf(query.resources)], true);
      const graphs = defaultScope(context, dataset?.defaultGraphs);
      return {
        kind: 'statements',
        batches: describe(query.resources, plan.run(), graphs, context),
        plan: plan.explain,
      };
    }
  }
}

/** All that a query matches. In SPARQL, DESCRIBE matches the triples of its resources too. */
export function patternsOf(query: Query, dialect: Dialect | undefined): Algebra {
  if (query.kind !== 'describe' || dialect !== 'sparql') return query.where;
  return union([query.where, { ...pattern(variable('s'), variable('p'), variable('o')), reading: 'exported' }]);
}

async function hasRows(plan: Execution): Promise<boolean> {
  let found = false;
  for await (const _ of plan.run()) {
    found = true;
    if (!plan.canFail) break;
  }
  return found;
}
