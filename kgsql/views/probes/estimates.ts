import type { Estimate } from '../../../storage/source.js';

/** The estimate for all the statements of several patterns or sources, times a factor. */
export function sumEstimates(estimates: readonly Estimate[], factor = 1): Estimate {
  const sum = (part: (estimate: Estimate) => number): number =>
    Math.ceil(factor * estimates.reduce((total, estimate) => total + part(estimate), 0));
  return {
    statements: sum(({ statements }) => statements),
    distinct: {
      subject: sum(({ distinct }) => distinct.subject),
      predicate: sum(({ distinct }) => distinct.predicate),
      object: sum(({ distinct }) => distinct.object),
    },
  };
}
