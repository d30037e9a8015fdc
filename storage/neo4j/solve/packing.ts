import type { Conjunction, ConjunctPattern, Place } from '../../conjunction.js';
import { BATCH_SIZE } from '../../source.js';
import { clausesFor, type Scope, variablesBoundBy } from './clauses.js';
import { block, call, variablesIn } from './subquery.js';
import type { Symbols } from './symbols.js';

/** Matches per row. With fewer, lists save nothing, and with more, Neo4j would hold too many at once. */
const FAN_OUT = { min: 3, max: 1000 };
/** The driver is slow to decode a record that spans several packets. */
const MAX_LIST_LENGTH = 64;

/**
 * A last pattern that gives each row several values of one variable. They travel as a list, so the rest of the row is
 * sent and decoded once. This makes the benchmark's "large result" query 1.8 times as fast, in the CPU time of kgsql
 * and Neo4j together, on a social graph of 200,000 statements.
 */
export interface Packing {
  readonly pattern: ConjunctPattern;
  readonly variable: number;
  /** The variables of the rows before it. */
  readonly bound: ReadonlySet<number>;
}

/** Does not apply if the caller may stop early, or if Cypher must count, rank or deduplicate the single solutions. */
export function packingFor(conjunction: Conjunction): Packing | undefined {
  const { parts, given, wanted, repeatsMatter, countRepeats, best, limit, expected } = conjunction;
  if (!repeatsMatter || countRepeats || best || limit !== undefined || expected !== undefined) return undefined;
  const pattern = parts.at(-1);
  if (pattern?.kind !== 'pattern' || !pattern.estimate) return undefined;
  const bound = new Set([...given.keys(), ...parts.slice(0, -1).flatMap(variablesBoundBy)]);
  const fresh = wanted.filter((variable) => !bound.has(variable));
  const isBound = (place: Place | undefined): boolean =>
    Boolean(place && 'variable' in place && bound.has(place.variable));
  const [end, other] = (['subject', 'object', 'id'] as const).filter((slot) => isBound(pattern.places[slot]));
  if (fresh.length !== 1 || !end || end === 'id' || other) return undefined;
  const fanOut = pattern.estimate.statements / pattern.estimate.distinct[end];
  return fanOut >= FAN_OUT.min && fanOut <= FAN_OUT.max ? { pattern, variable: fresh[0], bound } : undefined;
}

/** As `clausesFor`, but the packed variable holds a list that is not empty. */
export function packedClauses({ parts }: Conjunction, packing: Packing, scope: Scope, symbols: Symbols): string[] {
  const { pattern, variable, bound } = packing;
  const wanted = new Set([...scope.wanted, ...variablesIn(pattern)]);
  const earlier = clausesFor(parts.slice(0, -1), { ...scope, wanted }, symbols);
  const inside = { outer: bound, given: new Set<number>(), kept: [], wanted: new Set([variable]), repeatsMatter: true };
  const matches = [...clausesFor([pattern], inside, symbols), `RETURN collect(${symbols.key(variable)}) AS list`];
  return [
    ...earlier,
    `${call(pattern, bound, symbols)} ${block(matches)}`,
    `UNWIND range(0, size(list) - 1, ${MAX_LIST_LENGTH}) AS start`,
    symbols.barrier([`list[start..start + ${MAX_LIST_LENGTH}] AS ${symbols.key(variable)}`]),
  ];
}

/** A row for each item of the list in that field. */
export async function* unpacked(batches: AsyncIterable<unknown[][]>, field: number): AsyncIterable<unknown[][]> {
  for await (const records of batches) {
    let rows: unknown[][] = [];
    for (const record of records) {
      if (rows.length >= BATCH_SIZE) {
        yield rows;
        rows = [];
      }
      for (const item of record[field] as unknown[]) rows.push(record.with(field, item));
    }
    yield rows;
  }
}
