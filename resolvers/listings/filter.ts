import type { Algebra, Expression, Operand, Variable } from '../../kgsql/algebra/algebra.js';
import { constant, exists, filter, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import { badArgument, checkCount, MAX_LISTED_VALUES } from '../request/inputs.js';
import { allOf, anyOf, type Comparisons, comparisonTests, not } from './comparisons.js';

const MAX_FILTERS = 256;

export interface Filter
  extends Comparisons,
    Optional<{ predicate: string; inverse: boolean; is: string[]; type: string }> {
  readonly annotations?: Filter[] | null | undefined;
  readonly subject?: Filter[] | null | undefined;
  readonly object?: Filter[] | null | undefined;
  readonly and?: Filter[] | null | undefined;
  readonly or?: Filter[] | null | undefined;
  readonly not?: Filter | null | undefined;
}

/** Patterns are joined, not tested one by one, so that the planner can start from the most selective. */
export interface Constraint {
  readonly patterns: readonly Algebra[];
  readonly tests: readonly Expression[];
}

interface OpenConstraint {
  readonly patterns: Algebra[];
  readonly tests: Expression[];
}

/** `argument` is the one that holds the filters, for errors. */
export function constraintOf(
  node: Variable,
  filters: readonly Filter[] | null | undefined,
  ids: Ids,
  argument = 'where',
): Constraint {
  return new FilterCompiler(ids, argument).compile(node, filters);
}

export function constrained(inputs: readonly Algebra[], { patterns, tests }: Constraint): Algebra {
  const joined = join([...inputs, ...patterns]);
  return tests.length > 0 ? filter(joined, allOf(tests)) : joined;
}

class FilterCompiler {
  #filters = 0;
  #listedValues = 0;
  #variables = 0;

  constructor(
    private readonly ids: Ids,
    private readonly argument: string,
  ) {}

  compile(
    node: Variable,
    filters: readonly Filter[] | null | undefined,
    into: OpenConstraint = { patterns: [], tests: [] },
  ): OpenConstraint {
    this.#filters += filters?.length ?? 0;
    checkCount(this.#filters, MAX_FILTERS, 'filters', this.argument);
    for (const each of filters ?? []) this.#test(this.#follow(node, each, into), each, into);
    return into;
  }

  /** Adds the pattern for the filter's `predicate`, if any, and gives the variable that its other tests apply to. */
  #follow(node: Variable, { predicate, inverse, annotations }: Filter, into: OpenConstraint): Variable {
    if (predicate == null) {
      if (!inverse && !annotations) return node;
      throw badArgument(this.argument, `A filter with "${inverse ? 'inverse' : 'annotations'}" needs a "predicate".`);
    }
    const value = this.#fresh();
    const statement = annotations ? this.#fresh() : undefined;
    const [subject, object] = inverse ? [value, node] : [node, value];
    into.patterns.push(pattern(subject, this.#constant(predicate, 'predicate'), object, statement));
    if (statement) this.compile(statement, annotations, into);
    return value;
  }

  #test(node: Variable, tests: Filter, into: OpenConstraint): void {
    this.#listedValues += (tests.is?.length ?? 0) + (tests.in?.length ?? 0);
    checkCount(this.#listedValues, MAX_LISTED_VALUES, 'values of "is" and "in"', this.argument);
    if (tests.is) into.patterns.push(oneOf(node.name, this.ids.terms(tests.is, `${this.argument}.is`)));
    if (tests.type != null) into.patterns.push({ kind: 'hasType', node, type: this.#constant(tests.type, 'type') });
    if (tests.subject || tests.object) {
      const [subject, object] = [this.#fresh(), this.#fresh()];
      into.patterns.push(pattern(subject, this.#fresh(), object, node));
      this.compile(subject, tests.subject, into);
      this.compile(object, tests.object, into);
    }
    this.compile(node, tests.and, into);
    into.tests.push(...comparisonTests(node, tests, this.argument));
    if (tests.or) into.tests.push(anyOf(tests.or.map((choice) => this.#asTest(node, choice))));
    if (tests.not) into.tests.push(not(this.#asTest(node, tests.not)));
  }

  #asTest(node: Variable, nested: Filter): Expression {
    const constraint = this.compile(node, [nested]);
    return constraint.patterns.length > 0 ? exists(constrained([], constraint)) : allOf(constraint.tests);
  }

  #constant(id: string, field: string): Operand {
    return constant(this.ids.term(id, `${this.argument}.${field}`));
  }

  #fresh(): Variable {
    return variable(`filtered${this.#variables++}`);
  }
}
