import { isLiteral, isResource, localNameOf, type Term } from '../../../core/terms/term.js';
import { KGSQL } from '../../../core/terms/vocabulary.js';
import { FingerprintMap } from '../../fingerprints.js';
import type { Scan } from '../scan.js';

const STATEMENT = 0;
const LIST = 1;

/** Which terms are nodes, which are the ids of statements, and which are lists. Two scans tell. */
export class Roles {
  readonly #subjects = new FingerprintMap();
  /** The ids that some statement refers to. */
  readonly #ids = new FingerprintMap();

  static async of(scan: Scan): Promise<Roles> {
    const roles = new Roles();
    const objects = new FingerprintMap();
    const items = new FingerprintMap();
    for await (const batch of scan()) {
      for (const { id, subject, predicate, object } of batch) {
        roles.#subjects.add([subject], 0);
        if (!isLiteral(object)) objects.add([object], 0);
        if (localNameOf(predicate) === 'item') items.add([id], 0);
      }
    }
    for await (const batch of scan()) {
      for (const { id, subject } of batch) {
        if (!roles.isSubject(id) && objects.get([id]) === undefined) continue;
        // In a list, each `:item` statement is about another one.
        const isList = items.get([id]) !== undefined && items.get([subject]) !== undefined;
        roles.#ids.add([id], isList ? LIST : STATEMENT);
      }
    }
    return roles;
  }

  isSubject(term: Term): boolean {
    return this.#subjects.get([term]) !== undefined;
  }

  isNode(term: Term): boolean {
    return isResource(term) && term !== KGSQL.empty && this.#ids.get([term]) === undefined;
  }

  isList(term: Term): boolean {
    return term === KGSQL.empty || (!isLiteral(term) && this.#ids.get([term]) === LIST);
  }
}
