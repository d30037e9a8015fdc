import { gather, rowsWhere } from '../../storage/columns.js';
import type { ConstantPattern, Matches, Probe } from '../../storage/source.js';
import type { Slot } from '../../storage/statement.js';
import { type Column, type TermId, UNBOUND } from '../../storage/term-id.js';
import { type Batch, type Batches, columnOf, type Operator, pick, type Register, unitBatch } from './batch.js';
import type { Context } from './context.js';
import { JoinTable } from './join-table.js';

export interface Place {
  readonly slot: Slot;
  readonly register: Register;
  /** In how many of the incoming rows the variable is bound. */
  readonly bound: 'all' | 'some' | 'none';
}

export interface Match extends Pick<Probe, 'graphs' | 'distinct' | 'trace'> {
  readonly constants: ConstantPattern;
  readonly places: readonly Place[];
  /** The registers to hand on. */
  readonly kept: readonly Register[];
  /** One match for each row is enough. */
  readonly firstOnly: boolean;
  /** After this many rows, the pattern is read whole into a hash table. Going by the count heals a wrong estimate. */
  readonly hashAfter: number;
}

type Twins = readonly [Slot, Slot];

/** Joins rows with a pattern. */
export function match(spec: Match, context: Context): Operator {
  const uncertain = spec.places.filter(({ bound }) => bound === 'some');
  const keys = registersOf(spec.places.filter(({ bound }) => bound === 'all'));
  const outputs = registersOf(spec.places).filter(
    (register) => !keys.includes(register) && spec.kept.includes(register),
  );
  const merge = {
    fromLeft: spec.kept.filter((register) => !outputs.includes(register)),
    fromRight: outputs,
    unified: [],
  };
  const canHash = keys.length > 0 && uncertain.length === 0;
  let rowsSeen = 0;
  let table: JoinTable | undefined;

  return async function* (input) {
    for await (const batch of input) {
      rowsSeen += batch.size;
      if (canHash && rowsSeen > spec.hashAfter) {
        const whole = { ...spec, kept: [...keys, ...outputs], firstOnly: false };
        table ??= await JoinTable.ofStream(probe(unitBatch(), [], whole, context), keys, outputs, context.budget);
        yield* table.probe(batch, merge, spec.firstOnly);
      } else if (uncertain.length === 0) {
        yield* probe(batch, keys, spec, context);
      } else {
        yield* probeByBoundness(batch, keys, registersOf(uncertain), spec, context);
      }
    }
  };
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
  const given: Partial<Record<Slot, TermId | Column>> = { ...spec.constants };
  const free = spec.places.filter(({ register }) => !bound.includes(register));
  for (const { slot, register } of spec.places) if (bound.includes(register)) given[slot] = columnOf(batch, register);
  const twins = free.flatMap((place) =>
    free
      .filter((other) => other !== place && other.register === place.register)
      .map((other): Twins => [place.slot, other.slot]),
  );
  // A graph that goes unused still tells the matches of a distinct pattern apart.
  const wanted = free.filter(
    ({ slot, register }) => spec.kept.includes(register) || slot === 'graph' || twins.some(([twin]) => twin === slot),
  );
  const passed = spec.kept.filter((register) => !free.some((place) => place.register === register));

  const { graphs, distinct, trace } = spec;
  const firstOnly = spec.firstOnly && twins.length === 0;
  const request = {
    size: batch.size,
    given,
    wanted: wanted.map(({ slot }) => slot),
    graphs,
    distinct,
    firstOnly,
    trace,
  };
  for await (const all of context.source.match(request)) {
    const matches = twins.length === 0 ? all : withEqualTwins(all, twins);
    if (matches.size === 0) continue;
    const result = pick(batch, matches.rows, passed);
    for (const { slot, register } of wanted) result.columns[register] = matches.columns[slot];
    yield result;
  }
}

/** Keeps the matches in which slots that hold one variable hold one term. */
function withEqualTwins({ size, rows, columns }: Matches, twins: readonly Twins[]): Matches {
  const equal = rowsWhere(size, (row) => twins.every(([a, b]) => columns[a]?.[row] === columns[b]?.[row]));
  return {
    size: equal.length,
    rows: equal.map((row) => rows[row]),
    columns: Object.fromEntries(Object.entries(columns).map(([slot, column]) => [slot, gather(column, equal)])),
  };
}

function registersOf(places: readonly Place[]): Register[] {
  return places.map(({ register }) => register).filter((register, index, all) => all.indexOf(register) === index);
}
