import type { Budget } from '../../../core/runtime/budget.js';
import { serialOf, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { Tree } from '../btree/tree.js';
import { FIRST_ENTRY, HEADER } from '../log/layout.js';
import type { Version } from '../read/version.js';

/** The dictionary's entries that a statement, a former statement or a commit refers to. */
export class UsedTerms {
  readonly #isUsed: Uint8Array;

  private constructor(size: number) {
    this.#isUsed = new Uint8Array(size);
  }

  static async find(version: Version, budget: Budget): Promise<UsedTerms> {
    const { roots, log, nextTerm } = version.state;
    const used = new UsedTerms(nextTerm);
    for (const root of [roots.spo, log.former.spo]) {
      for await (const rows of new Tree(version, root).inBatches(budget)) for (const row of rows) used.#add(...row);
    }
    for await (const rows of new Tree(version, log.roots.commits).inBatches(budget)) {
      for (const [, field, , first, second] of rows) {
        if (field === HEADER) used.#add(first, second);
        else if (field >= FIRST_ENTRY) used.#addRun(first, second);
      }
    }
    return used;
  }

  has(serial: number): boolean {
    return this.#isUsed[serial] === 1;
  }

  #add(...ids: TermId[]): void {
    for (const id of ids) if (isInDictionary(id)) this.#isUsed[serialOf(id)] = 1;
  }

  #addRun(id: TermId, length: number): void {
    if (isInDictionary(id)) this.#isUsed.fill(1, serialOf(id), serialOf(id) + length);
  }
}

function isInDictionary(id: TermId): boolean {
  const tag = tagOf(id);
  return tag === Tag.iri || tag === Tag.blankNode || tag === Tag.literal || tag === Tag.tripleTerm;
}
