import type { Term } from '../../core/terms/term.js';
import { Spool } from './spool.js';

/** Within a batch, all the links to one node take one entry. */
const NODES_IN_A_BATCH = 2 ** 15;

export interface ExpectedNode {
  readonly node: Term;
  /** Where the first of its links is, for messages. */
  readonly file: string;
  readonly sheet: string | undefined;
  readonly line: number;
  links: number;
}

/** The nodes that links lead to, which should each be a row of some table once the import is stored. */
export class ExpectedNodes {
  readonly #earlier = new Spool<ExpectedNode[]>();
  readonly #latest = new Map<Term, ExpectedNode>();

  add(node: Term, file: string, sheet: string | undefined, line: number): void {
    const known = this.#latest.get(node);
    if (known) {
      known.links++;
      return;
    }
    this.#latest.set(node, { node, file, sheet, line, links: 1 });
    if (this.#latest.size < NODES_IN_A_BATCH) return;
    this.#earlier.add([...this.#latest.values()]);
    this.#latest.clear();
  }

  /** In the order of the files. A node may be in several batches. */
  *batches(): Iterable<readonly ExpectedNode[]> {
    yield* this.#earlier;
    if (this.#latest.size > 0) yield [...this.#latest.values()];
  }

  close(): void {
    this.#earlier.close();
  }
}
