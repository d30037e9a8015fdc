import { rowSet } from '../../../core/columns/row-set.js';
import { allFinished, append, unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Target } from '../model.js';
import { type Hierarchy, nodesOfTypes } from './classes.js';
import type { DataGraph } from './data-graph.js';
import type { Nodes } from './pairs.js';

/** Each node of the targets once, in batches. */
export async function* focusNodes(
  data: DataGraph,
  hierarchy: Hierarchy,
  targets: readonly Target[],
): AsyncIterable<Nodes> {
  const seen = rowSet(1, data.budget);
  let batch: TermId[] = [];
  try {
    for (const target of targets) {
      for await (const nodes of nodesOf(data, hierarchy, target)) {
        for (const row of seen.addNew([nodes], nodes.length)) batch.push(nodes[row]);
        if (batch.length < BATCH_SIZE / 2) continue;
        yield batch;
        batch = [];
      }
    }
    if (batch.length > 0) yield batch;
  } finally {
    seen.release();
  }
}

function nodesOf(data: DataGraph, hierarchy: Hierarchy, target: Target): AsyncIterable<Column> | Column[] {
  const { terms } = data;
  if (target.kind === 'node') return [Float64Array.of(terms.idOf(target.node))];
  if (target.kind === 'class')
    return nodesOfTypes(
      data,
      Array.from(hierarchy.get(target.class) ?? [], (type) => terms.idOf(type)),
    );
  return data.scan({ predicate: [terms.idOf(target.predicate)] }, target.kind === 'subjectsOf' ? 'subject' : 'object');
}

export interface Candidates {
  readonly targets: readonly Target[];
  readonly nodes: Nodes;
}

/** For each entry, those of its nodes that are in one of its targets. */
export async function keepFocusNodes(
  data: DataGraph,
  hierarchy: Hierarchy,
  entries: readonly Candidates[],
): Promise<Nodes[]> {
  const byClass = entries.filter(({ targets }) => targets.some(({ kind }) => kind === 'class'));
  const types = await typesOf(data, unique(byClass.flatMap(({ nodes }) => nodes)));

  const testFor = async (target: Target, nodes: Nodes): Promise<(node: TermId) => boolean> => {
    if (target.kind === 'class') {
      const subclasses = hierarchy.get(target.class);
      return (node) => types.get(node)?.some((type) => subclasses?.has(type)) ?? false;
    }
    if (target.kind === 'node') {
      const id = data.terms.idOf(target.node);
      return (node) => node === id;
    }
    const { rows } = await data.values(nodes, target.predicate, target.kind === 'objectsOf');
    const found = new Set(rows.map((row) => nodes[row]));
    return (node) => found.has(node);
  };
  return allFinished(
    entries.map(async ({ targets, nodes }) => {
      const tests = await allFinished(targets.map((target) => testFor(target, nodes)));
      return nodes.filter((node) => tests.some((test) => test(node)));
    }),
  );
}

async function typesOf(data: DataGraph, nodes: Nodes): Promise<Map<TermId, Term[]>> {
  const types = new Map<TermId, Term[]>();
  for (const { rows, values } of await allFinished([data.values(nodes, RDF.type), data.predicates(nodes)])) {
    for (const [index, row] of rows.entries()) append(types, nodes[row], data.terms.termOf(values[index]));
  }
  return types;
}
