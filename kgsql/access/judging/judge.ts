import { rowsWhere } from '../../../core/columns/columns.js';
import { columnsOfStatements, pickStatements } from '../../../core/columns/statement-columns.js';
import { append } from '../../../core/runtime/collections.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Source } from '../../../storage/source.js';
import { closureOf, entitiesOf, Lineage, type TiedStatement } from './lineage.js';
import type { Cases, RuleEvaluator } from './rule-evaluator.js';

/** Decides which statements of one graph a caller may read. */
export class Judge {
  readonly #lineage: Lineage;
  readonly #isReadable = new WeakMap<TiedStatement, boolean>();

  /** The rules may look at another graph than the one that holds the statements, as they do for the past. */
  constructor(
    graph: Source,
    private readonly rules: RuleEvaluator,
    /** Leaves out what the caller may not write, too. */
    private readonly needsWriting = false,
  ) {
    this.#lineage = new Lineage(graph, rules.context.budget);
  }

  /** The rows that the caller may read, in order. */
  async readable(statements: StatementColumns): Promise<Uint32Array> {
    const size = statements.id.length;
    const tied = await this.#lineage.of(statements);
    const isShown = new Uint8Array(size);
    const alone = rowsWhere(size, (row) => !tied[row]);
    const plain = alone.length === size ? statements : pickStatements(statements, alone);
    const verdicts = await this.rules.verdicts('read', { ...plain, entity: plain.subject });
    for (let index = 0; index < alone.length; index++)
      if (verdicts[index].kind === 'allowed') isShown[alone[index]] = 1;
    if (alone.length < size) {
      await this.#decide(tied.filter((statement) => statement !== undefined));
      for (const [row, statement] of tied.entries()) if (statement && this.#isReadable.get(statement)) isShown[row] = 1;
    }
    if (this.needsWriting) {
      const { cases, rows } = casesOf(statements, (row) => (isShown[row] ? entitiesAt(statements, tied, row) : []));
      for (const [index, { kind }] of (await this.rules.verdicts('write', cases)).entries()) {
        if (kind !== 'allowed') isShown[rows[index]] = 0;
      }
    }
    return rowsWhere(size, (row) => isShown[row] === 1);
  }

  async entitiesOf(statements: StatementColumns): Promise<(readonly TermId[])[]> {
    const tied = await this.#lineage.of(statements);
    return tied.map((_, row) => entitiesAt(statements, tied, row));
  }

  /** Gives its memory back. No call may be in progress. */
  release(): void {
    this.#lineage.release();
  }

  /** A statement is hidden if the rules hide it, or its subject or its object, or all of its owners. */
  async #decide(statements: readonly TiedStatement[]): Promise<void> {
    const isOpen = (statement: TiedStatement): boolean => !this.#isReadable.has(statement);
    const open = [...closureOf(statements.filter(isOpen), (statement) => tiesOf(statement).filter(isOpen))];
    if (open.length === 0) return;
    const { cases, rows } = casesOf(columnsOfStatements(open), (row) => entitiesOf(open[row]));
    const verdicts = await this.rules.verdicts('read', cases);
    const hidden = new Set(open);
    for (const [index, { kind }] of verdicts.entries()) if (kind === 'allowed') hidden.delete(open[rows[index]]);
    for (const [index, { kind }] of verdicts.entries()) if (kind === 'denied') hidden.add(open[rows[index]]);

    const isHidden = (other: TiedStatement | undefined): boolean =>
      other !== undefined && (hidden.has(other) || this.#isReadable.get(other) === false);
    // Owners only ever become hidden, so the search for a visible one goes on from where it stopped.
    const hiddenOwners = new Map<TiedStatement, number>();
    const hideIfTied = (statement: TiedStatement): void => {
      const { annotated, cited, owners } = statement;
      let count = hiddenOwners.get(statement) ?? 0;
      while (isHidden(owners[count])) hiddenOwners.set(statement, ++count);
      if (isHidden(annotated) || isHidden(cited) || (count > 0 && count === owners.length)) hidden.add(statement);
    };
    const dependents = new Map<TiedStatement, TiedStatement[]>();
    for (const statement of open) {
      hideIfTied(statement);
      for (const other of tiesOf(statement)) append(dependents, other, statement);
    }
    for (const statement of hidden) for (const dependent of dependents.get(statement) ?? []) hideIfTied(dependent);
    for (const statement of open) this.#isReadable.set(statement, !hidden.has(statement));
  }
}

function tiesOf({ annotated, cited, owners }: TiedStatement): TiedStatement[] {
  return [annotated, cited, ...owners].filter((other) => other !== undefined);
}

export function entitiesAt(
  statements: StatementColumns,
  tied: readonly (TiedStatement | undefined)[],
  row: number,
): readonly TermId[] {
  const statement = tied[row];
  return statement ? entitiesOf(statement) : [statements.subject[row]];
}

/** A case for each statement and each of its entities, and the row that each came from. */
export function casesOf(
  statements: StatementColumns,
  entitiesFor: (row: number) => readonly TermId[],
): { cases: Cases; rows: Uint32Array } {
  const [origins, entities]: number[][] = [[], []];
  for (let row = 0; row < statements.id.length; row++) {
    for (const entity of entitiesFor(row)) {
      origins.push(row);
      entities.push(entity);
    }
  }
  const rows = Uint32Array.from(origins);
  return { cases: { ...pickStatements(statements, rows), entity: Float64Array.from(entities) }, rows };
}
