import { rowsWhere } from '../../../core/columns/columns.js';
import { columnsOfStatements, inBatches, pickStatements } from '../../../core/columns/statement-columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { unique } from '../../../core/runtime/collections.js';
import { abbreviator } from '../../../core/terms/abbreviate.js';
import type { Slot, StatementColumns } from '../../../core/terms/statement.js';
import { type Column, isLiteralId, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { ChangeSet } from '../../../storage/log/change-set.js';
import { ALL_GRAPHS, BATCH_SIZE, type Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import { SHAPES_GRAPH } from '../../shapes/vocabulary.js';
import { closedToUsers } from '../closed.js';
import { casesOf, entitiesAt } from '../judging/judge.js';
import { closureOf, Lineage, parentsOf, type TiedStatement } from '../judging/lineage.js';
import type { RuleEvaluator } from '../judging/rule-evaluator.js';
import { statementsBelow } from '../judging/statements-below.js';
import { type Deed, refusal } from './refusal.js';

export interface Write {
  readonly before: { readonly graph: Source; readonly rules: RuleEvaluator };
  readonly after: { readonly graph: GraphReader; readonly rules: RuleEvaluator };
  /** Whether the caller may be shown this one statement. */
  isVisible(statement: StatementColumns): Promise<boolean>;
}

/**
 * Throws a `Refusal` unless the rules let the caller write each statement that is added, changed or deleted.
 *
 * They are asked on the graph before the write, so that nobody gains a node by claiming it; only for an entity that was
 * no statement's subject, on the graph after. Nor may anybody gain statements by changing what they are tied to. So a
 * write also needs the right to the statements that are already about a new statement's id, to a list that it refers to,
 * and to all that it moves to another entity.
 */
export async function checkChanges(changes: ChangeSet, write: Write): Promise<void> {
  const shapes = write.after.graph.terms.idOf(SHAPES_GRAPH);
  if (changes.some(({ before, after }) => before.graph.includes(shapes) || after.graph.includes(shapes))) {
    throw closedToUsers('Changing the shapes');
  }
  const check = new WriteCheck(write, changes);
  for (const { kind, before, after } of changes) {
    for await (const part of inBatches(before, check.budget))
      await check.existing(kind === 'changed' ? 'change' : 'delete', part);
    for await (const part of inBatches(after, check.budget)) {
      await check.written(part);
      if (kind === 'added') await check.aboutIds(part.id);
      await check.listsAmong(part.object);
    }
    if (kind === 'changed') await check.below(after.id.filter((_, row) => after.subject[row] !== before.subject[row]));
  }
}

class WriteCheck {
  readonly budget: Budget;
  readonly #lineageBefore: Lineage;
  readonly #lineageAfter: Lineage;
  readonly #writtenIds: ReadonlySet<TermId>;

  constructor(
    private readonly write: Write,
    changes: ChangeSet,
  ) {
    this.budget = write.after.rules.context.budget;
    this.#lineageBefore = new Lineage(write.before.graph, this.budget);
    this.#lineageAfter = new Lineage(write.after.graph, this.budget);
    this.#writtenIds = new Set(changes.flatMap(({ after }) => [...after.id]));
  }

  existing(deed: Deed, statements: StatementColumns): Promise<void> {
    return this.#require(deed, statements, this.#lineageBefore);
  }

  /** A statement about something that was there must also be allowed with the entities that it had then. */
  async written(statements: StatementColumns): Promise<void> {
    await this.#require('add', statements, this.#lineageAfter);
    const tied = await this.#lineageAfter.of(statements);
    const subjects = statements.subject.filter(
      (_, row) => tied[row] && !this.#writtenIds.has(statements.subject[row]) && !isLiteralId(statements.subject[row]),
    );
    const wereThere = new Set([
      ...(await this.#usedBefore('subject', subjects)),
      ...(await this.#usedBefore('id', subjects)),
    ]);
    const rows = rowsWhere(tied.length, (row) => wereThere.has(statements.subject[row]));
    if (rows.length > 0)
      await this.#require('add', pickStatements(statements, rows), new Lineage(this.write.before.graph, this.budget));
  }

  async aboutIds(ids: Column): Promise<void> {
    for (const slot of ['subject', 'object'] as const) {
      for await (const { statements } of findStatements(this.write.before.graph, { [slot]: ids })) {
        await this.existing('attach to', statements);
        if (slot === 'subject') await this.below(statements.id);
      }
    }
  }

  /** The statements, at any depth below these, that the write has given a new entity. */
  async below(ids: Column): Promise<void> {
    for await (const found of statementsBelow(this.write.after.graph, 'id', ids)) {
      const kept = pickStatements(
        found,
        rowsWhere(found.id.length, (row) => !this.#writtenIds.has(found.id[row])),
      );
      const [before, after] = [await this.#lineageBefore.of(kept), await this.#lineageAfter.of(kept)];
      const hasMoved = (row: number): boolean => {
        const earlier = new Set(entitiesAt(kept, before, row));
        return entitiesAt(kept, after, row).some((entity) => !earlier.has(entity));
      };
      await this.existing('attach to', pickStatements(kept, rowsWhere(kept.id.length, hasMoved)));
    }
  }

  /** The cells, among those that were there, that a written statement has come to own by having them as its object. */
  async listsAmong(objects: Column): Promise<void> {
    const id = Float64Array.from(unique(objects.filter((object) => !isLiteralId(object))));
    const subject = id.filter((object) => tagOf(object) === Tag.blankNode);
    for (const given of [{ id }, { subject }]) {
      for await (const { statements } of findStatements(this.write.after.graph, given)) {
        const tied = await this.#lineageAfter.of(statements);
        const isGained = (row: number): boolean =>
          !this.#writtenIds.has(statements.id[row]) &&
          (tied[row]?.owners.some((owner) => this.#writtenIds.has(owner.id)) ?? false);
        const cells = pickStatements(statements, rowsWhere(tied.length, isGained));
        await this.existing('attach to', cells);
        await this.below(cells.id);
      }
    }
  }

  /** To write a list or a unit is to write the statements that own it too. */
  async #require(deed: Deed, statements: StatementColumns, lineage: Lineage): Promise<void> {
    if (statements.id.length === 0) return;
    const tied = await lineage.of(statements);
    await this.#ask(deed, statements, (row) => entitiesAt(statements, tied, row));
    const ancestors = closureOf(
      tied.filter((statement) => statement !== undefined),
      parentsOf,
    );
    const owners = unique([...ancestors].flatMap((statement): readonly TiedStatement[] => statement.owners));
    const columns = columnsOfStatements(owners);
    if (owners.length > 0) await this.#ask('attach to', columns, (row) => entitiesAt(columns, owners, row));
  }

  /** A statement with several entities must be allowed with each. */
  async #ask(deed: Deed, statements: StatementColumns, entitiesFor: (row: number) => readonly TermId[]): Promise<void> {
    const { cases } = casesOf(statements, entitiesFor);
    const known = await this.#usedBefore('subject', cases.entity);
    for (const judgedOn of ['before', 'after'] as const) {
      const rows = rowsWhere(cases.id.length, (row) => known.has(cases.entity[row]) === (judgedOn === 'before'));
      const entity = Float64Array.from(rows, (row) => cases.entity[row]);
      const verdicts = await this.write[judgedOn].rules.verdicts('write', { ...pickStatements(cases, rows), entity });
      const index = verdicts.findIndex(({ kind }) => kind !== 'allowed');
      if (index < 0) continue;
      const statement = pickStatements(cases, rows.subarray(index, index + 1));
      const { graph } = this.write.after;
      const abbreviate = abbreviator(await graph.settings('prefixes'));
      const refused = {
        deed,
        statement,
        entity: entity[index],
        judgedOn,
        verdict: verdicts[index],
        isVisible: await this.write.isVisible(statement),
      };
      throw refusal(refused, (id) => abbreviate(graph.terms.termOf(id)));
    }
  }

  /** Those of the terms that some statement had in the slot. */
  async #usedBefore(slot: Slot, terms: Column): Promise<Set<TermId>> {
    const different = Float64Array.from(unique(terms));
    const used = new Set<TermId>();
    for (let start = 0; start < different.length; start += BATCH_SIZE) {
      const part = different.subarray(start, start + BATCH_SIZE);
      const probe = {
        size: part.length,
        given: { [slot]: part },
        wanted: [],
        graphs: ALL_GRAPHS,
        distinct: false,
        firstOnly: true,
      };
      for await (const { rows } of this.write.before.graph.match(probe)) for (const row of rows) used.add(part[row]);
    }
    return used;
  }
}
