import type { Term } from '../../../core/terms/term.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { Algebra, Expression } from '../../../kgsql/algebra/algebra.js';
import { oneOf } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import { variablesIn, variablesOf } from '../../../kgsql/plan/analysis/variables.js';
import { ALL_GRAPHS } from '../../../storage/source.js';
import { type Constraint, constrained } from '../filter.js';
import { ITEM } from '../selection.js';
import { conjunctsOf } from './estimates.js';
import { algebraOf, type Indexed } from './extent.js';
import { columnOf } from './member-column.js';

// A mask has a byte for each member of an extent, which is 1 if it passes. It says nothing of the changed members.

/** A filter is worth testing once for each value, if there are this many members for each. */
const MIN_MEMBERS_PER_VALUE = 8;

/** A part of a filter that a member passes if one of its values of the predicate does. */
export interface ValueFilter {
  readonly predicate: Term;
  readonly variable: string;
  /** It does not mention the member. */
  readonly constraint: Constraint;
  /** An estimate of the different values that the predicate has. */
  readonly values: number;
}

/** The parts of the filter that can be tested on few values in place of many members, and whether those are all. */
export async function valueFiltersOf(
  constraint: Constraint,
  { index, reader: { snapshot } }: Indexed,
): Promise<{ filters: ValueFilter[]; areAll: boolean }> {
  const parts = independentParts(constraint);
  const found = parts.flatMap(asValueFilter);
  const estimates = await snapshot.estimate(
    found.map(({ predicate }) => ({ predicate: snapshot.terms.idOf(predicate) })),
  );
  const filters = found
    .map((filter, position) => ({ ...filter, values: estimates[position].distinct.object }))
    .filter(({ values }) => values * MIN_MEMBERS_PER_VALUE <= index.size);
  return { filters, areAll: filters.length === parts.length };
}

/** Takes the members that fail out of the mask. Gives false, and does nothing, if the values are not indexed. */
export async function applyFilter(
  mask: Uint8Array,
  filter: ValueFilter,
  indexed: Indexed,
  reader: Reader,
): Promise<boolean> {
  const column = await columnOf(indexed, filter.predicate);
  if (!column) return false;
  const { terms } = reader.snapshot;
  const { values, memberOfPair, valueOfPair } = column;
  const all = Array.from({ length: values.size }, (_, number) => values.termAt(number, terms));
  const passes = new Uint8Array(values.size);
  const where = constrained([oneOf(filter.variable, all)], filter.constraint);
  for await (const { size, columns } of reader.batches(where, [filter.variable])) {
    for (let row = 0; row < size; row++) passes[values.numberOf(columns[0][row], terms)] = 1;
  }
  const own = new Uint8Array(mask.length);
  await reader.budget.inChunks(memberOfPair.length, (start, end) => {
    for (let pair = start; pair < end; pair++) own[memberOfPair[pair]] |= passes[valueOfPair[pair]];
  });
  intersect(mask, own);
  return true;
}

/** The members that pass a whole filter and a search. */
export async function maskOf(
  constraint: Constraint,
  words: readonly string[] | undefined,
  indexed: Indexed,
  reader: Reader,
): Promise<Uint8Array> {
  const { index } = indexed;
  reader.budget.reserve(2 * index.size);
  const mask = new Uint8Array(index.size).fill(words?.length === 0 ? 0 : 1);
  const { filters, areAll } = await valueFiltersOf(constraint, indexed);
  let isDone = areAll;
  for (const filter of filters) isDone &&= await applyFilter(mask, filter, indexed, reader);
  if (!isDone) {
    const rows = reader.batches(constrained([algebraOf(index.extent)], constraint), [ITEM.name]);
    intersect(mask, await marked(itemsIn(rows), indexed, reader));
  }
  for (const word of words ?? []) intersect(mask, await marked(subjectsWithWord(word, reader), indexed, reader));
  return mask;
}

async function* itemsIn(batches: ReturnType<Reader['batches']>): AsyncIterable<Column> {
  for await (const { size, columns } of batches) yield columns[0].subarray(0, size);
}

async function* subjectsWithWord(word: string, { snapshot }: Reader): AsyncIterable<Column> {
  for await (const texts of snapshot.findByWord('text', word)) {
    const given = { object: texts.toSorted() };
    const probe = { size: texts.length, given, wanted: ['subject'], graphs: ALL_GRAPHS, distinct: false } as const;
    for await (const { size, columns } of snapshot.match(probe)) yield (columns.subject as Column).subarray(0, size);
  }
}

async function marked(
  items: AsyncIterable<Column>,
  { index }: Indexed,
  { snapshot, budget }: Reader,
): Promise<Uint8Array> {
  const mask = new Uint8Array(index.size);
  for await (const ids of items) {
    if (budget.shouldPause()) await budget.pause();
    for (const id of ids) {
      const member = index.members.numberOf(id, snapshot.terms);
      if (member >= 0) mask[member] = 1;
    }
  }
  return mask;
}

function intersect(mask: Uint8Array, other: Uint8Array): void {
  for (let member = 0; member < mask.length; member++) mask[member] &= other[member];
}

interface Part {
  readonly patterns: Algebra[];
  readonly tests: Expression[];
  readonly variables: Set<string>;
}

/** Splits a filter into parts that share no variable but `ITEM`. */
function independentParts(constraint: Constraint): Part[] {
  let parts: Part[] = [];
  const add = (patterns: Algebra[], tests: Expression[], names: Iterable<string>): void => {
    const variables = [...names].filter((name) => name !== ITEM.name);
    const linked = parts.filter((part) => variables.some((name) => part.variables.has(name)));
    parts = parts.filter((part) => !linked.includes(part));
    parts.push({
      patterns: [...linked.flatMap((part) => part.patterns), ...patterns],
      tests: [...linked.flatMap((part) => part.tests), ...tests],
      variables: new Set([...linked.flatMap((part) => [...part.variables]), ...variables]),
    });
  };
  for (const each of conjunctsOf(constraint)) add([each], [], variablesOf(each).mentioned);
  for (const each of constraint.tests) add([], [each], variablesIn(each));
  return parts;
}

function asValueFilter({ patterns, tests }: Part): Omit<ValueFilter, 'values'>[] {
  const [head, ...others] = patterns.filter((each) => variablesOf(each).mentioned.has(ITEM.name));
  if (head?.kind !== 'pattern' || others.length > 0 || tests.some((each) => variablesIn(each).has(ITEM.name)))
    return [];
  const { subject, predicate, object, id } = head;
  const isOwn = subject.kind === 'variable' && subject.name === ITEM.name && !id;
  if (!isOwn || predicate.kind !== 'constant' || object.kind !== 'variable') return [];
  const constraint = { patterns: patterns.filter((each) => each !== head), tests };
  return [{ predicate: predicate.term, variable: object.name, constraint }];
}
