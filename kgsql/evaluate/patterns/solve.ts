import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import {
  type Comparison,
  type Conjunct,
  type Conjunction,
  type ConjunctPattern,
  isObjectOf,
  type Place,
  type PushedFilter,
  type Ranking,
} from '../../../storage/conjunction.js';
import type { Source } from '../../../storage/source.js';
import type { PushedComparison, PushedPart, PushedRanking, SolveOperator } from '../../plan/operators/patterns.js';
import { type Batch, type Batches, columnOf, type Operator, pick } from '../batch.js';
import type { Environment } from '../environment.js';
import type { Trace } from '../explain.js';
import { expanding } from '../streams.js';

/** A conjunction's variables are the plan's registers. */
type Request = Omit<Conjunction, 'size' | 'given'>;

/** Joins rows with several patterns in one call to the source. */
export function solve(operator: SolveOperator, environment: Environment, trace: Trace | undefined): Operator {
  const { hints, wanted, repeatsMatter } = operator;
  const best = hints.best && rankingOf(hints.best, environment);
  const request = { ...hints, best, parts: conjunctsOf(operator.parts, environment), wanted, repeatsMatter, trace };
  return expanding((batch) => solved(batch, operator, request, environment.context.source));
}

async function* solved(
  batch: Batch,
  { given, passed, wanted }: SolveOperator,
  request: Request,
  source: Source,
): Batches {
  if (!source.solve) throw new Error('The plan was made for a source that takes conjunctions.');
  const columns = new Map(given.map((register) => [register, columnOf(batch, register)]));
  for await (const solutions of source.solve({ ...request, size: batch.size, given: columns })) {
    const result = pick(batch, solutions.rows, passed);
    for (const [index, register] of wanted.entries()) result.columns[register] = solutions.columns[index];
    yield result;
  }
}

function conjunctsOf(parts: readonly PushedPart[], environment: Environment): Conjunct[] {
  return parts.flatMap((part): Conjunct[] => {
    if (part.kind === 'union') {
      return [{ kind: 'union', branches: part.branches.map((branch) => conjunctsOf(branch, environment)) }];
    }
    if (part.kind !== 'pattern') {
      return [{ kind: part.kind === 'minus' ? 'notExists' : part.kind, parts: conjunctsOf(part.parts, environment) }];
    }
    const places: Partial<Record<Slot, Place>> = {};
    const constants = environment.constantsOf(part.pattern);
    for (const slot of SLOTS) {
      const constant = constants[slot];
      const register = part.places.find((place) => place.slot === slot)?.register;
      if (constant !== undefined) places[slot] = { constant };
      if (register !== undefined) places[slot] = { variable: register };
    }
    const { distinct, estimate } = part;
    const graphs = environment.graphsOf(part.pattern);
    const filters = part.filters.map(
      (each): PushedFilter => ({
        kind: 'filter',
        comparisons: comparisonsOf(each.comparisons, environment),
        mustHold: each.mustHold,
      }),
    );
    return withFilters({ kind: 'pattern', places, estimate, graphs, distinct }, filters);
  });
}

/** A filter on the pattern's object alone goes into the pattern, where a source can use an index. The others follow it. */
function withFilters(pattern: ConjunctPattern, filters: readonly PushedFilter[]): Conjunct[] {
  const own = filters.filter(({ comparisons }) => comparisons.every(({ variable }) => isObjectOf(pattern, variable)));
  return [{ ...pattern, filters: own }, ...filters.filter((each) => !own.includes(each))];
}

function rankingOf({ provided, ...ranking }: PushedRanking, environment: Environment): Ranking {
  return provided ? { ...ranking, provided: comparisonsOf(provided, environment) } : ranking;
}

function comparisonsOf(comparisons: readonly PushedComparison[], environment: Environment): Comparison[] {
  return comparisons.map(({ variable, relation, term }) => ({ variable, relation, constant: environment.idOf(term) }));
}
