import type { Budget } from '../../../core/runtime/budget.js';
import type { Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import type { Algebra, Operand, Pattern } from '../../algebra/algebra.js';
import { visitAll } from '../../algebra/traverse.js';
import { isPlainGraph } from './plain-graph.js';
import { ReifierView } from './reifier-view.js';

export function withReifiers(graph: GraphReader, budget: Budget): ReifierView {
  return new ReifierView(graph, budget, () => isPlainGraph(graph));
}

/**
 * The graph with the view of its reifiers, or the graph itself where that gives the same answer, so that the query
 * keeps the store's fast paths. It asks the store nothing unless a pattern could match `rdf:reifies`.
 */
export async function withReifiersFor(where: Algebra, graph: GraphReader, budget: Budget): Promise<Source> {
  const { triples, reifiers } = patternsOfRdf(where);
  if (triples === 0 && reifiers.size === 0) return graph;
  const view = withReifiers(graph, budget);
  if (triples > 0 && !(await view.isPlain())) return view;
  if (reifiers.size === 0) return graph;
  // A store matches a reifier as the id of any statement. That is right if it is referred to, and if none is stored otherwise.
  if ([...reifiers.values()].includes(false)) return view;
  const { described, spelledOut } = await view.forms();
  return described || spelledOut ? view : graph;
}

/** Counts the patterns of RDF triples, and tells of each pattern of a reifier whether another one refers to that. */
function patternsOfRdf(where: Algebra): { triples: number; reifiers: Map<Pattern, boolean> } {
  let triples = 0;
  const reifiers = new Map<Pattern, boolean>();
  visitAll(where, (node) => {
    if (node.kind === 'join') {
      for (const input of node.inputs) {
        if (input.kind === 'pattern' && input.reading === 'reifiers')
          reifiers.set(
            input,
            node.inputs.some((other) => refersTo(other, input.id)),
          );
      }
    }
    if (node.kind !== 'pattern') return;
    if (node.reading === 'withReifies' || node.reading === 'exported') triples++;
    if (node.reading === 'reifiers' && !reifiers.has(node)) reifiers.set(node, false);
  });
  return { triples, reifiers };
}

function refersTo(node: Algebra, id: Operand | undefined): boolean {
  const isId = (operand: Operand): boolean =>
    operand.kind === 'variable'
      ? id?.kind === 'variable' && id.name === operand.name
      : id?.kind === 'constant' && id.term === operand.term;
  return node.kind === 'pattern' && (isId(node.subject) || isId(node.object));
}
