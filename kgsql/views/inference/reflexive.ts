import { rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { isResourceId, type TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../../storage/source.js';
import { matchRows, matchWhere } from '../probes/matchers.js';
import { expandRows } from '../probes/pairs.js';
import { columnOf, type Matcher, mentions, valueAt, withColumn, withGiven, withoutSlot } from '../probes/probe.js';

/**
 * Matches `C rdfs:subClassOf C` for every class, or the same for every property. The keys of `known` are those that
 * the schema mentions, and `finders` find the rest in the data, as subjects. No single statement implies these facts,
 * so they have no id.
 */
export async function* matchReflexive(
  probe: Probe,
  known: readonly ReadonlyMap<TermId, unknown>[],
  budget: Budget,
  finders: readonly Matcher[],
): AsyncIterable<Matches> {
  if (mentions(probe, 'id')) return;
  const { subject, object } = probe.given;
  const node = subject ?? object;

  async function* members(nodes: Probe): AsyncIterable<Matches> {
    const given = nodes.given.subject;
    if (given === undefined) {
      for (const terms of known) {
        for await (const { origins, values } of expandRows(nodes.size, () => terms.keys(), budget)) {
          yield { size: values.length, rows: origins, columns: { subject: values } };
        }
      }
      for (const find of finders) yield* find(nodes);
      return;
    }
    const isKnown = (row: number): boolean => known.some((terms) => terms.has(valueAt(given, row)));
    const rows = rowsWhere(nodes.size, isKnown);
    if (rows.length > 0) yield { size: rows.length, rows, columns: {} };
    for (const find of finders) yield* matchRows(nodes, (row) => !isKnown(row), find);
  }

  const nodes = withoutSlot(node === undefined ? probe : withGiven(probe, 'subject', node), 'object');
  const endsAgree = (row: number): boolean =>
    subject === undefined || object === undefined || valueAt(subject, row) === valueAt(object, row);
  const resources: Matcher = (rows) => matchWhere(rows, 'subject', isResourceId, members);
  for await (const matches of matchRows(nodes, endsAgree, resources)) {
    const column =
      node === undefined ? columnOf(matches, 'subject') : Float64Array.from(matches.rows, (row) => valueAt(node, row));
    yield withColumn(withColumn(matches, 'subject', column), 'object', column.slice());
  }
}
