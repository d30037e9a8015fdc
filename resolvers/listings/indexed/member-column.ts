import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { distinct, join, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import type { Derived } from '../../../kgsql/derived/cache.js';
import { bytesOfTerm, type TermList, termListOf } from '../../../kgsql/derived/term-list.js';
import { ALL_GRAPHS, BATCH_SIZE } from '../../../storage/source.js';
import { ITEM } from '../selection.js';
import { algebraOf, type Indexed } from './extent.js';

/** A look-up by subject costs as much as reading this many of a predicate's statements in order. */
const STATEMENTS_PER_PROBE = 4;
const BYTES_PER_SORTED_PAIR = 32;
const PREDICATE = variable('columnPredicate');
const VALUE = variable('columnValue');

/** The different pairs of a member's number and the number of one of its values, by member. */
interface Pairs {
  readonly memberOfPair: Uint32Array;
  readonly valueOfPair: Uint32Array;
}

/**
 * The members' values of one predicate. It leaves out the members that had changed when it was built: requests at
 * earlier positions use it too, and their snapshots may not have the terms of those values.
 */
export interface MemberColumn extends Derived, Pairs {
  readonly values: TermList;
}

export function columnOf({ index, part }: Indexed, predicate: Term): Promise<MemberColumn | undefined> {
  return part(`column ${JSON.stringify(predicate)}`, async (reader) => {
    const { snapshot, budget } = reader;
    const ids = new RowTable(1, budget);
    const [members, numbers] = [new ColumnBuilder(budget), new ColumnBuilder(budget)];
    for await (const [subjects, objects] of statementsOf(index.members, snapshot.terms.idOf(predicate), reader)) {
      if (budget.shouldPause()) await budget.pause();
      const tuple = [objects];
      for (let row = 0; row < subjects.length; row++) {
        if (subjects[row] < 0 || index.isChanged[subjects[row]]) continue;
        members.push(subjects[row]);
        numbers.push(ids.add(tuple, row));
      }
    }
    const pairs = await differentPairs(members.column(), numbers.column(), ids.size, budget);
    const values = await termListOf(ids.column(0), snapshot.terms, budget);
    return { ...pairs, values, bytes: values.bytes + 2 * members.size * Uint32Array.BYTES_PER_ELEMENT };
  });
}

/** At least the predicates of the unchanged members. */
export async function predicatesOf({ index, part }: Indexed): Promise<readonly Term[] | undefined> {
  const found = await part('predicates', async (reader) => {
    const where = join([distinct(algebraOf(index.extent), [ITEM.name]), pattern(ITEM, PREDICATE, VALUE)]);
    const rows = await reader.select(distinct(where, [PREDICATE.name]), [PREDICATE.name], { localOnly: true });
    const predicates = rows.map(([predicate]) => predicate as Term);
    return { predicates, bytes: predicates.reduce((sum, predicate) => sum + bytesOfTerm(predicate), 0) };
  });
  return found?.predicates;
}

/** Batches of a predicate's statements, among them all those of the members. Other subjects have the number -1. */
async function* statementsOf(
  members: TermList,
  predicate: TermId,
  { snapshot }: Reader,
): AsyncIterable<[subjects: Int32Array, objects: Column]> {
  const { terms } = snapshot;
  const everywhere = { graphs: ALL_GRAPHS, distinct: false };
  const [{ statements }] = await snapshot.estimate([{ predicate }]);
  if (statements <= members.size * STATEMENTS_PER_PROBE) {
    const probe = { size: 1, given: { predicate }, wanted: ['subject', 'object'] as const, ...everywhere };
    for await (const { size, columns } of snapshot.match(probe)) {
      const subject = columns.subject as Column;
      yield [new Int32Array(size).map((_, row) => members.numberOf(subject[row], terms)), columns.object as Column];
    }
    return;
  }
  for (let first = 0; first < members.size; first += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, members.size - first);
    const subject = new Float64Array(size).map((_, row) => members.idAt(first + row, terms));
    for await (const found of snapshot.match({
      size,
      given: { subject, predicate },
      wanted: ['object'],
      ...everywhere,
    })) {
      yield [new Int32Array(found.size).map((_, row) => first + found.rows[row]), found.columns.object as Column];
    }
  }
}

/** Parallel statements repeat a pair. */
async function differentPairs(member: Column, value: Column, values: number, budget: Budget): Promise<Pairs> {
  budget.reserve(member.length * BYTES_PER_SORTED_PAIR);
  const pairs = await sortRowsInTurns(rowRange(0, member.length), member, budget);
  const [memberOfPair, valueOfPair] = [new Uint32Array(pairs.length), new Uint32Array(pairs.length)];
  const lastMemberOf = new Int32Array(values).fill(-1);
  let size = 0;
  await budget.inChunks(pairs.length, (start, end) => {
    for (let place = start; place < end; place++) {
      const pair = pairs[place];
      if (lastMemberOf[value[pair]] === member[pair]) continue;
      lastMemberOf[value[pair]] = member[pair];
      memberOfPair[size] = member[pair];
      valueOfPair[size++] = value[pair];
    }
  });
  return { memberOfPair: memberOfPair.subarray(0, size), valueOfPair: valueOfPair.subarray(0, size) };
}
