import type { Budget } from '../../../core/runtime/budget.js';
import { blankNode, newBlankNodeScope } from '../../../core/terms/term.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import { BYTES_PER_QUAD, type Quad } from './quads.js';

/** Statement ids for an endpoint's quads: blank nodes, which last for one request. */
export class QuadIds {
  readonly #scope = newBlankNodeScope();
  readonly #ids = new Map<string, TermId>();
  readonly #quads = new Map<TermId, Quad>();

  constructor(
    private readonly terms: TermTable,
    private readonly budget: Budget,
  ) {}

  idOf(quad: Quad): TermId {
    const key = `${quad.subject} ${quad.predicate} ${quad.object} ${quad.graph}`;
    let id = this.#ids.get(key);
    if (id === undefined) {
      this.budget.reserve(BYTES_PER_QUAD);
      id = this.terms.idOf(blankNode(`${this.#scope}_${this.#ids.size}`));
      this.#ids.set(key, id);
      this.#quads.set(id, quad);
    }
    return id;
  }

  quadOf(id: TermId): Quad | undefined {
    return this.#quads.get(id);
  }
}
