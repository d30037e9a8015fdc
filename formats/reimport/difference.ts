import type { Budget } from '../../core/runtime/budget.js';
import { isMintedId } from '../../core/terms/minted-id.js';
import type { Statement } from '../../core/terms/statement.js';
import { isLiteral, type Term } from '../../core/terms/term.js';
import type { Reader } from '../../kgsql/api.js';
import { FingerprintMap } from '../fingerprints.js';
import type { Staging } from '../staging/staging.js';
import { type StagedChunk, type StagedStatement, StatementSpool, unpack } from '../staging/statement-spool.js';
import { EarlierStatements } from './earlier-statements.js';
import { IdListWriter, IdSet } from './id-lists.js';
import type { Replacement } from './ledger.js';
import { CONTENT, lookUp, type WithReader } from './look-up.js';
import { Relabelling } from './relabel.js';
import type { ImportSource, SourceRecords } from './sources.js';

/** What becomes of an earlier statement. */
const Fate = { removed: 0, kept: 1, rewritten: 2 } as const;

/** In place of a statement's number, where there is more than one. */
const SEVERAL = -1;

interface Comparison {
  readonly sources: readonly ImportSource[];
  readonly records: SourceRecords;
  /** The numbers of the sources to compare with their earlier imports. */
  readonly compared: ReadonlySet<number>;
  /** Whether what they no longer say is removed. */
  readonly replaces: boolean;
  readonly withReader: WithReader;
  readonly budget: Budget;
}

/**
 * What has to change for the store to hold what the staged sources say, in place of what their earlier imports said.
 *
 * The earlier statements are read from the store by their recorded ids, and the new blank nodes get the labels of the
 * old ones that they match. A statement in both versions is then left alone. Of the rest, one old and one new value of
 * the same property make a correction, which keeps the statement's id. The others are removed or added. Statements wait
 * in spools, and memory holds only hashes and numbers.
 */
export class Difference {
  readonly removals = new StatementSpool();
  /** Set if the sources are replaced. */
  replacement: Replacement | undefined;
  readonly #identified = new StatementSpool();
  readonly #plain = new StatementSpool();
  readonly #earlier = new EarlierStatements();
  #fates = new Uint8Array(0);

  constructor(private readonly staging: Staging) {}

  get prefixes(): ReadonlyMap<string, string> {
    return this.staging.prefixes;
  }

  /** How many statements are to be written. */
  get size(): number {
    return this.#identified.size + this.#plain.size;
  }

  *chunks(): Iterable<StagedChunk> {
    yield* this.#identified.chunks();
    yield* this.#plain.chunks();
  }

  async compute({ sources, records, compared, replaces, withReader, budget }: Comparison): Promise<void> {
    const keys = new Set([...compared].map((index) => sources[index].key));
    const idsOfSources = (isCompared: boolean): string[] =>
      [...records].flatMap(([key, { ids }]) => (keys.has(key) === isCompared ? ids : []));
    await this.#earlier.load(idsOfSources(true), withReader);
    this.#fates = new Uint8Array(this.#earlier.ids.length);
    const relabelling = new Relabelling(this.staging, this.#earlier);
    await relabelling.match(compared, budget);

    const kept = sources.map(() => new IdListWriter());
    for (const chunk of relabelling.chunks()) {
      for (const statement of unpack(chunk)) {
        const id = this.#compare(statement, chunk.source);
        if (id) kept[chunk.source]?.add(id);
      }
      await budget.pause();
    }
    if (!replaces) return;
    this.replacement = { kept: kept.map((writer) => writer.take()), isRelabelled: relabelling.changesLabels };
    await this.#findRemovals(new IdSet(idsOfSources(false)), budget);
    if (this.removals.size > 0 && this.#plain.size > 0) await this.#findCorrections(withReader, budget);
  }

  close(): void {
    for (const spool of [this.removals, this.#identified, this.#plain, this.#earlier.spool]) spool.close();
  }

  /** Gives the id under which the store has the statement already, or else lists it to be written. */
  #compare(statement: StagedStatement, source: number): Term | undefined {
    const number = statement.id ? this.#earlier.withId(statement.id) : this.#earlier.withContent(statement);
    if (number !== undefined && this.#fates[number] !== Fate.rewritten) {
      const isSame = !statement.id || this.#earlier.hasContent(number, statement);
      this.#fates[number] = isSame ? Fate.kept : Fate.rewritten;
      if (isSame) return statement.id ?? this.#earlier.ids.at(number);
    }
    (statement.id ? this.#identified : this.#plain).addStaged(statement, source);
    return undefined;
  }

  async #findRemovals(saidElsewhere: IdSet, budget: Budget): Promise<void> {
    let number = 0;
    await this.#earlier.spool.forEach(budget, (statement) => {
      if (this.#fates[number++] === Fate.removed && !saidElsewhere.has(statement.id as Term))
        this.removals.addStaged(statement);
    });
  }

  async #findCorrections(withReader: WithReader, budget: Budget): Promise<void> {
    const [removed, added] = [new FingerprintMap(), new FingerprintMap()];
    const note = (map: FingerprintMap, statement: StagedStatement, value: number): void => {
      if (map.add(propertyOf(statement), value) !== undefined) map.replace(propertyOf(statement), SEVERAL);
    };
    await this.removals.forEach(budget, (statement) => {
      if (isMintedId(statement.id as Term))
        note(removed, statement, this.#earlier.withId(statement.id as Term) as number);
    });
    await this.#plain.forEach(budget, (statement) => note(added, statement, 0));

    const corrected = new FingerprintMap();
    for (const chunk of this.#plain.chunks()) {
      const candidates = unpack(chunk).flatMap((statement) => {
        const number = removed.get(propertyOf(statement)) ?? SEVERAL;
        const isPair = number !== SEVERAL && added.get(propertyOf(statement)) !== SEVERAL;
        return isPair ? [{ ...statement, id: this.#earlier.ids.at(number) }] : [];
      });
      if (candidates.length === 0) continue;
      for (const statement of await withReader((reader) => safeCorrections(reader, candidates))) {
        this.#identified.addStaged(statement, chunk.source);
        corrected.add(propertyOf(statement), 0);
      }
    }
    const isCorrected = (statement: StagedStatement): boolean => corrected.get(propertyOf(statement)) !== undefined;
    await this.#plain.removeWhere(budget, isCorrected);
    await this.removals.removeWhere(budget, (old) => isMintedId(old.id as Term) && isCorrected(old));
  }
}

function propertyOf({ subject, predicate, graph }: StagedStatement): (Term | null)[] {
  return [subject, predicate, graph];
}

/**
 * Leaves out a correction whose new triple the store has already, and one that would carry people's notes over to
 * another fact. Notes stay on a corrected value only if it is a literal and the only value of its property.
 */
async function safeCorrections(reader: Reader, candidates: readonly Statement[]): Promise<Statement[]> {
  const present = await lookUp(reader, candidates, CONTENT);
  const notes = await lookUp(
    reader,
    candidates.map(({ id }) => ({ subject: id })),
    ['subject'],
  );
  const absent = candidates
    .map((statement, index) => ({ statement, index }))
    .filter(({ index }) => present[index].length === 0);
  const annotated = absent.filter(({ statement, index }) => notes[index].length > 0 && isLiteral(statement.object));
  const values = await reader.snapshot.countStatements(
    annotated.map(({ statement: { subject, predicate, graph } }) => ({ subject, predicate, graph })),
  );
  return [
    ...absent.filter(({ index }) => notes[index].length === 0),
    ...annotated.filter((_, position) => values[position] === 1),
  ].map(({ statement }) => statement);
}
