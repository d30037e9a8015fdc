import { allFinished } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { ChangeSet } from '../../../storage/log/change-set.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { DataGraph } from '../validate/data-graph.js';
import type { Failure } from '../validate/failure.js';
import { type Candidates, keepFocusNodes } from '../validate/targets.js';
import type { Validator } from '../validate/validator.js';
import { type Affected, AffectedNodes, type PredicateChange } from './affected.js';
import type { Dependencies, Part } from './dependencies.js';

/** The failures of the nodes whose verdict the changes can have changed. None of the changes is to the shapes. */
export async function* checkChanges(
  changes: ChangeSet,
  dependencies: Dependencies,
  validator: Validator,
): AsyncIterable<Failure[]> {
  const { data, hierarchy } = validator;
  const affected = await new AffectedNodes(dependencies, data, hierarchy).find(await byPredicate(changes, data));
  for (const batch of batchesOf(affected)) {
    const focus = await keepFocusNodes(data, hierarchy, batch);
    yield (await allFinished(batch.map(({ shape }, index) => validator.check(shape, focus[index])))).flat();
    data.scratch.releaseAll();
  }
  for (const { shape, targets } of affected.everywhere) yield* validator.checkTargets(shape, targets);
}

async function byPredicate(changes: ChangeSet, { terms, budget }: DataGraph): Promise<PredicateChange[]> {
  const found: PredicateChange[] = [];
  for (const side of ['before', 'after'] as const) {
    const groups = new Map<TermId, Record<'subject' | 'object' | 'id', TermId[]>>();
    for (const { [side]: statements } of changes) {
      const { subject, predicate, object, id } = statements;
      await budget.inRuns(id.length, (start, end) => {
        for (let row = start; row < end; row++) {
          const group = groups.get(predicate[row]) ?? { subject: [], object: [], id: [] };
          groups.set(predicate[row], group);
          group.subject.push(subject[row]);
          group.object.push(object[row]);
          group.id.push(id[row]);
        }
      });
    }
    for (const [predicate, group] of groups)
      found.push({ ...group, predicate: terms.termOf(predicate), isAdded: side === 'after' });
  }
  return found;
}

/** The candidates of several parts make one batch, so that they share their calls to the store. */
function* batchesOf({ candidates, everywhere }: Affected): Iterable<(Part & Candidates)[]> {
  let batch: (Part & Candidates)[] = [];
  let size = 0;
  for (const [part, set] of candidates) {
    const all = everywhere.has(part) ? [] : [...set];
    for (let start = 0; start < all.length; start += BATCH_SIZE) {
      const nodes = all.slice(start, start + BATCH_SIZE);
      batch.push({ ...part, nodes });
      size += nodes.length;
      if (size < BATCH_SIZE) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
  }
  if (size > 0) yield batch;
}
