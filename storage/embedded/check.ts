import type { Budget } from '../../core/runtime/budget.js';
import { messageOf } from '../../core/runtime/errors.js';
import { SLOTS } from '../../core/terms/statement.js';
import { DEFAULT_GRAPH, makeId, serialOf, Tag, type TermId, tagFor, tagOf } from '../../core/terms/term-id.js';
import type { CheckReport } from '../store.js';
import { indexedWords } from '../words.js';
import { ORDER_NAMES, type OrderName, positionOf } from './btree/orders.js';
import { BRANCH_WIDTH, CHILD, COUNT, compareRow, KEY_WIDTH, NO_PAGE } from './btree/page.js';
import { rowsUnder } from './btree/tree.js';
import type { CommittedVersion } from './read/committed-version.js';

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

/** Checks that each tree is sound, that all hold the same statements, and that the dictionary and words agree. */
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

  const trees = ORDER_NAMES.map((order) => new TreeCheck(version, order, budget, report));
  for (const tree of trees) await attempt(tree.run());
  const [reference, ...others] = trees;
  for (const { order, all } of others) {
    const expected = order === 'graph' ? reference.named : reference.all;
    if (all.count !== expected.count || all.sum !== expected.sum) {
      report(
        `The ${order} index (${all.count} statements) disagrees with the ${reference.order} index (${expected.count}).`,
      );
    }
  }
  await attempt(checkTerms(version, budget, report));
  return { statements: reference.all.count, faults };
}

class TreeCheck {
  readonly all = new Digest();
  readonly named = new Digest();
  readonly #positions: readonly number[];
  #previous: Float64Array | undefined;

  constructor(
    private readonly version: CommittedVersion,
    readonly order: OrderName,
    private readonly budget: Budget,
    private readonly report: (fault: string) => void,
  ) {
    this.#positions = SLOTS.map((slot) => positionOf(order, slot));
  }

  async run(): Promise<void> {
    const root = this.version.state.roots[this.order];
    if (root !== NO_PAGE) await this.#checkPage(root);
  }

  async #checkPage(number: number, entry?: Float64Array): Promise<void> {
    if (this.budget.shouldPause()) await this.budget.pause();
    const page = this.version.readPage(number);
    const { cells } = page;
    if (entry && (entry[COUNT] !== rowsUnder(page) || compareRow(cells, 0, entry, KEY_WIDTH) !== 0)) {
      this.report(`Page ${number} of the ${this.order} index is not as its parent describes it.`);
    }
    for (let offset = 0; offset < cells.length; offset += page.isLeaf ? KEY_WIDTH : BRANCH_WIDTH) {
      if (page.isLeaf) this.#checkRow(cells.subarray(offset, offset + KEY_WIDTH), number);
      else await this.#checkPage(cells[offset + CHILD], cells.subarray(offset));
    }
  }

  #checkRow(row: Float64Array, page: number): void {
    if (this.#previous && compareRow(this.#previous, 0, row, this.order === 'id' ? 1 : KEY_WIDTH) >= 0) {
      this.report(`Page ${page} of the ${this.order} index has a statement twice or out of order.`);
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
  for (let serial = 1; serial < nextTerm; serial++) {
    if (budget.shouldPause()) await budget.pause();
    const term = version.termAt(serial);
    if (version.readTermId(term) !== makeId(serial, tagFor(term))) report(`The dictionary cannot find term ${serial}.`);
    if (timesIndexed[serial] !== new Set(indexedWords(term)?.words).size) {
      report(`The word index is wrong about term ${serial}.`);
    }
  }
}
