import { differenceOf, intersectionOf, type Names } from '../../analysis/names.js';
import { domainAlong } from '../../cost/domains.js';
import type { JoinStep } from '../../cost/partial-order.js';
import type { PipelineBuilder } from '../pipeline.js';
import type { Planning } from '../planning.js';

/** Hashing a row costs about as much as joining this many. */
const MIN_GAIN = 3;

/**
 * Between two steps of a join whose rows are only counted, merges the rows that no later step can tell apart, if that
 * is likely to leave few. Counting the walks of four steps then takes time by the edges, and not by the walks.
 */
export function withCombinedRows(
  input: PipelineBuilder,
  steps: readonly JoinStep[],
  done: number,
  needed: Names,
  { registers, statistics }: Planning,
): PipelineBuilder {
  const counts = steps
    .slice(0, done)
    .flatMap(({ input: part }) => (part.kind === 'pattern' ? (part.tally?.count ?? []) : []))
    .filter((name) => needed.has(name));
  if (counts.length === 0) return input;
  const { rows, possible, lineage } = input.properties;
  const keys = [...differenceOf(intersectionOf(needed, possible), new Set(counts))];
  const merged = keys.reduce((product, name) => product * domainAlong(name, lineage, rows, statistics), 1);
  const laterRows = steps.slice(done).reduce((sum, step) => sum + step.rows, 0);
  // The steps' estimates know nothing of earlier merges, so they only tell how much the rows will multiply.
  const growth = laterRows / Math.max(1, steps[done - 1].rows);
  if (!(merged < rows) || growth * (1 - merged / rows) < MIN_GAIN) return input;
  return input.pipe(
    { kind: 'combine', keys: registers.ofAll(keys), counts: registers.ofAll(counts) },
    { rows: merged },
  );
}
