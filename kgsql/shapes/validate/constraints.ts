import { allFinished } from '../../../core/runtime/collections.js';
import { isLiteral, languageOf, type Term } from '../../../core/terms/term.js';
import { isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import type { Constraint, QualifiedConstraint, Shape } from '../model.js';
import { type Hierarchy, lackingTypes } from './classes.js';
import type { DataGraph } from './data-graph.js';
import { BYTES_PER_FAILURE, type Fault, type Judge } from './failure.js';
import { type Nodes, type Pairs, valuesByRow } from './pairs.js';
import type { SparqlRunner } from './sparql.js';
import type { ValueTests } from './value-tests.js';

/** What constraints are checked with. */
export interface Tools {
  readonly data: DataGraph;
  readonly hierarchy: Hierarchy;
  readonly tests: ValueTests;
  readonly sparql: SparqlRunner;
}

/** Some focus nodes of one shape, with their value nodes. */
export interface Batch extends Pairs {
  readonly focus: Nodes;
  readonly judge: Judge;
}

/** Checks one constraint on a whole batch. */
export async function faultsOf(constraint: Constraint, batch: Batch, tools: Tools): Promise<Fault[]> {
  const { data, hierarchy, tests, sparql } = tools;
  const { focus, rows, values, judge } = batch;
  switch (constraint.kind) {
    case 'minCount':
    case 'maxCount':
      return countFaults(focus, rows, constraint.kind === 'minCount', constraint.count);
    case 'class': {
      const lacking = await lackingTypes(data, values, hierarchy.get(constraint.class) as ReadonlySet<Term>);
      return valueFaults(batch, (value) => isLiteralId(value) || (lacking.size > 0 && lacking.has(value)));
    }
    case 'hasValue': {
      const wanted = data.terms.idOf(constraint.value);
      return countFaults(
        focus,
        rows.filter((_, index) => values[index] === wanted),
        true,
        1,
      );
    }
    case 'uniqueLang':
      return repeatedLanguages(batch, data);
    case 'equals':
    case 'disjoint':
      return overlapFaults(batch, await data.values(focus, constraint.predicate), constraint.kind, data);
    case 'lessThan':
    case 'lessThanOrEquals':
      return orderFaults(batch, await data.values(focus, constraint.predicate), constraint.kind, tools);
    case 'not': {
      const failing = await judge(constraint.shape, values);
      return valueFaults(batch, (value) => !failing.has(value));
    }
    case 'node':
    case 'and':
    case 'or':
    case 'xone':
      return logicalFaults(batch, 'shape' in constraint ? [constraint.shape] : constraint.shapes, constraint.kind);
    case 'qualifiedMinCount':
    case 'qualifiedMaxCount':
      return qualifiedFaults(batch, constraint);
    case 'closed':
      return closedFaults(batch, constraint.allowed, data);
    case 'sparql':
      return sparql.faultsOf(constraint, focus, batch);
    case 'datatype':
    case 'nodeKind':
    case 'in':
    case 'minExclusive':
    case 'minInclusive':
    case 'maxExclusive':
    case 'maxInclusive':
    case 'minLength':
    case 'maxLength':
    case 'pattern':
    case 'languageIn':
      return (await tests.failing(constraint, values)).map((index) => ({ row: rows[index], value: values[index] }));
  }
}

function valueFaults({ rows, values }: Pairs, isWrong: (value: TermId, row: number) => boolean): Fault[] {
  const faults: Fault[] = [];
  for (let index = 0; index < rows.length; index++) {
    if (isWrong(values[index], rows[index])) faults.push({ row: rows[index], value: values[index] });
  }
  return faults;
}

/** Counts how often each focus node's row is listed. */
function countFaults(focus: Nodes, rows: readonly number[], isMinimum: boolean, bound: number): Fault[] {
  const counts = new Array<number>(focus.length).fill(0);
  for (const row of rows) counts[row]++;
  const faults: Fault[] = [];
  for (let row = 0; row < counts.length; row++) {
    if (isMinimum ? counts[row] < bound : counts[row] > bound) faults.push({ row, count: counts[row] });
  }
  return faults;
}

async function repeatedLanguages({ rows, values }: Pairs, { terms, budget }: DataGraph): Promise<Fault[]> {
  const faults: Fault[] = [];
  const counts = new Map<string, number>();
  await budget.inChunks(rows.length, (start, end) => {
    for (let index = start; index < end; index++) {
      const term = terms.termOf(values[index]);
      if (!isLiteral(term) || languageOf(term) === '') continue;
      const key = `${rows[index]} ${languageOf(term)}`;
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      if (count === 2) faults.push({ row: rows[index], other: values[index] });
    }
  });
  return faults;
}

async function overlapFaults(
  own: Pairs,
  others: Pairs,
  kind: 'equals' | 'disjoint',
  { budget }: DataGraph,
): Promise<Fault[]> {
  const memberTest = async (pairs: Pairs): Promise<(value: TermId, row: number) => boolean> => {
    const sets = new Map(Array.from(await valuesByRow(pairs, budget), ([row, list]) => [row, new Set(list)]));
    return (value, row) => sets.get(row)?.has(value) ?? false;
  };
  const isOther = await memberTest(others);
  if (kind === 'disjoint') return valueFaults(own, isOther);
  const isOwn = await memberTest(own);
  return [
    ...valueFaults(own, (value, row) => !isOther(value, row)),
    ...valueFaults(others, (value, row) => !isOwn(value, row)),
  ];
}

async function orderFaults(
  { rows, values }: Pairs,
  others: Pairs,
  kind: 'lessThan' | 'lessThanOrEquals',
  { data: { scratch }, tests }: Tools,
): Promise<Fault[]> {
  const faults: Fault[] = [];
  const othersByRow = await valuesByRow(others, scratch);
  for (const [index, row] of rows.entries()) {
    if (scratch.shouldPause()) await scratch.pause();
    for (const other of othersByRow.get(row) ?? []) {
      const order = tests.compare(values[index], tests.valueOfId(other));
      if (order < 0 || (order === 0 && kind === 'lessThanOrEquals')) continue;
      // Each pair can fail, so the faults may be far more than the values.
      scratch.reserve(BYTES_PER_FAILURE);
      faults.push({ row, value: values[index], other });
    }
  }
  return faults;
}

async function logicalFaults(batch: Batch, shapes: readonly Shape[], kind: Constraint['kind']): Promise<Fault[]> {
  const { rows, values, judge } = batch;
  const verdicts = await allFinished(shapes.map((shape) => judge(shape, values)));
  const faults: Fault[] = [];
  for (let index = 0; index < rows.length; index++) {
    const value = values[index];
    let count = 0;
    for (const failing of verdicts) if (!failing.has(value)) count++;
    if (kind === 'or' ? count > 0 : count === (kind === 'xone' ? 1 : shapes.length)) continue;
    faults.push({ row: rows[index], value, count, cause: verdicts.find((failing) => failing.has(value))?.get(value) });
  }
  return faults;
}

async function qualifiedFaults(batch: Batch, { kind, count, shape, siblings }: QualifiedConstraint): Promise<Fault[]> {
  const { focus, rows, values, judge } = batch;
  const [own, ...others] = await allFinished([shape, ...siblings].map((each) => judge(each, values)));
  const counts = (value: TermId): boolean => !own.has(value) && others.every((failing) => failing.has(value));
  return countFaults(
    focus,
    rows.filter((_, index) => counts(values[index])),
    kind === 'qualifiedMinCount',
    count,
  );
}

async function closedFaults({ rows, values }: Pairs, allowed: readonly Term[], data: DataGraph): Promise<Fault[]> {
  const ids = new Set(allowed.map((predicate) => data.terms.idOf(predicate)));
  const faults: Fault[] = [];
  await data.forEachTriple(
    values,
    (predicate) => !ids.has(predicate),
    (index, predicate, value) => faults.push({ row: rows[index], predicate, value }),
  );
  return faults;
}
