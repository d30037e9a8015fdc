import { LRUCache } from 'lru-cache';
import type { Budget } from '../../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../../core/runtime/memory.js';
import type { Probe } from '../../../source.js';
import { type StatementTrees, treeOf } from '../version.js';
import { Adjacency, type End } from './adjacency.js';

const MAX_STATEMENTS = scaledToMemory(6_000_000);
/** A probe of a tree takes as long as reading this many statements into an adjacency. */
const STATEMENTS_PER_PROBE = 16;
/** For fewer rows, probing the tree is quicker than finding and validating an adjacency. */
const MIN_ROWS = 16;
const MAX_LISTED_GRAPHS = 16;

interface Entry {
  /** From `Tree.versionOf`: the entry is valid while this stays the same. */
  readonly stamp: string;
  adjacency?: Adjacency;
  /** Rows sought in the tree since the predicate's statements last changed. */
  probed: number;
}

/**
 * Adjacencies of the predicates that are joined on most. One is read once probing has cost as much as reading it would,
 * so a predicate that is written all the time costs at most twice what the tree alone does.
 */
export class AdjacencyCache {
  readonly #entries = new LRUCache<string, Entry>({ max: 4096, maxSize: MAX_STATEMENTS });

  /** An adjacency that can answer the probe, if one is worth having. The version must be of committed pages alone. */
  async find(trees: StatementTrees, probe: Probe, budget: Budget): Promise<Adjacency | undefined> {
    const { predicate } = probe.given;
    const from = endToProbe(probe);
    if (!from || typeof predicate !== 'number') return undefined;
    const tree = treeOf(trees, from === 'subject' ? 'pso' : 'pos');
    const size = tree.count([predicate]);
    if (size === 0 || size > MAX_STATEMENTS) return undefined;

    const key = `${from} ${predicate}`;
    const stamp = tree.versionOf([predicate]);
    let entry = this.#entries.get(key);
    if (entry?.stamp !== stamp) {
      entry = { stamp, probed: 0 };
      this.#entries.set(key, entry, { size: 1 });
    }
    entry.probed += probe.size;
    if (entry.adjacency || entry.probed * STATEMENTS_PER_PROBE < size) return entry.adjacency;

    entry.probed = 0;
    const adjacency = await Adjacency.read(tree, predicate, from, budget);
    this.#entries.set(key, { stamp, adjacency, probed: 0 }, { size });
    return adjacency;
  }
}

/** The end from which an adjacency could answer the probe. */
export function endToProbe({ size, given, wanted, graphs, distinct }: Probe): End | undefined {
  if (size < MIN_ROWS || given.id !== undefined || given.graph !== undefined || (distinct && wanted.includes('graph')))
    return undefined;
  if (graphs.kind === 'listed' && graphs.graphs.length > MAX_LISTED_GRAPHS) return undefined;
  return (['subject', 'object'] as const).find((end) => typeof given[end] === 'object');
}
