import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { serialize } from '../../core/terms/serialize.js';
import type { Term } from '../../core/terms/term.js';
import { tripleTerm } from '../../core/terms/triple-term.js';
import { KGSQL, RDF } from '../../core/terms/vocabulary.js';
import { checksumOf, FingerprintMap } from '../fingerprints.js';
import { BlankNodeScopes } from './blank-node-scopes.js';
import { ExpectedNodes } from './expected-nodes.js';
import {
  NO_SOURCE,
  type SpooledStatements,
  type StagedChunk,
  type StagedStatement,
  StatementSpool,
} from './statement-spool.js';

const UNASSERTED = 0;
const ASSERTED = 1;

/** The header of a table, from a file that holds nothing else. The files after it hold the rows. */
export interface HeaderFile {
  readonly name: string;
  readonly cells: readonly string[];
  readonly delimiter: string;
  hasRows: boolean;
}

/** Everything that an import has read and checked, before any of it is stored. */
export class Staging {
  /** The first declaration of each prefix. */
  readonly prefixes = new Map<string, string>();
  readonly expectedNodes = new ExpectedNodes();
  readonly scopes = new BlankNodeScopes();
  readonly headerFiles: HeaderFile[] = [];

  readonly #identified = new StatementSpool();
  readonly #plain = new StatementSpool();
  /** For each id, a checksum of its statement. */
  readonly #ids = new FingerprintMap();
  /** A reifier mostly follows its triple directly, so the latest triple waits to see whether one does. */
  #latest: StagedStatement | undefined;
  #isLatestReified = false;
  /** The other reifiers. Whether their triples are asserted is only known at the end. */
  readonly #unmatched = new StatementSpool();
  readonly #unmatchedTriples = new FingerprintMap();

  #source = NO_SOURCE;

  /** The number of the source that is being read. */
  get source(): number {
    return this.#source;
  }

  set source(source: number) {
    if (source === this.#source) return;
    this.#releaseLatest();
    this.#source = source;
    for (const spool of [this.#identified, this.#plain, this.#unmatched]) spool.setSource(source);
  }

  get size(): number {
    return this.#identified.size + this.#plain.size;
  }

  addTriple(subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    this.#releaseLatest();
    this.#latest = { subject, predicate, object, graph };
  }

  addSpooled(triples: SpooledStatements): void {
    if (triples.size === 0) return;
    this.#releaseLatest();
    this.#plain.addAll(triples);
  }

  addStatement(id: Term, subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    if (this.#claim(id, [subject, predicate, object, graph]))
      this.#identified.add(subject, predicate, object, graph, id);
  }

  /**
   * The reifier becomes the id of a statement only if the triple is also added, before or after, in the same graph. An
   * id names one statement, so any further triple of that reifier is kept as RDF has it, with `rdf:reifies`.
   */
  addReifier(id: Term, subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    const latest = this.#latest;
    const key = [subject, predicate, object, graph];
    const claimed = this.#ids.get([id]);
    if (claimed !== undefined && claimed !== checksumOf(key)) {
      this.#plain.add(id, RDF.reifies, tripleTerm(subject, predicate, object), graph);
    } else if (
      latest?.object === object &&
      latest.subject === subject &&
      latest.predicate === predicate &&
      latest.graph === graph
    ) {
      if (!this.#claim(id, key)) return;
      this.#identified.add(subject, predicate, object, graph, id);
      this.#isLatestReified = true;
    } else if (this.#claim(id, key)) {
      this.#unmatched.add(subject, predicate, object, graph, id);
      this.#unmatchedTriples.add(key, UNASSERTED);
    }
  }

  /** Matches the remaining reifiers with their triples, and returns how many of them reify a triple that is not asserted. */
  async finish(budget: Budget): Promise<number> {
    this.#releaseLatest();
    if (this.#unmatched.size === 0) return 0;
    const markAsserted = ({ subject, predicate, object, graph }: StagedStatement): boolean =>
      this.#unmatchedTriples.replace([subject, predicate, object, graph], ASSERTED);
    await this.#identified.forEach(budget, markAsserted);
    await this.#plain.removeWhere(budget, markAsserted);

    let unasserted = 0;
    await this.#unmatched.forEach(budget, ({ subject, predicate, object, graph, id }, source) => {
      this.source = source;
      if (this.#unmatchedTriples.get([subject, predicate, object, graph]) === ASSERTED) {
        this.#identified.add(subject, predicate, object, graph, id);
        return;
      }
      unasserted++;
      this.#plain.add(id as Term, KGSQL.subject, subject, graph);
      this.#plain.add(id as Term, KGSQL.predicate, predicate, graph);
      this.#plain.add(id as Term, KGSQL.object, object, graph);
    });
    return unasserted;
  }

  /** Statements with ids come first, so that a store does not add their triples a second time without one. */
  *chunks(): Iterable<StagedChunk> {
    for (const chunk of this.provisionalChunks())
      yield { ...chunk, terms: chunk.terms.map((term) => this.scopes.resolve(term)) };
  }

  /** The same, before the blank nodes have their final labels. */
  *provisionalChunks(): Iterable<StagedChunk> {
    yield* this.#identified.chunks();
    yield* this.#plain.chunks();
  }

  close(): void {
    for (const spool of [this.#identified, this.#plain, this.#unmatched, this.expectedNodes]) spool.close();
  }

  /** Whether the id is new. It may be given again for the same statement, but not for another. */
  #claim(id: Term, statement: readonly (Term | null)[]): boolean {
    const checksum = checksumOf(statement);
    const earlier = this.#ids.add([id], checksum);
    if (earlier === undefined || earlier === checksum) return earlier === undefined;
    throw badInput(
      `${serialize(this.scopes.asWritten(id))} is already the reifier or id of another triple, or of this one in another ` +
        'graph. An id names one statement.',
    );
  }

  #releaseLatest(): void {
    const latest = this.#latest;
    if (latest && !this.#isLatestReified)
      this.#plain.add(latest.subject, latest.predicate, latest.object, latest.graph);
    this.#latest = undefined;
    this.#isLatestReified = false;
  }
}
