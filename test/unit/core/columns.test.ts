import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortRows, sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { decodePage, encodePage, KEY_WIDTH, MAX_ROWS } from '../../../storage/embedded/btree/page.js';
import { EagerBudget } from '../eager-budget.js';

const id = fc.oneof(fc.nat(20), fc.integer(), fc.integer({ min: -8e14, max: 8e14 }));
const ids = fc.array(id, { maxLength: 400, size: 'max' });
const seeded = { seed: 1, numRuns: 100 };

test('rows sort stably by ids of any size and sign', () => {
  const property = fc.property(ids, (values) => {
    const rows = rowRange(0, values.length).reverse();
    expect([...sortRows(rows, new Float64Array(values))]).toEqual([...rows].sort((a, b) => values[a] - values[b]));
  });
  fc.assert(property, seeded);
});

test('a row table numbers tuples in the order of their first appearance', () => {
  const property = fc.property(ids, (values) => {
    const columns = [new Float64Array(values), new Float64Array(values.map((_, row) => row % 2))];
    const keys = values.map((value, row) => `${value} ${row % 2}`);
    const distinct = [...new Set(keys)];
    expect([...new RowTable(2).addAll(columns, values.length)]).toEqual(keys.map((key) => distinct.indexOf(key)));
  });
  fc.assert(property, seeded);
});

test('a page decodes to what was encoded', () => {
  const row = fc.array(id, { minLength: KEY_WIDTH - 1, maxLength: KEY_WIDTH - 1 });
  const property = fc.property(id, fc.array(row, { minLength: 1, maxLength: MAX_ROWS, size: 'max' }), (same, rows) => {
    const page = { isLeaf: true, cells: new Float64Array(rows.flatMap((rest) => [same, ...rest])) };
    expect(decodePage(encodePage(page))).toEqual(page);
  });
  fc.assert(property, seeded);
});

test('long sorts pause often, and do not disturb each other', async () => {
  const rows = Uint32Array.from({ length: 50_000 }, (_, row) => row);
  const sorts = [7919, 2 ** 30 + 1].map(async (step) => {
    const column = Float64Array.from(rows, (row) => ((row * 31) % 1009) * step);
    const budget = new EagerBudget();
    const sorted = await sortRowsInTurns(rows, column, budget);
    expect(sorted.join()).toBe([...rows].sort((a, b) => column[a] - column[b]).join());
    expect(budget.pauses).toBeGreaterThan(40);
  });
  await Promise.all(sorts);
});
