import { unique } from '../../../core/runtime/collections.js';
import { literal, type Term } from '../../../core/terms/term.js';
import { KGSQL, XSD } from '../../../core/terms/vocabulary.js';
import type { Algebra, Expression, Variable } from '../../../kgsql/algebra/algebra.js';
import { call, constant, exists, filter, join, oneOf } from '../../../kgsql/algebra/build.js';
import { allOf, anyOf, comparisonTests, not } from '../../listings/comparisons.js';
import type { Constraint } from '../../listings/filter.js';
import type { Ids } from '../../request/ids.js';
import { checkCount, inArgument, MAX_LISTED_VALUES } from '../../request/inputs.js';
import { ANY_NODE, type EntityType, fieldsOf, isEntity, type ValueType } from '../model/model.js';
import { isText, literalOf } from '../model/scalars.js';
import type { Patterns } from './patterns.js';

const MAX_CONDITIONS = 256;
const ORDERINGS = { lt: '<', lte: '<=', gt: '>', gte: '>=' } as const;
const TEXT_TESTS = { contains: 'CONTAINS', startsWith: 'STRSTARTS', endsWith: 'STRENDS' } as const;

/** The value of a `…Where` input. */
export type Where = Readonly<Record<string, unknown>>;

/** A condition that is left out, because all its variables are unset, is `undefined`. */
type Compiled = Constraint | undefined;

/** Binds a variable to each value of a field. */
type Step = (value: Variable) => Algebra;

/** The key by which people sort a text: it has no case and no accents. */
export function sortKeyOf(text: Expression): Expression {
  return { kind: 'extension', iri: KGSQL.sortKey, args: [text] };
}

export class WhereCompiler {
  #conditions = 0;
  #listedValues = 0;

  constructor(
    private readonly patterns: Patterns,
    private readonly ids: Ids,
  ) {}

  /** The condition on a node that is known to exist. `at` names the input, for errors. */
  compile(type: ValueType, node: Variable, where: Where, at: string): Compiled {
    const parts = given(where).map(([name, operand]) => {
      checkCount(++this.#conditions, MAX_CONDITIONS, 'conditions', 'where');
      if (name === 'isNull') return operand ? test(anyOf([])) : both([], []);
      return isEntity(type)
        ? this.#ofEntity(type, node, name, operand, `${at}.${name}`)
        : this.#comparison(type, node, name, operand, `${at}.${name}`);
    });
    return conjunction(parts);
  }

  #ofEntity(type: EntityType, node: Variable, name: string, operand: unknown, at: string): Compiled {
    if (name === 'and' || name === 'or') {
      const parts = (operand as Where[]).map((each, index) => this.compile(type, node, each, `${at}[${index}]`));
      return name === 'and' ? conjunction(parts) : disjunction(parts);
    }
    const where = operand as Where;
    if (name === 'not') return negation(this.compile(type, node, where, at));
    if (name === 'id') return this.compile(ANY_NODE, node, where, at);

    const field = fieldsOf(type).find((each) => each.name === name);
    if (field) {
      const step: Step = (value) => this.patterns.along(field.path, node, value);
      return field.isMany ? this.#ofMany(field.type, step, where, at) : this.#ofOne(field.type, step, where, at);
    }
    const facts = type.properties.find((each) => each.facts?.name === name)?.facts;
    return facts && this.#ofMany(facts.type, (fact) => this.patterns.fact(facts, node, fact), where, at);
  }

