import { decodeStatements, pickStatements } from '../../../core/columns/statement-columns.js';
import type { NewStatement, Slot, Statement, StatementColumns } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import { KGSQL } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import { addCounts } from '../../../storage/log/commit-log.js';
import { ALL_GRAPHS, type Probe } from '../../../storage/source.js';
import type { Outcome } from '../../api.js';
import type { Dialect } from '../../dialect.js';
import {
  columnsOfCells,
  exportedAsReifiers,
  matchDescriptions,
  readParts,
  TRIPLE_SLOTS,
} from '../../views/reifiers/descriptions.js';
import { withReifiers } from '../../views/reifiers/for-query.js';
import { countMatches, rowsWithReifier } from '../../views/reifiers/needed-ids.js';
import { isPlainGraph } from '../../views/reifiers/plain-graph.js';
import { StatementSet } from '../cascade.js';
import { removeAll } from '../deletion.js';
import type { Editor } from '../editor.js';
import {
  batchesOf,
  columnsFor,
  isReifies,
  QUAD_SLOTS,
  type Reification,
  reificationOf,
  reifiesOf,
} from './reification.js';

const BYTES_PER_KEY = 120;

/** In SPARQL, stating a triple that was only described makes each of its reifiers the id of a statement. */
export async function insertTriples(
  editor: Editor,
  wanted: readonly NewStatement[],
  dialect: Dialect,
): Promise<Outcome> {
  const { transaction, budget } = editor;
  const hasReifiers = wanted.some(isReifies);
  const mayBeDescribed =
    dialect === 'sparql' &&
    wanted.length > 0 &&
    !(await isPlainGraph(transaction)) &&
    (await withReifiers(transaction, budget).forms()).described;
  if (!hasReifiers && !mayBeDescribed) return editor.insert(wanted);

  const replaced = new StatementSet(transaction, budget);
  const others = wanted.filter((statement) => !isReifies(statement));
  const stated = mayBeDescribed ? await stateDescribed(editor, others, replaced) : [];
  const reifiers = await storedForms(editor, wanted.filter(isReifies).map(reificationOf), others, replaced);
  const removed = await removeAll(editor, replaced);
  const outcome = await editor.insert([...stated, ...reifiers, ...others]);
  return { ...outcome, ...addCounts(removed, outcome) };
}

/** The statements that take the place of the descriptions of these triples, whose parts are added to `replaced`. */
async function stateDescribed(
  editor: Editor,
  triples: readonly NewStatement[],
  replaced: StatementSet,
): Promise<Statement[]> {
  const { transaction } = editor;
  const stated: Statement[] = [];
  for await (const batch of batchesOf(triples, editor)) {
    for await (const found of matchDescriptions(transaction, probeOf(batch, transaction.terms, QUAD_SLOTS))) {
      const descriptions = [
        ...(await exportedAsReifiers(
          transaction,
          found.map(([, description]) => description),
        )),
      ];
      replaced.add(columnsOfCells(descriptions.flatMap(({ parts }) => parts)));
      stated.push(...decodeStatements(columnsOfCells(descriptions), transaction.terms));
    }
  }
  return stated;
}

/**
 * The statements that store the new ones of these reifications: the triple with that id if it is stated, and otherwise
 * its three parts. A reifier that is in use for something else can be neither, so it keeps its `rdf:reifies`.
 */
async function storedForms(
  editor: Editor,
  reifications: readonly Reification[],
  alongside: readonly NewStatement[],
  replaced: StatementSet,
): Promise<NewStatement[]> {
  if (reifications.length === 0) return [];
  const { transaction, budget } = editor;
  const reserved = (reifications.length + alongside.length) * BYTES_PER_KEY;
  budget.reserve(reserved);
  const [beingStated, mentioned, claims] = [new Set<string>(), new Set<Term>(), new Map<Term, string>()];
  await budget.inChunks(alongside.length, (start, end) => {
    for (const statement of alongside.slice(start, end)) {
      const key = keyOf(statement);
      beingStated.add(key);
      mentioned.add(statement.subject).add(statement.object);
      if (statement.id) claims.set(statement.id, key);
    }
  });

  const forms: NewStatement[] = [];
  for await (const batch of batchesOf(reifications, editor)) {
    const { isPresent, isInUse, statementsOf } = await lookUp(editor, batch);
    for (const [row, reification] of batch.entries()) {
      const { id, graph } = reification;
      const key = keyOf(reification);
      if (isPresent.has(row) || claims.get(id) === key) continue;
      if (isInUse(row) || claims.has(id)) {
        forms.push(reifiesOf(reification));
        continue;
      }
      claims.set(id, key);
      if (statementsOf.has(row) || beingStated.has(key)) forms.push(reification);
      else
        forms.push(
          ...TRIPLE_SLOTS.map((slot) => ({ subject: id, predicate: KGSQL[slot], object: reification[slot], graph })),
        );
      // Beside the new statement, one without a reifier would gain one, to tell the two apart. So it gives way.
      const plain = statementsOf.get(row);
      if (plain && !mentioned.has(transaction.terms.termOf(plain.id[0]))) replaced.add(plain);
    }
  }
  budget.release(reserved);
  return forms;
}

interface Stored {
  /** The rows that the graph has already. */
  readonly isPresent: ReadonlySet<number>;
  /** Whether the row's reifier is a statement's id, or has parts. */
  readonly isInUse: (row: number) => boolean;
  /** Has the rows whose triple is stated, with its statement if that has no reifier. */
  readonly statementsOf: ReadonlyMap<number, StatementColumns | undefined>;
}

async function lookUp({ transaction, budget }: Editor, batch: readonly Reification[]): Promise<Stored> {
  const { terms } = transaction;
  const probe: Probe = { ...probeOf(batch, terms, [...QUAD_SLOTS, 'id']), reading: 'reifiers' };
  const isPresent = new Set<number>();
  for await (const { rows } of withReifiers(transaction, budget).match(probe))
    for (const row of rows) isPresent.add(row);

  const { id } = columnsFor(batch, terms, ['id']);
  const [withId, parts] = [await countMatches(transaction, { id }), await readParts(transaction, id)];
  const statementsOf = new Map<number, StatementColumns | undefined>();
  for await (const { rows, statements } of findStatements(transaction, columnsFor(batch, terms, QUAD_SLOTS))) {
    const withReifier = new Set(await rowsWithReifier(transaction, statements));
    for (const [index, row] of rows.entries()) {
      if (statements.id[index] === id[row]) isPresent.add(row);
      statementsOf.set(row, withReifier.has(index) ? undefined : pickStatements(statements, Uint32Array.of(index)));
    }
  }
  return { isPresent, isInUse: (row) => withId[row] > 0 || parts.has(id[row]), statementsOf };
}

function keyOf({ subject, predicate, object, graph }: NewStatement): string {
  return JSON.stringify([subject, predicate, object, graph ?? null]);
}

function probeOf(statements: readonly NewStatement[], terms: TermTable, slots: readonly Slot[]): Probe {
  const given = columnsFor(statements, terms, slots);
  return { size: statements.length, given, wanted: [], graphs: ALL_GRAPHS, distinct: false };
}
