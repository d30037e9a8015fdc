import { randomUUID } from 'node:crypto';
import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermTable } from '../../../core/terms/term-id.js';
import { RDFS } from '../../../core/terms/vocabulary.js';
import { type ChangeSet, countsOf } from '../../../storage/log/change-set.js';
import { sizeOf } from '../../../storage/log/commit-log.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Writer } from '../../api.js';
import type { PendingCommit } from '../../commit-checks.js';
import type { Shapes } from '../model.js';
import { stampShapes, storedShapes } from '../stored-shapes.js';
import { type Hierarchy, readHierarchy } from '../validate/classes.js';
import { DataGraph } from '../validate/data-graph.js';
import type { Failure } from '../validate/failure.js';
import { resultsOf } from '../validate/results.js';
import { Validator } from '../validate/validator.js';
import { InvalidError, type Violation } from '../violations.js';
import { SHAPES_GRAPH, sh } from '../vocabulary.js';
import { checkChanges } from './check-changes.js';
import { Dependencies } from './dependencies.js';
import { visibleResults } from './visible-results.js';

/** A refused commit lists this many violations at most, and the check stops once it has more. */
const MAX_VIOLATIONS = 100;
const MAX_IN_MESSAGE = 3;
const MAX_WARNINGS = 10;
/** Past this share of the store, tracing a commit's changes costs more than checking everything. */
const MAX_TRACED_SHARE = 1 / 4;
const MILD_SEVERITIES = new Set([sh('Warning'), sh('Info')]);

/** The setting that gets a new value whenever the shapes or a `rdfs:subClassOf` statement change. */
const HIERARCHY_STAMP = 'hierarchy';

const dependenciesOf = new WeakMap<Shapes, Dependencies>();
const hierarchies = new WeakMap<Shapes, { readonly stamp: string; readonly hierarchy: Hierarchy }>();

/**
 * Refuses a commit that would leave a violation of the stored shapes. It runs under the writers' lock, on the graph as
 * the commit would leave it, so no two commits can break a shape between them.
 */
export async function enforceShapes({ writer, changes, visible, isRestored }: PendingCommit): Promise<void> {
  const { snapshot, budget } = writer;
  const changesShapes = touches(changes, 'graph', SHAPES_GRAPH, snapshot.terms);
  if (!(await stampShapes(writer, changesShapes))) return;

  let stamp = (await snapshot.settings('shapes')).get(HIERARCHY_STAMP);
  if (!stamp || changesShapes || touches(changes, 'predicate', RDFS.subClassOf, snapshot.terms)) {
    stamp = randomUUID();
    await writer.set('shapes', HIERARCHY_STAMP, stamp);
  }
  if (isRestored) return;

  const shapes = await storedShapes(writer);
  const own = budget.child();
  try {
    const data = new DataGraph(snapshot, own);
    const validator = new Validator(shapes, snapshot, data, await hierarchyAt(stamp, shapes, data));
    const checksAll = changesShapes || (await isLarge(changes, writer));
    const failures = checksAll ? validator.checkAll() : checkChanges(changes, dependenciesFor(shapes), validator);
    await judge(
      failures,
      writer,
      (found) => (visible ? visibleResults(found, visible, shapes, dependenciesFor(shapes)) : resultsOf(writer, found)),
      changesShapes ? 'The data does not fit the new shapes.' : 'The change would break the shapes.',
    );
  } finally {
    own.releaseAll();
  }
}

function touches(changes: ChangeSet, slot: 'graph' | 'predicate', term: Term, terms: TermTable): boolean {
  const columns = changes.flatMap(({ before, after }) => [before[slot], after[slot]]);
  if (columns.every((column) => column.every((id) => id === DEFAULT_GRAPH))) return false;
  const id = terms.idOf(term);
  return columns.some((column) => column.includes(id));
}

async function isLarge(changes: ChangeSet, { snapshot }: Writer): Promise<boolean> {
  const size = sizeOf(countsOf(changes));
  return size > BATCH_SIZE && size > (await snapshot.estimate([{}]))[0].statements * MAX_TRACED_SHARE;
}

function dependenciesFor(shapes: Shapes): Dependencies {
  const dependencies = dependenciesOf.get(shapes) ?? new Dependencies(shapes);
  dependenciesOf.set(shapes, dependencies);
  return dependencies;
}

async function hierarchyAt(stamp: string, shapes: Shapes, data: DataGraph): Promise<Hierarchy> {
  const known = hierarchies.get(shapes);
  if (known?.stamp === stamp) return known.hierarchy;
  const hierarchy = await readHierarchy(data, shapes);
  hierarchies.set(shapes, { stamp, hierarchy });
  return hierarchy;
}

/** Throws if there is a violation. Milder results become warnings of the write. */
async function judge(
  batches: AsyncIterable<Failure[]>,
  writer: Writer,
  describe: (failures: readonly Failure[]) => Promise<(Violation & { readonly summary: string })[]>,
  heading: string,
): Promise<void> {
  const [violations, warnings]: Failure[][] = [[], []];
  for await (const failures of batches) {
    for (const failure of failures) {
      if (!MILD_SEVERITIES.has(failure.shape.severity)) violations.push(failure);
      else if (warnings.length < MAX_WARNINGS) warnings.push(failure);
    }
    if (violations.length > MAX_VIOLATIONS) break;
  }
  if (violations.length === 0) {
    for (const { summary } of await describe(warnings)) writer.warn(summary);
    return;
  }
  const results = await describe(violations.slice(0, MAX_VIOLATIONS));
  const sentences = results
    .slice(0, MAX_IN_MESSAGE)
    .map(({ summary }) => (/[.!?]$/.test(summary) ? summary : `${summary}.`));
  const count =
    results.length === MAX_VIOLATIONS && violations.length > MAX_VIOLATIONS
      ? `more than ${MAX_VIOLATIONS}`
      : results.length;
  if (results.length > MAX_IN_MESSAGE) sentences.push(`There are ${count} violations in all.`);
  if (results.length === 0) sentences.push('The cause lies in statements that are hidden from you.');
  throw new InvalidError([heading, ...sentences].join(' '), results);
}
