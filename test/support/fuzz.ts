import type { Parameters } from 'fast-check';
import { storeKind } from './stores.js';

const { FUZZ_RUNS, FUZZ_SEED } = process.env;

/** A long run has no time limit. */
export const FUZZ_OPTIONS = FUZZ_RUNS ? { timeout: 0 } : {};

/** A quick, repeatable run, unless FUZZ_RUNS asks for a long one or FUZZ_SEED for other cases. */
export function fuzzParameters<T>(quickRuns: Record<typeof storeKind, number>): Parameters<T> {
  return { seed: Number(FUZZ_SEED ?? 1), numRuns: Number(FUZZ_RUNS ?? quickRuns[storeKind]) };
}
