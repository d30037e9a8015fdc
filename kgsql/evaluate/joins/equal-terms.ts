import { newColumn } from '../../../core/columns/allocate.js';
import { gather, rowsWhere } from '../../../core/columns/columns.js';
import { type Column, Tag, type TermId, tagOf, UNBOUND } from '../../../core/terms/term-id.js';
import { equals } from '../../functions/comparison.js';
import { equalityKey } from '../../functions/equality-key.js';
import type { EqualTermsOperator } from '../../plan/operators/operators.js';
import { type Batch, type Batches, columnOf, type Operator, only, type Register, retain, unitBatch } from '../batch.js';
import type { Context } from '../context.js';
import { expanding } from '../streams.js';
import { JoinTable } from './join-table.js';

/** In place of a key, for a term that equals only itself. */
const NO_KEY = -1;

export function equalTerms(operator: EqualTermsOperator, candidates: Operator | undefined, context: Context): Operator {
  const finder = new EqualTerms(operator, candidates, context);
  return expanding((batch) => finder.bind(batch));
}

class EqualTerms {
  #table: Promise<JoinTable> | undefined;

  constructor(
    private readonly operator: EqualTermsOperator,
    private readonly candidates: Operator | undefined,
    private readonly context: Context,
  ) {}

  async *bind(batch: Batch): Batches {
    const { known, target, kept } = this.operator;
    const ids = columnOf(batch, known);
    const keys = this.candidates ? await this.#keysOf(ids) : newColumn(batch.size).fill(NO_KEY);
    const plain = rowsWhere(batch.size, (row) => keys[row] === NO_KEY && ids[row] !== UNBOUND);
    if (plain.length > 0) {
      const result = retain(batch, plain, kept);
      result.columns[target] = gather(ids, plain);
      yield result;
    }
    const valued = this.#withKeys(batch, keys, [known, ...kept]);
    if (valued.size > 0 && this.candidates) yield* this.#lookUp(valued, this.candidates);
  }

  async *#lookUp(batch: Batch, candidates: Operator): Batches {
    const { known, target, key, kept } = this.operator;
    this.#table ??= JoinTable.ofStream(this.#keyed(candidates), [key], [target], this.context.budget);
    const merge = { fromLeft: [known, ...kept], fromRight: [target], unified: [] };
    for await (const pairs of (await this.#table).probe(batch, merge)) {
      const [ours, theirs] = [columnOf(pairs, known), columnOf(pairs, target)];
      const equal = rowsWhere(pairs.size, (row) => this.#areEqual(ours[row], theirs[row]));
      if (equal.length > 0) yield retain(pairs, equal, kept);
    }
  }

  async *#keyed(candidates: Operator): Batches {
    const { target } = this.operator;
    for await (const batch of candidates(only(unitBatch()))) {
      const valued = this.#withKeys(batch, await this.#keysOf(columnOf(batch, target)), [target]);
      if (valued.size > 0) yield valued;
    }
  }

  /** The rows that have a key, with it. */
  #withKeys(batch: Batch, keys: Column, kept: readonly Register[]): Batch {
    const rows = rowsWhere(batch.size, (row) => keys[row] !== NO_KEY);
    const result = retain(batch, rows, kept);
    result.columns[this.operator.key] = gather(keys, rows);
    return result;
  }

  async #keysOf(ids: Column): Promise<Column> {
    const { context } = this;
    const keys = newColumn(ids.length);
    for (let row = 0; row < ids.length; row++) {
      const value = isNode(ids[row]) ? undefined : context.valueOfId(ids[row]);
      keys[row] = (value && equalityKey(value)) ?? NO_KEY;
      if (value && row % 64 === 0 && context.budget.shouldPause()) await context.budget.pause();
    }
    return keys;
  }

  #areEqual(ours: TermId, theirs: TermId): boolean {
    const { context } = this;
    const [left, right] = [context.valueOfId(ours), context.valueOfId(theirs)];
    return Boolean(left && right && equals(left, right, context.dialect));
  }
}

/** Known from the id alone, so that the commonest joins decode nothing. */
function isNode(id: TermId): boolean {
  const tag = tagOf(id);
  return tag === Tag.iri || tag === Tag.minted || tag === Tag.blankNode;
}
