import type { Budget } from '../../core/runtime/budget.js';
import { messageOf } from '../../core/runtime/errors.js';
import { SLOTS } from '../../core/terms/statement.js';
import { DEFAULT_GRAPH, makeId, serialOf, Tag, type TermId, tagFor, tagOf } from '../../core/terms/term-id.js';
import { logFaults } from '../log/check-log.js';
import type { CheckReport } from '../store.js';
import { indexedWords } from '../words.js';
import { ORDER_NAMES, type OrderName, positionOf } from './btree/orders.js';
import { BRANCH_WIDTH, CHILD, COUNT, compareRow, KEY_WIDTH, NO_PAGE } from './btree/page.js';
import { type Roots, rowsUnder } from './btree/tree.js';
import { UsedTerms } from './dictionary/used-terms.js';
import { LOG_TREES } from './log/layout.js';
import type { CommittedVersion } from './read/committed-version.js';
import { EmbeddedSnapshot } from './read/snapshot.js';

const MAX_FAULTS = 100;

/** A checksum of a set of statements, whatever the order in which they are added. */
class Digest {
  count = 0;
  sum = 0;

  add(ids: readonly TermId[]): void {
    let hash = 0;
    for (const id of ids) {
      hash = Math.imul(hash ^ id, 0x9e3779b1) + Math.imul(id / 2 ** 32, 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    this.count++;
    this.sum = (this.sum + hash) | 0;
  }
}

/** Checks that each tree is sound, that all hold the same statements, and that the dictionary and the log agree. */
export async function check(version: CommittedVersion, budget: Budget): Promise<CheckReport> {
  const faults: string[] = [];
  const report = (fault: string): void => {
    if (faults.length < MAX_FAULTS && !faults.includes(fault)) faults.push(fault);
  };
  const attempt = (work: Promise<void>): Promise<void> =>
    work.catch((error: unknown) => {
      budget.check();
      report(messageOf(error));
    });

  const { roots, log } = version.state;
  const checkTree = async (name: string, root: number, order?: OrderName): Promise<TreeCheck> => {
    const tree = new TreeCheck(version, { name, order }, budget, report);
    await attempt(tree.run(root));
    return tree;
  };
  const checkOrders = async (orders: Roots<OrderName>, prefix: string): Promise<number> => {
    const reference = await checkTree(`${prefix}spo`, orders.spo, 'spo');
    for (const order of ORDER_NAMES.filter((other) => other !== 'spo')) {
      const { all } = await checkTree(prefix + order, orders[order], order);
      const expected = order === 'graph' ? reference.named : reference.all;
      if (all.count === expected.count && all.sum === expected.sum) continue;
      report(
        `The ${prefix}${order} index (${all.count} statements) disagrees with the ${prefix}spo index (${expected.count}).`,
      );
    }
    return reference.all.count;
  };
  const statements = await checkOrders(roots, '');
  await checkOrders(log.former, 'former ');
  for (const name of LOG_TREES) await checkTree(name, log.roots[name]);
  await attempt(checkTerms(version, budget, report));
  // The log's story is read through the trees, so it is worth checking only once they are sound.
  if (faults.length === 0) await attempt(checkLog(version, budget, report));
  return { statements, faults };
}

async function checkLog(version: CommittedVersion, budget: Budget, report: (fault: string) => void): Promise<void> {
  for await (const fault of logFaults(new EmbeddedSnapshot(version, version.database, budget), budget)) report(fault);
}

class TreeCheck {
  readonly all = new Digest();
  readonly named = new Digest();
  readonly #positions: readonly number[];
  #previous: Float64Array | undefined;

  constructor(
    private readonly version: CommittedVersion,
    /** A tree of the log has no order, as its rows are no statements. */
    private readonly tree: { readonly name: string; readonly order: OrderName | undefined },
    private readonly budget: Budget,
    private readonly report: (fault: string) => void,
  ) {
    this.#positions = SLOTS.flatMap((slot) => (tree.order ? positionOf(tree.order, slot) : []));
  }

  async run(root: number): Promise<void> {
    if (root !== NO_PAGE) await this.#checkPage(root);
  }

  async #checkPage(number: number, entry?: Float64Array): Promise<void> {
    if (this.budget.shouldPause()) await this.budget.pause();
    const page = this.version.readPage(number);
    const { cells } = page;
    if (entry && (entry[COUNT] !== rowsUnder(page) || compareRow(cells, 0, entry, KEY_WIDTH) !== 0)) {
      this.report(`Page ${number} of the ${this.tree.name} index is not as its parent describes it.`);
    }
    for (let offset = 0; offset < cells.length; offset += page.isLeaf ? KEY_WIDTH : BRANCH_WIDTH) {
      if (page.isLeaf) this.#checkRow(cells.subarray(offset, offset + KEY_WIDTH), number);
      else await this.#checkPage(cells[offset + CHILD], cells.subarray(offset));
    }
  }

  #checkRow(row: Float64Array, page: number): void {
    if (this.#previous && compareRow(this.#previous, 0, row, this.tree.name === 'id' ? 1 : KEY_WIDTH) >= 0) {
      this.report(`Page ${page} of the ${this.tree.name} index has a statement twice or out of order.`);
    }
    this.#previous = row;
    const ids = this.#positions.map((position) => row[position]);
    if (!ids.every((id) => this.#wasIssued(id))) this.report(`Page ${page} refers to a term that does not exist.`);
    this.all.add(ids);
    if (ids[SLOTS.indexOf('graph')] !== DEFAULT_GRAPH) this.named.add(ids);
  }

  #wasIssued(id: TermId): boolean {
    const { nextMinted, nextTerm } = this.version.state;
    return tagOf(id) === Tag.integer || (id >= 0 && serialOf(id) < (tagOf(id) === Tag.minted ? nextMinted : nextTerm));
  }
}

async function checkTerms(version: CommittedVersion, budget: Budget, report: (fault: string) => void): Promise<void> {
  const { nextTerm } = version.state;
  const timesIndexed = new Uint32Array(nextTerm);
  for (const index of ['text', 'name'] as const) {
    for (const ids of version.termsWithWord(index, '')) for (const id of ids) timesIndexed[serialOf(id)]++;
  }
  const used = await UsedTerms.find(version, budget);
  for (let serial = 1; serial < nextTerm; serial++) {
    if (budget.shouldPause()) await budget.pause();
    // A compaction leaves gaps in the numbers.
    if (!used.has(serial) && timesIndexed[serial] === 0) continue;
    const term = version.termAt(serial);
    if (version.readTermId(term) !== makeId(serial, tagFor(term))) report(`The dictionary cannot find term ${serial}.`);
    if (timesIndexed[serial] !== new Set(indexedWords(term)?.words).size) {
      report(`The word index is wrong about term ${serial}.`);
    }
  }
}
