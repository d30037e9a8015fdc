import { gather, rowsWhere } from '../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { pickStatements, StatementBuilder } from '../../core/columns/statement-columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Slot, StatementColumns } from '../../core/terms/statement.js';
import { type Column, isLiteralId, type TermId } from '../../core/terms/term-id.js';
import { KGSQL, RDF } from '../../core/terms/vocabulary.js';
import { findStatements } from '../../storage/find-statements.js';
import { ALL_GRAPHS, type Source } from '../../storage/source.js';

/** A set of stored statements, which can grow to take in everything that depends on them. */
export class StatementSet {
  readonly #ids: RowTable;
  readonly #statements: StatementBuilder;

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {
    this.#ids = new RowTable(1, budget);
    this.#statements = new StatementBuilder(budget);
  }

  get size(): number {
    return this.#ids.size;
  }

  has(id: TermId): boolean {
    return this.#ids.findId(id) !== NOT_FOUND;
  }

  /** In the order in which they were added. */
  columns(): StatementColumns {
    return this.#statements.columns();
  }

  add(statements: StatementColumns): void {
    this.#statements.append(pickStatements(statements, this.#ids.addNew([statements.id], statements.id.length)));
  }

  /** Adds the statements that match, and stops early once the set has `limit` or more. */
  async addMatches(
    given: Partial<Record<Slot, Column>>,
    graphs = ALL_GRAPHS,
    limit = Number.POSITIVE_INFINITY,
  ): Promise<void> {
    for await (const { statements } of findStatements(this.source, given, graphs)) {
      this.add(statements);
      if (this.size >= limit) return;
    }
  }

  /**
   * Adds, transitively, each statement whose subject or object is in the set, and each datatype statement whose
   * `kgsql:of` links are all in it. The members before position `start` are not followed.
   */
  async cascade(start = 0): Promise<void> {
    const linkPredicate = this.source.terms.idOf(KGSQL.of);
    for (let followed = start; followed < this.size; ) {
      const { id, subject, predicate } = this.columns();
      const first = followed;
      followed = this.size;
      await this.addMatches({ subject: id.subarray(first) });
      await this.addMatches({ object: id.subarray(first) });
      const unlinked = subject
        .subarray(first)
        .filter((term, row) => predicate[first + row] === linkPredicate && !this.has(term));
      if (unlinked.length > 0) await this.#addUnusedDatatypeStatements(unlinked, linkPredicate);
    }
  }

  release(): void {
    this.#ids.release();
    this.#statements.release();
  }

  async #addUnusedDatatypeStatements(ids: Column, linkPredicate: TermId): Promise<void> {
    // Without repeats, since one shared by n statements would have its n links read n times.
    const seen = new RowTable(1, this.budget);
    const candidates = gather(ids, seen.addNew([ids], ids.length));
    seen.release();
    const isInUse = new Uint8Array(candidates.length);
    const links = { subject: candidates, predicate: new Float64Array(candidates.length).fill(linkPredicate) };
    for await (const { rows, statements } of findStatements(this.source, links)) {
      for (const [index, row] of rows.entries()) if (!this.has(statements.id[index])) isInUse[row] = 1;
    }
    const unused = candidates.filter((_, row) => isInUse[row] === 0);
    for await (const statements of findDatatypeStatements(this.source, unused)) this.add(statements);
  }
}

/** The statements with these ids that give a literal a type. */
export async function* findDatatypeStatements(source: Source, ids: Column): AsyncGenerator<StatementColumns> {
  const type = source.terms.idOf(RDF.type);
  for await (const { statements } of findStatements(source, { id: ids })) {
    const { subject, predicate } = statements;
    yield pickStatements(
      statements,
      rowsWhere(subject.length, (row) => predicate[row] === type && isLiteralId(subject[row])),
    );
  }
}
