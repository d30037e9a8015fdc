import { LRUCache } from 'lru-cache';
import type { Budget } from '../../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../../core/runtime/memory.js';
import { DEFAULT_GRAPH, type TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, isInScope, type Probe } from '../../../source.js';
import type { Tree } from '../../btree/tree.js';
import { type StatementTrees, treeOf } from '../version.js';
import { Adjacency, type End } from './adjacency.js';
import { RangeStamp } from './range-stamp.js';

const MAX_STATEMENTS = scaledToMemory(6_000_000);
/** A probe of a tree takes as long as reading this many statements into an adjacency. */
const STATEMENTS_PER_PROBE = 16;
/** For fewer rows, probing the tree is quicker than finding and validating an adjacency. */
const MIN_ROWS = 16;
const MAX_LISTED_GRAPHS = 16;

interface Entry {
  readonly stamp: RangeStamp;
  adjacency?: Adjacency;
  /** What reading the tree has cost since the predicate's statements last changed, in statements. */
  spent: number;
}

/**
 * Adjacencies of the predicates that are joined on or scanned most. One is read once the tree has cost as much as reading
 * it would, so a predicate that is written all the time costs at most twice what the tree alone does. The trees must be
 * of committed pages alone.
 */
export class AdjacencyCache {
  readonly #entries = new LRUCache<string, Entry>({ max: 4096, maxSize: MAX_STATEMENTS });

  /** An adjacency that can answer the probe, if one is worth having. */
  async find(trees: StatementTrees, probe: Probe, budget: Budget): Promise<Adjacency | undefined> {
    const { predicate } = probe.given;
    const from = endToProbe(probe);
    if (!from || typeof predicate !== 'number') return undefined;
    return this.#charge(trees, predicate, from, probe.size * STATEMENTS_PER_PROBE, budget);
  }

  /** The adjacency by subject, if it is in memory. A scan may be cut short, so it reads none before it starts. */
  peek(trees: StatementTrees, predicate: TermId): Adjacency | undefined {
    const entry = this.#entries.get(keyOf(predicate, 'subject'));
    return entry?.adjacency && entry.stamp.holdsFor(treeFor(trees, 'subject')) ? entry.adjacency : undefined;
  }

  /** Notes a scan of the tree that ran to its end. The second one reads the adjacency. */
  async noteScan(trees: StatementTrees, predicate: TermId, budget: Budget): Promise<void> {
    const statements = treeFor(trees, 'subject').count([predicate]);
    if (statements > BATCH_SIZE) await this.#charge(trees, predicate, 'subject', statements / 2, budget);
  }

  async #charge(
    trees: StatementTrees,
    predicate: TermId,
    from: End,
    cost: number,
    budget: Budget,
  ): Promise<Adjacency | undefined> {
    const tree = treeFor(trees, from);
    const key = keyOf(predicate, from);
    let entry = this.#entries.get(key);
    if (!entry?.stamp.holdsFor(tree)) {
      entry = { stamp: new RangeStamp(tree, [predicate]), spent: 0 };
      this.#entries.set(key, entry, { size: 1 });
    }
    const { stamp } = entry;
    const size = stamp.statements;
    entry.spent += cost;
    if (entry.adjacency || entry.spent < size || size === 0 || size > MAX_STATEMENTS) return entry.adjacency;

    entry.spent = 0;
    const adjacency = await Adjacency.read(tree, predicate, from, budget);
    this.#entries.set(key, { stamp, adjacency, spent: 0 }, { size });
    return adjacency;
  }
}

function keyOf(predicate: TermId, from: End): string {
  return `${from} ${predicate}`;
}

function treeFor(trees: StatementTrees, from: End): Tree {
  return treeOf(trees, from === 'subject' ? 'pso' : 'pos');
}

/** The end from which an adjacency could answer the probe. */
export function endToProbe({ size, given, wanted, graphs, distinct }: Probe): End | undefined {
  if (size < MIN_ROWS || given.id !== undefined || given.graph !== undefined || (distinct && wanted.includes('graph')))
    return undefined;
  if (graphs.kind === 'listed' && graphs.graphs.length > MAX_LISTED_GRAPHS) return undefined;
  return (['subject', 'object'] as const).find((end) => typeof given[end] === 'object');
}

/** The predicate, if the probe asks for all of its statements, those of the default graph among them. */
export function predicateToScan({ size, given, graphs, firstOnly }: Probe): TermId | undefined {
  const { subject, predicate, object, id, graph } = given;
  const isWhole = size === 1 && !firstOnly && (subject ?? object ?? id ?? graph) === undefined;
  return isWhole && typeof predicate === 'number' && isInScope(DEFAULT_GRAPH, graphs) ? predicate : undefined;
}
