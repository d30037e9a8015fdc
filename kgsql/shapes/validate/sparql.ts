import { rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { append, unique } from '../../../core/runtime/collections.js';
import { badInput } from '../../../core/runtime/errors.js';
import { serialize } from '../../../core/terms/serialize.js';
import { isIri, type Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, UNBOUND } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import type { Algebra, Values } from '../../algebra/algebra.js';
import { join, project } from '../../algebra/build.js';
import { mapInputs, visitAll } from '../../algebra/traverse.js';
import { Context } from '../../evaluate/context.js';
import { planQuery } from '../../evaluate/execution.js';
import { Planner } from '../../plan/planner.js';
import { FilteredIndex } from '../../views/indexes/filtered.js';
import { isPlainGraph } from '../../views/reifiers/plain-graph.js';
import { ReifierView } from '../../views/reifiers/reifier-view.js';
import type { SparqlConstraint } from '../model.js';
import { SHAPES_GRAPH, TRUE } from '../vocabulary.js';
import type { Fault } from './failure.js';
import type { Nodes, Pairs } from './pairs.js';

const BYTES_PER_SOLUTION = 300;

/** A cached plan holds for any source, so all stores can share them. */
const planner = new Planner();

/** Runs SPARQL constraints, with one query for a whole batch of focus nodes. */
export class SparqlRunner {
  #context: Context | undefined;

  constructor(
    private readonly graph: GraphReader,
    private readonly budget: Budget,
  ) {}

  faultsOf(constraint: SparqlConstraint, focus: Nodes, pairs: Pairs): Promise<Fault[]> {
    return constraint.form === 'ask' ? this.#ask(constraint, focus, pairs) : this.#select(constraint, focus);
  }

  async #ask({ where }: SparqlConstraint, focus: Nodes, { rows, values }: Pairs): Promise<Fault[]> {
    const bindings = rows.map((row, index) => [focus[row], values[index]]);
    const passed = new Set<string>();
    for await (const ids of this.#solve(where, ['this', 'value'], bindings, [])) passed.add(ids.join());
    return rows.flatMap((row, index) => (passed.has(bindings[index].join()) ? [] : { row, value: values[index] }));
  }

  async #select({ where, variables, source, component }: SparqlConstraint, focus: Nodes): Promise<Fault[]> {
    const { terms } = this.graph;
    const rowsOf = new Map<number, number[]>();
    for (const [row, node] of focus.entries()) append(rowsOf, node, row);
    const bindings = Array.from(rowsOf.keys(), (node) => [node]);
    const faults: Fault[] = [];
    for await (const [node, ...ids] of this.#solve(where, ['this'], bindings, variables)) {
      this.budget.reserve(BYTES_PER_SOLUTION);
      const solution = new Map<string, Term>();
      for (const [index, id] of ids.entries()) if (id !== UNBOUND) solution.set(variables[index], terms.termOf(id));
      if (solution.get('failure') === TRUE) {
        const place = `${serialize(source ?? component)} on ${serialize(terms.termOf(node))}`;
        throw badInput(`Validation has no answer, as the SPARQL constraint ${place} reports a failure.`);
      }
      const path = solution.get('path');
      const predicate = path && isIri(path) ? terms.idOf(path) : undefined;
      const value = ids[variables.indexOf('value')] || undefined;
      for (const row of rowsOf.get(node) ?? []) faults.push({ row, value, predicate, solution });
    }
    return faults;
  }

  /** For each solution under each of the bindings, the ids of the pre-bound variables and then of the wanted ones. */
  async *#solve(
    where: Algebra,
    names: readonly string[],
    bindings: readonly Nodes[],
    wanted: readonly string[],
  ): AsyncIterable<Nodes> {
    const { graph, budget } = this;
    this.#context ??= new Context(dataSource(graph, budget), budget, 'sparql', undefined, planner);
    const size = mixesBindings(where) ? 1 : BATCH_SIZE;
    for (let start = 0; start < bindings.length; start += size) {
      const rows = bindings.slice(start, start + size).map((ids) => ids.map((id) => graph.terms.termOf(id)));
      const bound = preBound(where, { kind: 'values', variables: names, rows });
      const plan = await planQuery(bound, [...names, ...wanted], this.#context, { ignoresRepeats: names.length > 1 });
      for await (const { size: count, columns } of plan.run()) {
        for (let row = 0; row < count; row++) yield columns.map((column) => column[row]);
      }
    }
  }
}

/** The default graph of a constraint is all of the data, and named graphs can be asked for by name too. */
function dataSource(graph: GraphReader, budget: Budget): Source {
  const shapesGraph = graph.terms.idOf(SHAPES_GRAPH);
  const index = new FilteredIndex(
    graph,
    {
      slots: ['graph'],
      keep: async ({ graph: graphs = new Float64Array() }) =>
        rowsWhere(graphs.length, (row) => graphs[row] !== shapesGraph),
    },
    budget,
  );
  const data: Source = {
    terms: graph.terms,
    ...(graph.probeCost !== undefined && { probeCost: graph.probeCost }),
    match(probe) {
      const isDefault = probe.graphs.kind === 'listed' && probe.graphs.graphs.includes(DEFAULT_GRAPH);
      return index.match(isDefault ? { ...probe, graphs: ALL_GRAPHS } : probe);
    },
    estimate: (patterns) => graph.estimate(patterns),
    rolesOf: (ids) => graph.rolesOf(ids),
    namedGraphs: () => index.namedGraphs(),
  };
  // Shapes are about statements, so a constraint sees `rdf:reifies` only where it asks for reifiers.
  const view = new ReifierView(data, budget, () => isPlainGraph(graph));
  return { ...data, match: (probe) => (probe.reading === 'exported' ? data : view).match(probe) };
}

/** Whether the solutions of one binding would change those of another, as under LIMIT or an aggregate of all rows. */
function mixesBindings(where: Algebra): boolean {
  let mixes = false;
  visitAll(where, (node) => {
    mixes ||= node.kind === 'slice' || (node.kind === 'group' && node.keys.length === 0);
  });
  return mixes;
}

/**
 * Pre-binds as the standard does, by joining each basic pattern with a table. Every operator then keeps the table's
 * variables, so a table of many rows gives the solutions of each. An EXISTS has the values from the row that it tests.
 */
function preBound(node: Algebra, table: Values): Algebra {
  if (isBasic(node)) return join([table, node]);
  const bind = (input: Algebra): Algebra => preBound(input, table);
  switch (node.kind) {
    case 'join':
      return join(node.inputs.map((input) => (isBasic(input) ? input : bind(input))));
    case 'leftJoin':
      return { ...node, left: bind(node.left), right: isBasic(node.right) ? node.right : bind(node.right) };
    case 'group':
      return node.keys.length === 0
        ? join([table, { ...node, input: bind(node.input) }])
        : { ...node, input: bind(node.input), keys: unique([...node.keys, ...table.variables]) };
    case 'project':
      return project(bind(node.input), unique([...node.variables, ...table.variables]));
    case 'distinct':
      return { ...node, input: bind(node.input) as typeof node.input };
    default:
      return 'input' in node ? { ...node, input: bind(node.input) } : mapInputs(node, bind);
  }
}

function isBasic(node: Algebra): boolean {
  if (node.kind === 'join') return node.inputs.every(isBasic);
  return node.kind === 'pattern' || node.kind === 'hasType' || node.kind === 'repeat' || node.kind === 'values';
}
