import { isMintedId } from '../../core/terms/minted-id.js';
import { isBlankNode, type Term } from '../../core/terms/term.js';
import { checksumOf, FingerprintMap } from '../fingerprints.js';
import { type StagedStatement, StatementSpool } from '../staging/statement-spool.js';
import { IntList, TermList } from './compact-lists.js';
import { idsIn } from './id-lists.js';
import { lookUp, type WithReader } from './look-up.js';

const IDS_PER_SNAPSHOT = 2 ** 14;

export function contentOf({ subject, predicate, object, graph }: StagedStatement): (Term | null)[] {
  return [subject, predicate, object, graph];
}

/** The statements that earlier imports of some sources left in the store, as they are now. Each has a number. */
export class EarlierStatements {
  /** In the order of their numbers. */
  readonly spool = new StatementSpool();
  readonly ids = new TermList();
  readonly #checksums = new IntList();
  readonly #byId = new FingerprintMap();
  readonly #byContent = new FingerprintMap();

  async load(segments: readonly string[], withReader: WithReader): Promise<void> {
    const batch: { id: Term }[] = [];
    const flush = async (): Promise<void> => {
      const found = await withReader((reader) => lookUp(reader, batch.splice(0), ['id']));
      for (const [statement] of found) if (statement) this.#add(statement, statement.id);
    };
    for (const id of idsIn(segments)) if (batch.push({ id }) === IDS_PER_SNAPSHOT) await flush();
    if (batch.length > 0) await flush();
  }

  withId(id: Term): number | undefined {
    return this.#byId.get([id]);
  }

  /** The first with this triple and graph whose id is not a name that the file gave it. */
  withContent(statement: StagedStatement): number | undefined {
    return this.#byContent.get(contentOf(statement));
  }

  hasContent(number: number, statement: StagedStatement): boolean {
    return this.#checksums.values[number] === checksumOf(contentOf(statement));
  }

  #add(statement: StagedStatement, id: Term): void {
    const number = this.ids.length;
    if (this.#byId.add([id], number) !== undefined) return;
    if (isMintedId(id) || isBlankNode(id)) this.#byContent.add(contentOf(statement), number);
    this.#checksums.push(checksumOf(contentOf(statement)));
    this.ids.push(id);
    this.spool.addStaged(statement);
  }
}
