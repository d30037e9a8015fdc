import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Term } from '../../../core/terms/term.js';
import { constant, distinct, join, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { Derived } from '../../../kgsql/derived/cache.js';
import { bytesOfTerm, type TermList, termListOf } from '../../../kgsql/derived/term-list.js';
import { ITEM } from '../selection.js';
import { algebraOf, type Indexed } from './extent.js';

const PREDICATE = variable('columnPredicate');
const VALUE = variable('columnValue');

/** The members' values of one predicate: the different pairs of a member's and a value's number, by member. */
export interface MemberColumn extends Derived {
  readonly values: TermList;
  readonly memberOfPair: Uint32Array;
  readonly valueOfPair: Uint32Array;
}

export function columnOf({ index, part }: Indexed, predicate: Term): Promise<MemberColumn | undefined> {
  return part(`column ${JSON.stringify(predicate)}`, async (reader) => {
    const { snapshot, budget } = reader;
    const where = join([distinct(algebraOf(index.extent), [ITEM.name]), pattern(ITEM, constant(predicate), VALUE)]);
    const ids = new RowTable(1, budget);
    const [members, numbers] = [new ColumnBuilder(budget), new ColumnBuilder(budget)];
    for await (const { size, columns } of reader.batches(where, [ITEM.name, VALUE.name])) {
      if (budget.shouldPause()) await budget.pause();
      const own = ids.addAll([columns[1]], size);
      for (let row = 0; row < size; row++) {
        const member = index.members.numberOf(columns[0][row], snapshot.terms);
        if (member < 0) continue;
        members.push(member);
        numbers.push(own[row]);
      }
    }

    const [member, value] = [members.column(), numbers.column()];
    budget.reserve(member.length * 8 * Uint32Array.BYTES_PER_ELEMENT);
    const pairs = await sortRowsInTurns(rowRange(0, member.length), member, budget);
    const [memberOfPair, valueOfPair] = [new Uint32Array(pairs.length), new Uint32Array(pairs.length)];
    // Parallel statements repeat a pair.
    const lastMemberOf = new Int32Array(ids.size).fill(-1);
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
    const values = await termListOf(ids.column(0), snapshot.terms, budget);
    return {
      values,
      memberOfPair: memberOfPair.subarray(0, size),
      valueOfPair: valueOfPair.subarray(0, size),
      bytes: values.bytes + 2 * memberOfPair.byteLength,
    };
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
