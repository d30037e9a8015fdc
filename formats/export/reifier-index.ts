import { isMintedId } from '../../core/terms/minted-id.js';
import type { Statement } from '../../core/terms/statement.js';
import { isIri, isResource, type Term } from '../../core/terms/term.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import { FingerprintMap } from '../fingerprints.js';
import type { Scan } from './scan.js';
import type { Triple } from './triple.js';

const PARTS = [KGSQL.subject, KGSQL.predicate, KGSQL.object];
const NOT_SEEN = 0;
const SEEN = 1;

/** Whether this may be a part: the `kgsql:subject`, `kgsql:predicate` or `kgsql:object` of an unasserted triple. */
export function isPart({ predicate }: Statement): boolean {
  return PARTS.includes(predicate);
}

/** Which ids need a reifier, and which triples are only reified. All statements are scanned before the first is written. */
export class ReifierIndex {
  readonly #referredIds = new FingerprintMap();
  /** The reifiers and the triples that parts describe, and whether a statement has that id or that triple. */
  readonly #described = new FingerprintMap();

  static async of(scan: Scan): Promise<ReifierIndex> {
    const index = new ReifierIndex();
    await index.#findReferences(scan);
    if (index.#described.size > 0) await index.#findDescribed(scan);
    return index;
  }

  /** Whether a user named the id, or a statement refers to it. */
  idMatters(id: Term): boolean {
    return this.#referredIds.get([id]) !== undefined || !isMintedId(id);
  }

  /** The unasserted triple that all the parts of one subject hold, if an import of it would give those parts back. */
  unassertedTriple(parts: readonly Statement[]): Triple | undefined {
    const triple = describedTriple(parts);
    if (!triple || parts.some(({ id }) => this.idMatters(id))) return undefined;
    const isFree = this.#described.get(triple.reifiers) === NOT_SEEN && this.#described.get(keyOf(triple)) === NOT_SEEN;
    return isFree ? triple : undefined;
  }

  async #findReferences(scan: Scan): Promise<void> {
    let parts: Statement[] = [];
    for await (const batch of scan()) {
      for (const statement of batch) {
        for (const term of [statement.subject, statement.predicate, statement.object, statement.graph]) {
          if (term !== null && isMintedId(term)) this.#referredIds.add([term], SEEN);
        }
        if (!isPart(statement)) continue;
        if (statement.subject !== parts[0]?.subject) parts = [];
        parts.push(statement);
        const triple = describedTriple(parts);
        if (triple) for (const key of [triple.reifiers, keyOf(triple)]) this.#described.add(key, NOT_SEEN);
      }
    }
  }

  async #findDescribed(scan: Scan): Promise<void> {
    for await (const batch of scan()) {
      for (const statement of batch) {
        this.#described.replace([statement.id], SEEN);
        this.#described.replace(keyOf(statement), SEEN);
      }
    }
  }
}

function describedTriple(parts: readonly Statement[]): Triple | undefined {
  if (parts.length !== PARTS.length) return undefined;
  const { subject: reifier, graph } = parts[0];
  const [subject, predicate, object] = PARTS.map(
    (name) => parts.find((part) => part.predicate === name && part.graph === graph)?.object,
  );
  if (!subject || !predicate || !object || !isIri(predicate) || !isResource(reifier)) return undefined;
  return { subject, predicate, object, graph, reifiers: [reifier], isAsserted: false };
}

function keyOf({ subject, predicate, object, graph }: Statement | Triple): (Term | null)[] {
  return [subject, predicate, object, graph];
}
