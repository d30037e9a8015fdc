import type { Budget } from '../../core/runtime/budget.js';
import { isMintedId } from '../../core/terms/minted-id.js';
import { blankNode, isBlankNode, isTripleTerm, newBlankNodeScope, type Term } from '../../core/terms/term.js';
import { mapLeaves } from '../../core/terms/triple-term.js';
import { FingerprintMap } from '../fingerprints.js';
import { isProvisional, isScoped } from '../staging/blank-node-scopes.js';
import type { Staging } from '../staging/staging.js';
import { type StagedChunk, unpack } from '../staging/statement-spool.js';
import { BlankNodeGraph, NONE } from './blank-node-graph.js';
import { contentOf, type EarlierStatements } from './earlier-statements.js';
import { matchBlankNodes } from './match-blank-nodes.js';

/** Gives the blank nodes of staged sources the labels that their earlier versions have in the store. */
export class Relabelling {
  readonly #current = new BlankNodeGraph(isProvisional);
  /** Blank nodes whose labels are the file's own, as in the kgsql format. They match nothing but themselves. */
  readonly #fixed = new FingerprintMap();
  readonly #old = new BlankNodeGraph((term) => isScoped(term) && this.#fixed.get([term]) === undefined);
  /** Triples that have gained an annotation, and so an id in the file, keep the id that the store gave them. */
  readonly #adoptedIds = new Map<Term, Term>();
  /** The usual labels of an unmatched node may be in use, if the file has gone back to an earlier version. */
  readonly #scope = newBlankNodeScope();

  constructor(
    private readonly staging: Staging,
    private readonly earlier: EarlierStatements,
  ) {}

  /** Whether any label differs from the one that a first import would give. */
  get changesLabels(): boolean {
    return this.#old.size > 0 || this.#adoptedIds.size > 0;
  }

  /** Compares the earlier statements with those of the given sources. */
  async match(sources: ReadonlySet<number>, budget: Budget): Promise<void> {
    if (this.earlier.ids.length === 0) return;
    const seen = new FingerprintMap();
    for (const chunk of this.staging.provisionalChunks()) {
      for (const term of chunk.terms) if (isBlankNode(term)) this.#fixed.add([term], 0);
      if (!sources.has(chunk.source) || !chunk.terms.some(isProvisional)) continue;
      // A statement that the file repeats is stored once, so it must count once.
      for (const statement of unpack(chunk))
        if (statement.id || seen.add(contentOf(statement), 0) === undefined) this.#current.add(statement);
      await budget.pause();
    }
    if (this.#current.size === 0) return;
    await this.earlier.spool.forEach(budget, (statement) => this.#old.add(statement));
    await matchBlankNodes(this.#old, this.#current, budget);
    this.#adoptIds();
  }

  /** The staged chunks, with their final labels. */
  *chunks(): Iterable<StagedChunk> {
    for (const chunk of this.staging.provisionalChunks())
      yield { ...chunk, terms: chunk.terms.map((term) => this.#labelOf(term)) };
  }

  #labelOf(term: Term): Term {
    if (isTripleTerm(term)) return mapLeaves(term, (leaf) => this.#labelOf(leaf));
    if (!isProvisional(term)) return term;
    const number = this.#current.numberOf(term);
    if (number === undefined || !this.changesLabels) return this.staging.scopes.resolve(term);
    const match = this.#current.matches.values[number];
    if (match !== NONE) return this.#old.labels.at(match);
    return this.#adoptedIds.get(term) ?? blankNode(`${this.#scope}-${number}`);
  }

  #adoptIds(): void {
    const taken = new Set<number>();
    for (const chunk of this.staging.provisionalChunks()) {
      for (const { id, subject, predicate, object, graph } of unpack(chunk)) {
        if (!id) return;
        const node = isProvisional(id) ? this.#current.numberOf(id) : undefined;
        if (node === undefined || this.#current.matches.values[node] !== NONE) continue;
        const labelled = { subject: this.#labelOf(subject), predicate, object: this.#labelOf(object) };
        const number = this.earlier.withContent({ ...labelled, graph: graph && this.#labelOf(graph) });
        if (number === undefined || taken.has(number) || !isMintedId(this.earlier.ids.at(number))) continue;
        taken.add(number);
        this.#adoptedIds.set(id, this.earlier.ids.at(number));
      }
    }
  }
}
