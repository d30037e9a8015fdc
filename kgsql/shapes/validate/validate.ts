import type { Reader } from '../../api.js';
import type { Shapes } from '../model.js';
import { readHierarchy } from './classes.js';
import { DataGraph } from './data-graph.js';
import { resultsOf, type ValidationResult } from './results.js';
import { Validator } from './validator.js';

/** Validates all of the data, and gives the results a batch at a time. The data conforms if there are none. */
export async function* validate(
  reader: Reader,
  shapes: Shapes,
  prefixes?: ReadonlyMap<string, string>,
): AsyncIterable<ValidationResult[]> {
  const { snapshot } = reader;
  const budget = reader.budget.child();
  const data = new DataGraph(snapshot, budget);
  try {
    const validator = new Validator(shapes, snapshot, data, await readHierarchy(data, shapes));
    for await (const failures of validator.checkAll()) {
      if (failures.length > 0) yield await resultsOf(reader, failures, prefixes);
    }
  } finally {
    budget.releaseAll();
  }
}
