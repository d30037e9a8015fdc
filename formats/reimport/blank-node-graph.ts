import { isMintedId } from '../../core/terms/minted-id.js';
import { isLiteral, type Term } from '../../core/terms/term.js';
import { checksumOf, FingerprintMap, fingerprintOf, scramble } from '../fingerprints.js';
import type { StagedStatement } from '../staging/statement-spool.js';
import { IntList, TermList } from './compact-lists.js';

export const NONE = -1;

// A row stands for one statement: the two halves of a hash of all but its blank nodes, and then the numbers of the
// blank nodes that are its subject, object, graph and id.
const FIRST_NODE = 2;
const ID = 5;
const ROW_WIDTH = 6;

/** `isOwnTriple` says that the node is the statement's id, and that the statement has no other unmatched node. */
type FeatureListener = (node: number, high: number, low: number, isOwnTriple: boolean) => void;

/** The statements with blank nodes in one version of a source, as hashes and numbers. */
export class BlankNodeGraph {
  readonly labels = new TermList();
  /** For each node, the number that it shares with its match in the other version, or `NONE`. */
  readonly matches = new IntList();
  /** For a node that is a statement's id, a hash of that statement without any literal value. Else 0. */
  readonly anchors = new IntList();
  readonly #numbers = new FingerprintMap();
  readonly #rows = new IntList();

  constructor(private readonly isNode: (term: Term) => boolean) {}

  get size(): number {
    return this.matches.length;
  }

  numberOf(term: Term): number | undefined {
    return this.#numbers.get([term]);
  }

  add({ subject, predicate, object, graph, id }: StagedStatement): void {
    const terms = [subject, object, graph, id && !isMintedId(id) ? id : null];
    const nodes = terms.map((term) => (term && this.isNode(term) ? this.#intern(term) : NONE));
    if (nodes.every((node) => node === NONE)) return;
    const fixed = terms.map((term, slot) => (nodes[slot] === NONE ? term : '?'));
    for (const half of fingerprintOf([predicate, ...fixed])) this.#rows.push(half);
    for (const node of nodes) this.#rows.push(node);
    const idNode = nodes[ID - FIRST_NODE];
    if (idNode !== NONE)
      this.anchors.values[idNode] = checksumOf([predicate, fixed[0], isLiteral(object) ? '"' : fixed[1], fixed[2]]);
  }

  /**
   * Gives the features of the unmatched nodes. A feature is a 64-bit hash of one statement as seen from one of its
   * nodes. The statement's other nodes count by their match, and all unmatched ones look alike.
   */
  forEachFeature(listener: FeatureListener): void {
    const rows = this.#rows.values;
    const matches = this.matches.values;
    let kept = 0;
    for (let row = 0; row < this.#rows.length; row += ROW_WIDTH) {
      let [high, low, unmatched] = [rows[row], rows[row + 1], 0];
      for (let slot = FIRST_NODE; slot < ROW_WIDTH; slot++) {
        const node = rows[row + slot];
        if (node === NONE) continue;
        if (matches[node] === NONE) unmatched++;
        high = scramble(high + matches[node]);
        low = scramble(low ^ high);
      }
      // A row whose nodes are all matched is of no more use, so later rounds are quicker.
      if (unmatched === 0) continue;
      for (let slot = FIRST_NODE; slot < ROW_WIDTH; slot++) {
        const node = rows[row + slot];
        if (node !== NONE && matches[node] === NONE)
          listener(node, scramble(high + slot), scramble(low - slot), slot === ID && unmatched === 1);
      }
      rows.copyWithin(kept, row, row + ROW_WIDTH);
      kept += ROW_WIDTH;
    }
    this.#rows.length = kept;
  }

  #intern(term: Term): number {
    const known = this.#numbers.add([term], this.size);
    if (known !== undefined) return known;
    this.labels.push(term);
    this.anchors.push(0);
    this.matches.push(NONE);
    return this.size - 1;
  }
}