  #ofOne(type: ValueType, step: Step, { isNull, ...where }: Where, at: string): Compiled {
    const value = this.patterns.fresh();
    const condition = this.compile(type, value, where, at);
    const isAbsent = isNull ? negation(both([step(this.patterns.fresh())], [])) : undefined;
    return conjunction([isAbsent, condition || isNull === false ? following(step(value), condition) : undefined]);
  }

  #ofMany(type: ValueType, step: Step, quantifiers: Where, at: string): Compiled {
    const parts = given(quantifiers).map(([quantifier, where]) => {
      const value = this.patterns.fresh();
      const condition = this.compile(type, value, where as Where, `${at}.${quantifier}`);
      // `some: {}` asks for any value, while a condition on an unset variable takes its quantifier with it.
      if (!condition && (quantifier === 'all' || Object.keys(where as Where).length > 0)) return undefined;
      const found = following(step(value), quantifier === 'all' ? negation(condition) : condition);
      return quantifier === 'some' ? found : negation(found);
    });
    return conjunction(parts);
  }

  #comparison(type: ValueType, value: Variable, name: string, operand: unknown, at: string): Compiled {
    if (name === 'eq' || name === 'ne' || name === 'in' || name === 'notIn') {
      const choices = name === 'eq' || name === 'ne' ? [operand] : (operand as unknown[]);
      this.#listedValues += choices.length;
      checkCount(this.#listedValues, MAX_LISTED_VALUES, 'values of "in" and "notIn"', 'where');
      return this.#membership(type, value, choices, name === 'eq' || name === 'in', at);
    }
    if (name in TEXT_TESTS) {
      const [own, wanted] = [call('STR', value), constant(literal(operand as string))];
      return test(call(TEXT_TESTS[name as keyof typeof TEXT_TESTS], call('LCASE', own), call('LCASE', wanted)));
    }
    if (type.name === 'Value') return both([], comparisonTests(value, { [name]: operand }));
    const sides = [value, constant(this.#termOf(type, operand, at))];
    const compared = type.kind === 'scalar' && isText(type) ? sides.map(sortKeyOf) : sides;
    return test(call(ORDERINGS[name as keyof typeof ORDERINGS], ...compared));
  }

  #membership(type: ValueType, value: Variable, choices: unknown[], isWanted: boolean, at: string): Constraint {
    const signed = (isAmong: Expression): Constraint => test(isWanted ? isAmong : not(isAmong));
    if (type.name === 'Value') return signed(allOf(comparisonTests(value, { in: choices })));
    const terms = unique(choices.map((choice) => this.#termOf(type, choice, at)));
    // Where a value has only one term, an index finds it.
    const isExact = type.kind !== 'scalar' || type.datatype === XSD.string;
    if (isExact && isWanted) return both([oneOf(value.name, terms)], []);
    const own = type.name === 'Text' ? call('STR', value) : value;
    return signed(
      terms.length === 1
        ? call('=', own, constant(terms[0]))
        : { kind: 'call', name: 'IN', args: [own, ...terms.map(constant)] },
    );
  }

  #termOf(type: ValueType, input: unknown, at: string): Term {
    if (type.kind === 'scalar') return inArgument(at, () => literalOf(input, type));
    return type.kind === 'enum' ? (input as Term) : this.ids.term(input as string, at);
  }
}

/** Relay sends null for a variable that is unset, so null is left out too. */
function given(where: Where): [string, unknown][] {
  return Object.entries(where).filter(([, operand]) => operand != null);
}

function both(patterns: readonly Algebra[], tests: readonly Expression[]): Constraint {
  return { patterns, tests };
}

function test(expression: Expression): Constraint {
  return both([], [expression]);
}

function following(step: Algebra, condition: Compiled): Constraint {
  return both([step, ...(condition?.patterns ?? [])], condition?.tests ?? []);
}

function conjunction(parts: readonly Compiled[]): Compiled {
  const present = parts.filter((part) => part !== undefined);
  if (present.length === 0) return undefined;
  return both(
    present.flatMap(({ patterns }) => patterns),
    present.flatMap(({ tests }) => tests),
  );
}

function disjunction(parts: readonly Compiled[]): Compiled {
  const present = parts.filter((part) => part !== undefined);
  return present.length === 0 && parts.length > 0 ? undefined : test(anyOf(present.map(asTest)));
}

function negation(condition: Compiled): Compiled {
  return condition && test(call('!', asTest(condition)));
}

/** It is always true or false. */
function asTest(condition: Constraint): Expression {
  return condition.patterns.length > 0
    ? exists(filter(join(condition.patterns), ...condition.tests))
    : allOf(condition.tests);
}
