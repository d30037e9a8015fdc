// The constraints that a value meets or breaks by itself, whatever else the graph says.

import type { Budget } from '../../../core/runtime/budget.js';
import { datatypeOf, literal, type Term } from '../../../core/terms/term.js';
import { isLiteralId, serialOf, Tag, type TermId, type TermTable, tagOf } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Expression } from '../../algebra/algebra.js';
import { call, constant, variable } from '../../algebra/build.js';
import { inBackground } from '../../background/thread.js';
import { ValueCache } from '../../evaluate/value-cache.js';
import { compare } from '../../functions/comparison.js';
import { compileCondition } from '../../functions/compile.js';
import { detach } from '../../functions/detached.js';
import { TooSlow } from '../../functions/guards.js';
import { isIllTyped } from '../../functions/lexical.js';
import type { Scope } from '../../functions/scope.js';
import { integerValue, termOfValue, type Value, valueOfTerm } from '../../functions/value.js';
import type { Constraint, NodeKind } from '../model.js';
import { TRUE } from '../vocabulary.js';
import type { Nodes } from './pairs.js';

type ConstraintOf<Kind> = Constraint & { readonly kind: Kind };
type TextConstraint = ConstraintOf<'minLength' | 'maxLength' | 'pattern' | 'languageIn'>;
type RangeKind = 'minExclusive' | 'minInclusive' | 'maxExclusive' | 'maxInclusive';
export type ValueConstraint = TextConstraint | ConstraintOf<'datatype' | 'nodeKind' | 'in' | RangeKind>;

const VALUES_PER_PAUSE = 32;

/** By the sign of a comparison with the bound. */
const IN_RANGE: Readonly<Record<RangeKind, (order: number) => boolean>> = {
  minExclusive: (order) => order > 0,
  minInclusive: (order) => order >= 0,
  maxExclusive: (order) => order < 0,
  maxInclusive: (order) => order <= 0,
};

export class ValueTests {
  readonly #now = new Date();
  #cache: ValueCache | undefined;

  constructor(
    private readonly terms: TermTable,
    private readonly budget: Budget,
  ) {}

  valueOfId(id: TermId): Value {
    if (tagOf(id) === Tag.integer) return integerValue(serialOf(id));
    this.#cache ??= new ValueCache(this.terms);
    return this.#cache.get(id);
  }

  /** As SPARQL's `<`. Values that have no order give NaN, which fails every comparison. */
  compare(left: TermId, right: Value): number {
    return compare(this.valueOfId(left), right, 'sparql') ?? Number.NaN;
  }

  /** The places of the values that break the constraint. */
  async failing(constraint: ValueConstraint, values: Nodes): Promise<number[]> {
    const { budget } = this;
    const failing: number[] = [];
    const { test, testSlowly } = this.#testFor(constraint, values);
    for (let index = 0; index < values.length; index++) {
      if (index % VALUES_PER_PAUSE === 0 && budget.shouldPause()) await budget.pause();
      try {
        if (!test(index)) failing.push(index);
      } catch (error) {
        if (!(error instanceof TooSlow && testSlowly)) throw error;
        if (!(await testSlowly(index))) failing.push(index);
      }
    }
    return failing;
  }

  #testFor(constraint: ValueConstraint, values: Nodes): Test {
    switch (constraint.kind) {
      case 'datatype':
        return { test: (index) => this.#hasDatatype(values[index], constraint.datatype) };
      case 'nodeKind':
        return { test: (index) => constraint.allowed.includes(nodeKindOf(values[index])) };
      case 'in': {
        const allowed = allowedBy(constraint);
        return { test: (index) => allowed.has(this.terms.termOf(values[index])) };
      }
      case 'minExclusive':
      case 'minInclusive':
      case 'maxExclusive':
      case 'maxInclusive': {
        const [bound, isInRange] = [valueOfTerm(constraint.bound), IN_RANGE[constraint.kind]];
        return { test: (index) => isInRange(this.compare(values[index], bound)) };
      }
      default:
        return this.#conditionTest(conditionOf(constraint), values);
    }
  }

  #hasDatatype(id: TermId, datatype: Term): boolean {
    if (tagOf(id) === Tag.integer) return datatype === XSD.integer;
    if (!isLiteralId(id)) return false;
    const value = this.valueOfId(id);
    const term = termOfValue(value);
    return datatypeOf(term) === datatype && !(value.kind === 'opaque' && isIllTyped(term));
  }

  /** As in a FILTER, a value that would hold up other requests is tested on another thread. */
  #conditionTest(condition: Expression, values: Nodes): Test {
    const { budget } = this;
    const unused = (): never => {
      throw new Error('The condition of a constraint reads only its value.');
    };
    const scope: Scope = {
      dialect: 'sparql',
      now: this.#now,
      budget,
      sharesThread: true,
      variable: () => (index) => this.valueOfId(values[index]),
      exists: unused,
      blankNodeScope: () => '',
    };
    const holds = compileCondition(condition, scope);
    return {
      test: (index) => holds(index) === true,
      testSlowly: async (index) =>
        (await inBackground('evaluateDetached', [detach(condition, scope, index)], budget)) === TRUE,
    };
  }
}

interface Test {
  test(index: number): boolean;
  testSlowly?(index: number): Promise<boolean>;
}

const allowedSets = new WeakMap<Constraint, ReadonlySet<Term>>();

/** Kept, as a list may be far longer than the values of a commit. */
function allowedBy(constraint: ConstraintOf<'in'>): ReadonlySet<Term> {
  const allowed = allowedSets.get(constraint) ?? new Set(constraint.values);
  allowedSets.set(constraint, allowed);
  return allowed;
}

function nodeKindOf(id: TermId): NodeKind {
  if (tagOf(id) === Tag.tripleTerm) return 'tripleTerm';
  return isLiteralId(id) ? 'literal' : tagOf(id) === Tag.blankNode ? 'blankNode' : 'iri';
}

/** The standard defines these constraints by SPARQL's functions. */
function conditionOf(constraint: TextConstraint): Expression {
  const value = variable('value');
  const string = (text: string): Expression => constant(literal(text));
  switch (constraint.kind) {
    case 'minLength':
    case 'maxLength': {
      const bound = constant(literal(String(constraint.length), XSD.double));
      return call(constraint.kind === 'minLength' ? '>=' : '<=', call('STRLEN', call('STR', value)), bound);
    }
    case 'pattern':
      return call('REGEX', call('STR', value), string(constraint.pattern), string(constraint.flags));
    case 'languageIn': {
      const matches = constraint.languages.map((range) => call('LANGMATCHES', call('LANG', value), string(range)));
      return call('IN', constant(TRUE), ...matches);
    }
  }
}
