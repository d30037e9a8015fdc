import { allFinished, unique } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { ChangeSet } from '../../../storage/log/change-set.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Shape } from '../model.js';
import type { DataGraph } from '../validate/data-graph.js';
import type { Failure } from '../validate/failure.js';
import type { Nodes } from '../validate/pairs.js';
import { type Candidates, keepFocusNodes } from '../validate/targets.js';
import type { Validator } from '../validate/validator.js';
import { type Affected, AffectedNodes, type PredicateChange } from './affected.js';
import type { Dependencies } from './dependencies.js';

interface Task extends Candidates {
  readonly shape: Shape;
  /** The values to check of each node, in place of all. */
  readonly values?: ReadonlyMap<TermId, Nodes>;
}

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
    yield (await allFinished(batch.map((task, index) => run(task, focus[index], validator)))).flat();
    data.scratch.releaseAll();
  }
  for (const { shape, targets } of affected.everywhere) yield* validator.checkTargets(shape, targets);
}

function run({ shape, values }: Task, focus: Nodes, validator: Validator): Promise<Failure[]> {
  if (!values) return validator.check(shape, focus);
  const lists = focus.map((node) => unique(values.get(node) ?? []));
  return validator.checkValues(shape, focus, {
    rows: lists.flatMap((list, row) => list.map(() => row)),
    values: lists.flat(),
  });
}

async function byPredicate(changes: ChangeSet, { terms, budget }: DataGraph): Promise<PredicateChange[]> {
  const found: PredicateChange[] = [];
  for (const side of ['before', 'after'] as const) {
    const groups = new Map<TermId, Record<'subject' | 'object' | 'id', TermId[]>>();
    for (const { [side]: statements } of changes) {
      const { subject, predicate, object, id } = statements;
      await budget.inChunks(id.length, (start, end) => {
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

function* tasksOf({ everywhere, candidates, newValues }: Affected): Iterable<Task> {
  for (const [part, nodes] of candidates) {
    if (!everywhere.has(part)) yield { shape: part.shape, targets: part.targets, nodes: [...nodes] };
  }
  for (const [part, values] of newValues) {
    const nodes = [...values.keys()].filter((node) => !candidates.get(part)?.has(node));
    if (!everywhere.has(part)) yield { shape: part.forNewValues ?? part.shape, targets: part.targets, nodes, values };
  }
}

/** The tasks of several parts make one batch, so that they share their calls to the store. */
function* batchesOf(affected: Affected): Iterable<Task[]> {
  let batch: Task[] = [];
  let size = 0;
  for (const task of tasksOf(affected)) {
    for (let start = 0; start < task.nodes.length; start += BATCH_SIZE) {
      const nodes = task.nodes.slice(start, start + BATCH_SIZE);
      batch.push({ ...task, nodes });
      size += nodes.length;
      if (size < BATCH_SIZE) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
  }
  if (size > 0) yield batch;
}
