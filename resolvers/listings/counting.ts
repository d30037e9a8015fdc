import { Budget } from '../../core/runtime/budget.js';
import { unique } from '../../core/runtime/collections.js';
import { hasCode, type KgsqlError } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { type Term, textOf } from '../../core/terms/term.js';
import type { Algebra } from '../../kgsql/algebra/algebra.js';
import { exists, filter, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader, Row } from '../../kgsql/api.js';
import type { Scope } from '../request/scope.js';
import { allOf, not } from './comparisons.js';
import { aggregate, type Candidates, ITEM, OWNER, rowsByOwner, type Selection } from './selection.js';

// A selection may give a member more than once, so counting has to remember the members that it has seen. That is
// tried first, as it is fastest. If they do not fit in memory, the possible members are read from an index a batch at
// a time, and the selection is counted within each batch. No member is in two batches, so the counts add up.

const MAX_BATCH_SIZE = 4096;
/** Generous, since a filter may read many statements for each member. */
const BYTES_PER_CANDIDATE = 2048;

const [A, B, C] = ['usedA', 'usedB', 'usedC'].map(variable);

/** Every node that a statement mentions. Each source leaves out the nodes for which an earlier `test` holds. */
const ALL_NODES: readonly { readonly source: Candidates; readonly test: Algebra }[] = [
  { source: { terms: { kind: 'subjects' } }, test: pattern(ITEM, A, B) },
  { source: { terms: { kind: 'objects' } }, test: pattern(A, B, ITEM) },
  { source: { terms: { kind: 'predicates' } }, test: pattern(A, ITEM, B) },
  { source: { statements: {} }, test: pattern(A, B, C, ITEM) },
];

export function countMembers(selection: Selection, scope: Scope): Promise<number[]> {
  return withMemoryFallback(
    () => countAtOnce(selection, scope),
    async () => {
      const totals = selection.owners.map(() => 0);
      for await (const where of partsOf(selection, scope)) {
        const counts = await countAtOnce({ ...selection, where }, scope);
        for (const [parent, count] of counts.entries()) totals[parent] += count;
      }
      return totals;
    },
  );
}

export async function countAtOnce(selection: Selection, scope: Scope): Promise<number[]> {
  const aggregates = [aggregate('COUNT', ITEM, 'count')];
  const counted: Algebra = { kind: 'group', input: selection.where, keys: [OWNER.name], aggregates };
  const rows = await selectApart(selection, counted, ['count'], scope);
  return rows.map(([row]) => (row ? countOf(row[1]) : 0));
}

export function countOf(integer: Term | undefined): number {
  return Number(textOf(integer as Term));
}

/** Runs `atOnce`, and `inBatches` only if that runs out of memory. */
export async function withMemoryFallback<Value>(
  atOnce: () => Promise<Value>,
  inBatches: () => Promise<Value>,
): Promise<Value> {
  try {
    return await atOnce();
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    return inBatches();
  }
}

function isOutOfMemory(error: unknown): error is KgsqlError {
  return hasCode(error, 'LIMIT_EXCEEDED') && error.details.limit === 'maxMemory';
}

/** As `rowsByOwner`, but gives all its memory back, and leaves half of the limit to the fields that run beside it. */
export async function selectApart(
  selection: Selection,
  where: Algebra,
  variables: readonly string[],
  scope: Scope,
): Promise<Row[][]> {
  const { signal } = scope.operation.options;
  const reader = await scope.reader();
  const budget = new Budget({ ...scope.limits, maxMemory: scope.limits.maxMemory / 2 }, signal, scope.budget);
  try {
    return await rowsByOwner(selection, where, variables, await reader.fork(budget));
  } catch (error) {
    // The message must name the request's limit, and not the half of it.
    throw isOutOfMemory(error) && 'value' in error.details ? limitExceeded('maxMemory', scope.limits.maxMemory) : error;
  } finally {
    budget.releaseAll();
  }
}

/** Splits a selection into small parts. No member of a parent is in two of them. */
export async function* partsOf(selection: Selection, scope: Scope): AsyncGenerator<Algebra> {
  const { where, owners } = selection;
  const reader = await scope.reader();
  const sources = await selection.candidates?.();
  if (sources) {
    for (const owner of unique(owners)) {
      const own = owner === undefined ? [] : [oneOf(OWNER.name, [owner])];
      for await (const batch of batchesOf(sources[owners.indexOf(owner)], reader)) {
        yield among(join([oneOf(ITEM.name, batch), ...own]), where);
      }
    }
    return;
  }
  for (const [index, { source }] of ALL_NODES.entries()) {
    const isNew = allOf(ALL_NODES.slice(0, index).map(({ test }) => not(exists(test))));
    for await (const batch of batchesOf(source, reader)) {
      // A query of its own, since the tests must see only stated facts, whatever the selection's entailment.
      const unseen = filter(oneOf(ITEM.name, batch), isNew);
      const [rows] = await selectApart(
        { where, owners: [undefined], entailment: undefined },
        unseen,
        [ITEM.name],
        scope,
      );
      const members = rows.map(([, item]) => item as Term);
      if (members.length > 0) yield among(oneOf(ITEM.name, members), where);
    }
  }
}

/** A join could start from the whole selection, if its estimate is low. This always starts from the candidates. */
function among(candidates: Algebra, where: Algebra): Algebra {
  return filter(candidates, exists(where));
}

export async function* batchesOf(source: Candidates, { snapshot, budget }: Reader): AsyncGenerator<Term[]> {
  const limit = Math.min(MAX_BATCH_SIZE, Math.ceil(budget.limits.maxMemory / BYTES_PER_CANDIDATE));
  for (let after: string | undefined, size = limit; size === limit; ) {
    let batch: Term[];
    if ('terms' in source) {
      [batch] = await snapshot.pageTerms([{ listing: source.terms, after: after as Term | undefined, limit }]);
      after = batch.at(-1);
    } else {
      const [page] = await snapshot.pageStatements([{ selector: source.statements, after, limit }]);
      batch = page.map(({ statement }) => statement.id);
      after = page.at(-1)?.cursor;
    }
    size = batch.length;
    if (size > 0) yield batch;
  }
}
