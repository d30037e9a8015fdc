import type { Term } from '../../core/terms/term.js';
import type {
  Algebra,
  Constant,
  Distinct,
  Expression,
  Operand,
  Pattern,
  Project,
  Values,
  Variable,
} from './algebra.js';
import type { Builtin } from './builtins.js';

export function variable(name: string): Variable {
  return { kind: 'variable', name };
}

export function constant(term: Term): Constant {
  return { kind: 'constant', term };
}

export function isHidden(name: string): boolean {
  return name.startsWith('#');
}

/** The hidden variable that a search binds to the length or the cost of the path in the given variable. */
export function measureOf(measure: 'LENGTH' | 'COST', path: string): string {
  return `#${measure.toLowerCase()}(${path})`;
}

export function call(name: Builtin, ...args: Expression[]): Expression {
  return { kind: 'call', name, args };
}

export function exists(pattern: Algebra): Expression {
  return { kind: 'exists', pattern };
}

export function pattern(subject: Operand, predicate: Operand, object: Operand, id?: Operand): Pattern {
  return { kind: 'pattern', subject, predicate, object, id };
}

/** One variable that takes each of the terms in turn. */
export function oneOf(name: string, terms: readonly Term[]): Values {
  return { kind: 'values', variables: [name], rows: terms.map((term) => [term]) };
}

export function join(inputs: readonly Algebra[]): Algebra {
  const flat = inputs.some(({ kind }) => kind === 'join')
    ? inputs.flatMap((input) => (input.kind === 'join' ? input.inputs : [input]))
    : inputs;
  return flat.length === 1 ? flat[0] : { kind: 'join', inputs: flat };
}

export function union(inputs: readonly Algebra[]): Algebra {
  return inputs.length === 1 ? inputs[0] : { kind: 'union', inputs };
}

/** A filter that drops the rows for which it is undefined. */
export function filter(input: Algebra, ...expressions: Expression[]): Algebra {
  if (expressions.length === 0) return input;
  return { kind: 'filter', input, conditions: expressions.map((expression) => ({ expression })) };
}

export function project(input: Algebra, variables: readonly string[]): Project {
  return { kind: 'project', input, variables };
}

export function distinct(input: Algebra, variables: readonly string[]): Distinct {
  return { kind: 'distinct', input: project(input, variables) };
}
