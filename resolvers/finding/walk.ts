import { unique } from '../../core/runtime/collections.js';
import type { Algebra, Operand, PathSearch, Variable } from '../../kgsql/algebra/algebra.js';
import { constant, join, oneOf, pattern, union, variable } from '../../kgsql/algebra/build.js';
import { constrained, constraintOf, type Filter } from '../listings/filter.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';

export type WalkArguments = Optional<{ direction: 'outgoing' | 'incoming' | 'both'; predicates: string[] }>;

/** Which statements a walk may cross, and which way. */
interface Walk extends WalkArguments {
  /** Each statement must pass all of these, which came in the named argument. */
  readonly filters: readonly Filter[] | null | undefined;
  readonly argument: string;
  /** The annotation that holds a statement's cost. */
  readonly cost?: string | null | undefined;
  readonly max: number;
}

const FROM = variable('from');
const STATEMENT = variable('statement');
const PREDICATE = variable('predicate');
const TO = variable('to');
const COST = variable('cost');

/** A search for the shortest walks between two ends, or with a `cost` for the cheapest. */
export function searchOf(from: Operand, to: Operand, walk: Walk, ids: Ids): PathSearch {
  const inputs = [crossings(walk, ids)];
  if (walk.cost != null) inputs.push(pattern(STATEMENT, constant(ids.term(walk.cost, 'cost')), COST));
  return {
    kind: 'pathSearch',
    mode: walk.cost == null ? 'shortest' : 'cheapest',
    from,
    to,
    step: constrained(inputs, constraintOf(STATEMENT, walk.filters, ids, walk.argument)),
    stepFrom: FROM.name,
    stepStatement: STATEMENT.name,
    stepTo: TO.name,
    stepCost: walk.cost == null ? undefined : COST.name,
    max: walk.max,
    endsAtLiterals: true,
  };
}

function crossings({ direction, predicates }: WalkArguments, ids: Ids): Algebra {
  const listed = predicates && unique(ids.terms(predicates, 'predicates'));
  const crossing = (subject: Variable, object: Variable): Algebra => {
    if (listed?.length === 1) return pattern(subject, constant(listed[0]), object, STATEMENT);
    const statement = pattern(subject, PREDICATE, object, STATEMENT);
    return listed ? join([oneOf(PREDICATE.name, listed), statement]) : statement;
  };
  if (direction === 'outgoing') return crossing(FROM, TO);
  return direction === 'incoming' ? crossing(TO, FROM) : union([crossing(FROM, TO), crossing(TO, FROM)]);
}
