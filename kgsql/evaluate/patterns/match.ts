import { gather, rowsWhere } from '../../../core/columns/columns.js';
import type { Slot } from '../../../core/terms/statement.js';
import { type Column, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Matches, Probe, Tallies } from '../../../storage/source.js';
import type { MatchOperator, Place } from '../../plan/operators/patterns.js';
import { type Batch, type Batches, columnOf, type Operator, only, pick, type Register, unitBatch } from '../batch.js';
import type { Context } from '../context.js';
import type { Environment } from '../environment.js';
import type { Trace } from '../explain.js';
import { hashJoin } from '../joins/hash-join.js';
import type { Meter } from '../joins/monitor.js';
import { expanding } from '../streams.js';

/** The operator, with what the request adds to it. */
interface Match
  extends Pick<Probe, 'graphs' | 'reading' | 'trace'>,
    Omit<MatchOperator, 'kind' | 'pattern' | 'hashAfter' | 'expectedRows'> {
  readonly constants: ConstantPattern;
  readonly meter: Meter | undefined;
}

/** Two slots that hold the same variable, as in `?x :knows ?x`. */
type SlotPair = readonly [Slot, Slot];

/** Joins rows with a pattern. It chooses between probes and a hash table by the rows that come, not by the estimate. */
export function match(operator: MatchOperator, environment: Environment, trace: Trace | undefined): Operator {
  const { pattern, places, distinct, firstOnly, tally, hashAfter, kept } = operator;
  const { context } = environment;
  const constants = environment.constantsOf(pattern);
  const graphs = environment.graphsOf(pattern);
  const meter = environment.monitor?.meterFor(operator);
  const { reading } = pattern;
  const spec: Match = { constants, graphs, reading, places, distinct, firstOnly, tally, kept, meter, trace };
  const uncertain = spec.places.filter(({ bound }) => bound === 'some');
  const keys = registersOf(spec.places.filter(({ bound }) => bound === 'all'));
  let rowsSeen = 0;
  let hashed: Operator | undefined;

  return expanding((batch) => {
    rowsSeen += batch.size;
    if (meter) meter.incoming += batch.size;
    if (uncertain.length > 0) return probeByBoundness(batch, keys, registersOf(uncertain), spec, context);
    if (keys.length === 0 || rowsSeen <= hashAfter) return probe(batch, keys, spec, context);
    hashed ??= throughHashTable(keys, spec, context);
    return meter ? metered(hashed(only(batch)), meter) : hashed(only(batch));
  });
}

async function* metered(batches: Batches, meter: Meter): Batches {
  for await (const batch of batches) {
    meter.gave(batch.size);
    yield batch;
  }
}

function throughHashTable(keys: readonly Register[], spec: Match, context: Context): Operator {
  const { kept, firstOnly } = spec;
  const outputs = registersOf(spec.places).filter((register) => !keys.includes(register) && kept.includes(register));
  const merge = { fromLeft: kept.filter((register) => !outputs.includes(register)), fromRight: outputs, unified: [] };
  const whole = { ...spec, kept: [...keys, ...outputs], firstOnly: false, meter: undefined };
  const right = (): Batches => probe(unitBatch(), [], whole, context);
  return hashJoin({ keys, merge, firstOnly }, right, context.budget).operator;
}

/** Splits the rows by which of the uncertain registers they bind, as a probe gives the same slots for all its rows. */
async function* probeByBoundness(
  batch: Batch,
  bound: readonly Register[],
  [register, ...undecided]: readonly Register[],
  spec: Match,
  context: Context,
): Batches {
  if (register === undefined) return yield* probe(batch, bound, spec, context);
  const column = columnOf(batch, register);
  const registers = [...spec.kept, ...registersOf(spec.places)];
  for (const isBound of [true, false]) {
    const rows = rowsWhere(batch.size, (row) => (column[row] !== UNBOUND) === isBound);
    if (rows.length === 0) continue;
    yield* probeByBoundness(
      pick(batch, rows, registers),
      isBound ? [...bound, register] : bound,
      undecided,
      spec,
      context,
    );
  }
}

async function* probe(batch: Batch, bound: readonly Register[], spec: Match, context: Context): Batches {
  const given: Partial<Record<Slot, TermId | Column>> = Object.assign({}, spec.constants);
  const free = spec.places.filter(({ register }) => !bound.includes(register));
  for (const { slot, register } of spec.places) if (bound.includes(register)) given[slot] = columnOf(batch, register);
  const pairs = repeatedVariables(free);
  const { source } = context;
  // A graph that goes unused still tells the matches of a distinct pattern apart, and so does an id under inference.
  const tellsApart = (slot: Slot): boolean => slot === 'graph' || (slot === 'id' && source.mergesWithoutId === true);
  const wanted = free.filter(
    ({ slot, register }) =>
      spec.kept.includes(register) || tellsApart(slot) || pairs.some(([paired]) => paired === slot),
  );
  const passed = spec.kept.filter((register) => !free.some((place) => place.register === register));

  const { graphs, distinct, reading, trace } = spec;
  const firstOnly = spec.firstOnly && pairs.length === 0;
  const request = {
    size: batch.size,
    given,
    wanted: wanted.map(({ slot }) => slot),
    graphs,
    distinct,
    firstOnly,
    reading,
    trace,
  };
  const found: AsyncIterable<Tallies> = (spec.tally && source.tally?.(request)) ?? source.match(request);
  for await (const all of found) {
    const matches = pairs.length === 0 ? all : withEqualSlots(all, pairs);
    if (matches.size === 0) continue;
    spec.meter?.gave(matches.size);
    const result = pick(batch, matches.rows, passed);
    for (const { slot, register } of wanted) result.columns[register] = matches.columns[slot];
    if (spec.tally?.count !== undefined) result.columns[spec.tally.count] = all.counts;
    yield result;
  }
}

/** The pairs of slots that hold one variable, both ways round. */
function repeatedVariables(places: readonly Place[]): SlotPair[] {
  const pairs: SlotPair[] = [];
  for (const place of places) {
    for (const other of places)
      if (other !== place && other.register === place.register) pairs.push([place.slot, other.slot]);
  }
  return pairs;
}

/** Keeps the matches in which slots that hold one variable hold one term. */
function withEqualSlots({ size, rows, columns }: Matches, pairs: readonly SlotPair[]): Matches {
  const equal = rowsWhere(size, (row) => pairs.every(([a, b]) => columns[a]?.[row] === columns[b]?.[row]));
  return {
    size: equal.length,
    rows: equal.map((row) => rows[row]),
    columns: Object.fromEntries(Object.entries(columns).map(([slot, column]) => [slot, gather(column, equal)])),
  };
}

function registersOf(places: readonly Place[]): Register[] {
  return places.map(({ register }) => register).filter((register, index, all) => all.indexOf(register) === index);
}
