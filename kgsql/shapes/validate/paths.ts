import { allFinished } from '../../../core/runtime/collections.js';
import type { Path } from '../model.js';
import type { DataGraph } from './data-graph.js';
import { identityPairs, type Nodes, PairSet, type Pairs, valuesByRow } from './pairs.js';

/** The different values that the path reaches from each node. */
export function valuesAlong(data: DataGraph, path: Path, nodes: Nodes, isInverse = false): Promise<Pairs> {
  if (path.kind === 'predicate') return data.values(nodes, path.predicate, isInverse);
  if (path.kind === 'inverse') return valuesAlong(data, path.path, nodes, !isInverse);
  return advance(data, path, identityPairs(nodes), isInverse);
}

/** The nodes from which the path reaches any of the given ones. */
export async function originsAlong(data: DataGraph, path: Path, nodes: Nodes): Promise<Nodes> {
  return (await advance(data, path, { rows: nodes.map(() => 0), values: nodes }, true)).values;
}

/** Moves each value along the path, keeping its row. */
async function advance(data: DataGraph, path: Path, from: Pairs, isInverse: boolean): Promise<Pairs> {
  const { scratch } = data;
  switch (path.kind) {
    case 'predicate': {
      const nodes = [...new Set(from.values)];
      const found = await data.values(nodes, path.predicate, isInverse);
      const next = await valuesByRow({ rows: found.rows.map((row) => nodes[row]), values: found.values }, scratch);
      const reached = new PairSet(scratch);
      for (const [index, row] of from.rows.entries()) {
        for (const value of next.get(from.values[index]) ?? []) reached.add(row, value);
        if (scratch.shouldPause()) await scratch.pause();
      }
      return reached;
    }
    case 'inverse':
      return advance(data, path.path, from, !isInverse);
    case 'sequence': {
      let pairs = from;
      for (const step of isInverse ? path.paths.toReversed() : path.paths)
        pairs = await advance(data, step, pairs, isInverse);
      return pairs;
    }
    case 'alternative': {
      const reached = new PairSet(scratch);
      const branches = await allFinished(path.paths.map((branch) => advance(data, branch, from, isInverse)));
      for (const pairs of branches) await reached.addAll(pairs);
      return reached;
    }
    case 'zeroOrOne':
    case 'zeroOrMore':
    case 'oneOrMore': {
      const reached = new PairSet(scratch);
      if (path.kind !== 'oneOrMore') await reached.addAll(from);
      let frontier = from;
      do {
        const size = reached.rows.length;
        await reached.addAll(await advance(data, path.path, frontier, isInverse));
        frontier = reached.since(size);
      } while (path.kind !== 'zeroOrOne' && frontier.rows.length > 0);
      return reached;
    }
  }
}
