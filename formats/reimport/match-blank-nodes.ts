import type { Budget } from '../../core/runtime/budget.js';
import { FingerprintMap, scramble } from '../fingerprints.js';
import { type BlankNodeGraph, NONE } from './blank-node-graph.js';

/** In place of a node's number, where several nodes have the same hash. */
const SEVERAL = -2;
/** Each round looks one statement further. After this many, ties are settled by the order in the file. */
const MAX_CAREFUL_ROUNDS = 16;
const MAX_ROUNDS = 32;

type Pairs = Iterable<readonly [before: number, after: number]>;
type Rule = (before: BlankNodeGraph, after: BlankNodeGraph) => Pairs;

/** From the surest to the least sure. */
const RULES: readonly Rule[] = [sameAndUnique, mostlySame, sameInOrder, sameTripleInOrder];

/**
 * Finds which blank node of an edited file is which of its earlier version. Labels say nothing about that, so it goes
 * by the nodes' statements. Each round applies the first rule that pairs any nodes, and the pairs then help to tell
 * their neighbours apart. Whatever is paired, the store ends up saying what the file says: a poor pairing only makes
 * the difference larger.
 */
export async function matchBlankNodes(before: BlankNodeGraph, after: BlankNodeGraph, budget: Budget): Promise<void> {
  const apply = (rule: Rule): boolean => {
    let hasPaired = false;
    for (const [old, current] of rule(before, after)) {
      if (before.matches.values[old] !== NONE) continue;
      before.matches.values[old] = after.matches.values[current] = old;
      hasPaired = true;
    }
    return hasPaired;
  };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    await budget.pause();
    if (!(round < MAX_CAREFUL_ROUNDS ? RULES : [sameInOrder, ...RULES]).some(apply)) return;
  }
}

/** Nodes with the same statements, which no other node has. */
function* sameAndUnique(before: BlankNodeGraph, after: BlankNodeGraph): Pairs {
  const [oldOwners, newOwners] = [new FingerprintMap(), new FingerprintMap()];
  for (const [node, high, low] of signatures(before, false)) noteOwner(oldOwners, node, high, low);
  const current = signatures(after, false);
  for (const [node, high, low] of current) noteOwner(newOwners, node, high, low);
  for (const [node, high, low] of current) {
    const old = oldOwners.getHashed(high, low) ?? NONE;
    if (old >= 0 && newOwners.getHashed(high, low) === node) yield [old, node];
  }
}

/**
 * Nodes that share at least half of their statements, among them one that no other unmatched node has. The id of an
 * edge never moves to an edge between other nodes, as people's notes on it would move too.
 */
function* mostlySame(before: BlankNodeGraph, after: BlankNodeGraph): Pairs {
  const [oldOwners, newOwners, oldFeatures] = [new FingerprintMap(), new FingerprintMap(), new FingerprintMap()];
  const [oldSizes, newSizes] = [new Int32Array(before.size), new Int32Array(after.size)];
  before.forEachFeature((node, high, low) => {
    noteOwner(oldOwners, node, high, low);
    oldFeatures.setHashed(high, scramble(low + node), 0);
    oldSizes[node]++;
  });
  after.forEachFeature((node, high, low) => {
    noteOwner(newOwners, node, high, low);
    newSizes[node]++;
  });

  // Each node's candidate is the one that most of its unique features point to, by Boyer and Moore's majority vote.
  const [candidates, votes, shared] = [0, 0, 0].map(() => new Int32Array(after.size));
  candidates.fill(NONE);
  after.forEachFeature((node, high, low) => {
    const old = oldOwners.getHashed(high, low) ?? NONE;
    if (old < 0 || newOwners.getHashed(high, low) !== node) return;
    if (before.anchors.values[old] !== after.anchors.values[node]) return;
    if (votes[node] === 0) candidates[node] = old;
    votes[node] += candidates[node] === old ? 1 : -1;
  });
  after.forEachFeature((node, high, low) => {
    if (oldFeatures.getHashed(high, scramble(low + candidates[node])) !== undefined) shared[node]++;
  });
  for (const [node, old] of candidates.entries())
    if (old !== NONE && shared[node] * 2 >= Math.max(oldSizes[old], newSizes[node])) yield [old, node];
}

/** Nodes with the same statements, first with first. */
function sameInOrder(before: BlankNodeGraph, after: BlankNodeGraph): Pairs {
  return pairInOrder(signatures(before, false), signatures(after, false), before.size);
}

/** The ids of the same triple, whatever is said about them. */
function sameTripleInOrder(before: BlankNodeGraph, after: BlankNodeGraph): Pairs {
  return pairInOrder(signatures(before, true), signatures(after, true), before.size);
}

function* pairInOrder(before: Signatures, after: Signatures, oldNodes: number): Pairs {
  // The old nodes with one signature form a linked list.
  const [firsts, lasts] = [new FingerprintMap(), new FingerprintMap()];
  const next = new Int32Array(oldNodes).fill(NONE);
  for (const [node, high, low] of before) {
    const last = lasts.getHashed(high, low);
    if (last === undefined) firsts.setHashed(high, low, node);
    else next[last] = node;
    lasts.setHashed(high, low, node);
  }
  for (const [node, high, low] of after) {
    const old = firsts.getHashed(high, low) ?? NONE;
    if (old === NONE) continue;
    firsts.setHashed(high, low, next[old]);
    yield [old, node];
  }
}

type Signatures = Iterable<readonly [node: number, high: number, low: number]>;

/** For each unmatched node, the sum of its features. It can be iterated more than once. */
function signatures(graph: BlankNodeGraph, onlyOwnTriple: boolean): Signatures {
  const [highs, lows] = [new Int32Array(graph.size), new Int32Array(graph.size)];
  graph.forEachFeature((node, high, low, isOwnTriple) => {
    if (onlyOwnTriple && !isOwnTriple) return;
    highs[node] += high;
    lows[node] += low;
  });
  return {
    *[Symbol.iterator]() {
      for (let node = 0; node < graph.size; node++) if (highs[node] | lows[node]) yield [node, highs[node], lows[node]];
    },
  };
}

function noteOwner(owners: FingerprintMap, node: number, high: number, low: number): void {
  owners.setHashed(high, low, (owners.getHashed(high, low) ?? node) === node ? node : SEVERAL);
}
