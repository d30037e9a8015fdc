import type { PendingCommit } from '../../commit-checks.js';
import type { Shapes } from '../model.js';
import { readHierarchy } from '../validate/classes.js';
import { DataGraph } from '../validate/data-graph.js';
import type { Failure } from '../validate/failure.js';
import { resultsOf, type ValidationResult } from '../validate/results.js';
import { Validator } from '../validate/validator.js';
import { checkChanges } from './check-changes.js';
import type { Dependencies } from './dependencies.js';

/**
 * Those of a commit's failures that a caller under access rules may be told of. The check is made again on what they
 * see, and only what it finds there too is reported, in its words. So no node, value or count comes from hidden data.
 */
export async function visibleResults(
  failures: readonly Failure[],
  { reader, changes }: NonNullable<PendingCommit['visible']>,
  shapes: Shapes,
  dependencies: Dependencies,
): Promise<ValidationResult[]> {
  if (failures.length === 0) return [];
  const budget = reader.budget.child();
  const shown: Failure[] = [];
  try {
    const data = new DataGraph(reader.snapshot, budget);
    const validator = new Validator(shapes, reader.snapshot, data, await readHierarchy(data, shapes));
    for await (const batch of checkChanges(changes, dependencies, validator)) {
      for (const seen of batch) if (failures.some((real) => isSame(real, seen))) shown.push(seen);
      if (shown.length >= failures.length) break;
    }
  } finally {
    budget.releaseAll();
  }
  return resultsOf(reader, shown.slice(0, failures.length));
}

function isSame(a: Failure, b: Failure): boolean {
  return a.focus === b.focus && a.value === b.value && a.shape.id === b.shape.id && a.constraint === b.constraint;
}
