import { expect, it } from 'vitest';
import type { W3cTest } from './manifest.js';

/** The tests that are known to fail, by id, each with its reason. */
export type Exceptions = Readonly<Record<string, string>>;

/** Declares a test for each entry. A listed exception that passes, or names no entry, fails the run. */
export function itPassesEach(
  tests: readonly W3cTest[],
  exceptions: Exceptions,
  run: (test: W3cTest) => Promise<void> | void,
): void {
  it('finds its tests, and every listed exception among them', () => {
    const ids = new Set(tests.map((test) => test.id));
    expect(ids.size).toBeGreaterThan(0);
    expect(Object.keys(exceptions).filter((id) => !ids.has(id))).toEqual([]);
  });

  for (const test of tests) {
    const reason = exceptions[test.id];
    if (reason === undefined) it(test.id, () => run(test));
    else {
      it(`${test.id} is an exception: ${reason}`, async () => {
        await expect(async () => run(test), 'It passes now, so take it off the list').rejects.toThrow();
      });
    }
  }
}
