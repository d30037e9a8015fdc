import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_VARINT_LENGTH, readDeltas, writeDeltas } from '../../storage/embedded/btree/varints.js';

it('reads back differences of every length and sign', () => {
  const nearPower = fc
    .tuple(fc.nat(50), fc.integer({ min: -2, max: 2 }), fc.constantFrom(1, -1))
    .map(([bits, offset, sign]) => sign * 2 ** bits + offset);
  const roundTrip = fc.property(fc.array(fc.oneof(fc.constant(0), nearPower), { maxLength: 50 }), (numbers) => {
    const bytes = new Uint8Array(numbers.length * MAX_VARINT_LENGTH);
    const end = writeDeltas(bytes, 0, Float64Array.from(numbers), 0, 1);
    const read = new Float64Array(numbers.length);
    expect(readDeltas(bytes, 0, read, 0, 1)).toBe(end);
    expect([...read]).toEqual(numbers);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});
