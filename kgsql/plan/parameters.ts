import {
  blankNode,
  datatypeOf,
  iri,
  isBlankNode,
  isLiteral,
  isTripleTerm,
  literal,
  type Term,
} from '../../core/terms/term.js';
import { tripleTerm } from '../../core/terms/triple-term.js';
import type { Algebra, Condition, Expression, Operand } from '../algebra/algebra.js';
import { constant } from '../algebra/build.js';

/** A query with more terms than this is seldom asked twice, and takes longer to run than to plan. */
const MAX_PARAMETERS = 512;

/** The terms and filter texts of one request, by the placeholders that stand for them in its plan. */
export class Bindings {
  readonly #values = new Map<string, string>();

  get size(): number {
    return this.#values.size;
  }

  /** The placeholder is the same kind of term, with the same datatype. That is all that the planner may go by. */
  addTerm(term: Term): Term {
    const name = `$${this.#values.size}`;
    const placeholder = placeholderFor(term, name);
    this.#values.set(placeholder, term);
    return placeholder;
  }

  addText(text: string): string {
    const placeholder = `$${this.#values.size}`;
    this.#values.set(placeholder, text);
    return placeholder;
  }

  /** What a placeholder stands for. A term that the planner itself brought in stands for itself. */
  resolve<T extends string>(placeholder: T): T {
    return (this.#values.get(placeholder) ?? placeholder) as T;
  }

  /** The expression with this request's terms. The pattern of an EXISTS is left as it is: it has its own operators. */
  bind(expression: Expression): Expression {
    if (this.size === 0) return expression;
    if (expression.kind === 'constant') return constant(this.resolve(expression.term));
    return 'args' in expression ? { ...expression, args: expression.args.map((part) => this.bind(part)) } : expression;
  }
}

function placeholderFor(term: Term, name: string): Term {
  if (isLiteral(term)) return literal(name, datatypeOf(term));
  if (isTripleTerm(term)) return tripleTerm(iri(name), iri(name), iri(name));
  return isBlankNode(term) ? blankNode(name) : iri(name);
}

export interface Parameterized {
  /** The same for all queries that differ only in their terms. */
  readonly shape: Algebra;
  readonly bindings: Bindings;
}

/**
 * Replaces every term with a numbered placeholder, whether it was a parameter or was written in the text, so that one
 * plan can serve any values. Gives nothing for a query with very many terms.
 */
export function parameterize(root: Algebra): Parameterized | undefined {
  const parameterizer = new Parameterizer();
  const shape = parameterizer.algebra(root);
  return parameterizer.isTooLarge ? undefined : { shape, bindings: parameterizer.bindings };
}

class Parameterizer {
  readonly bindings = new Bindings();
  isTooLarge = false;
  readonly #inPatterns = new Map<Term, Operand>();

  algebra(node: Algebra): Algebra {
    switch (node.kind) {
      case 'pattern':
        return {
          kind: 'pattern',
          subject: this.#inPattern(node.subject),
          predicate: this.#inPattern(node.predicate),
          object: this.#inPattern(node.object),
          id: node.id && this.#inPattern(node.id),
          graph: node.graph && this.#inPattern(node.graph),
          reading: node.reading,
        };
      case 'hasType':
        return { ...node, node: this.#operand(node.node), type: this.#operand(node.type) };
      case 'repeat':
      case 'pathSearch':
        return { ...node, from: this.#operand(node.from), to: this.#operand(node.to), step: this.algebra(node.step) };
      case 'unnest':
        return { ...node, args: node.args.map((part) => this.#expression(part)) };
      case 'lateral':
        return { kind: 'lateral', left: this.algebra(node.left), right: this.algebra(node.right) };
      case 'values':
        if (!this.#hasRoomFor(node.rows.length * Math.max(1, node.variables.length))) return node;
        return { ...node, rows: node.rows.map((row) => this.#terms(row)) };
      case 'service':
        return { ...node, endpoint: this.#operand(node.endpoint) };
      case 'join':
      case 'union':
        return { kind: node.kind, inputs: node.inputs.map((input) => this.algebra(input)) };
      case 'leftJoin':
        return {
          kind: 'leftJoin',
          left: this.algebra(node.left),
          right: this.algebra(node.right),
          conditions: this.#conditions(node.conditions),
        };
      case 'minus':
        return { kind: 'minus', left: this.algebra(node.left), right: this.algebra(node.right) };
      case 'filter':
        return { kind: 'filter', input: this.algebra(node.input), conditions: this.#conditions(node.conditions) };
      case 'extend':
        return { ...node, input: this.algebra(node.input), expression: this.#expression(node.expression) };
      case 'graph':
        return { kind: 'graph', name: this.#operand(node.name), input: this.algebra(node.input) };
      case 'group': {
        const aggregates = node.aggregates.map((each) => ({
          ...each,
          argument: each.argument && this.#expression(each.argument),
        }));
        return { ...node, input: this.algebra(node.input), aggregates };
      }
      case 'orderBy': {
        const keys = node.keys.map((key) => ({ ...key, expression: this.#expression(key.expression) }));
        return { ...node, input: this.algebra(node.input), keys, after: node.after && this.#terms(node.after) };
      }
      case 'distinct':
        return { kind: 'distinct', input: { ...node.input, input: this.algebra(node.input.input) } };
      case 'project':
      case 'slice':
        return { ...node, input: this.algebra(node.input) };
    }
  }

  #conditions(conditions: readonly Condition[]): Condition[] {
    return conditions.map((condition) => {
      const expression = this.#expression(condition.expression);
      const { text } = condition;
      return text === undefined
        ? { ...condition, expression }
        : { ...condition, expression, text: this.bindings.addText(text) };
    });
  }

  #expression(expression: Expression): Expression {
    switch (expression.kind) {
      case 'variable':
      case 'constant':
        return this.#operand(expression);
      case 'exists':
        return { kind: 'exists', pattern: this.algebra(expression.pattern) };
      case 'call':
      case 'extension':
        if (!this.#hasRoomFor(expression.args.length)) return expression;
        return { ...expression, args: expression.args.map((part) => this.#expression(part)) };
    }
  }

  #operand(operand: Operand): Operand {
    return operand.kind === 'constant' && this.#hasRoomFor(1) ? constant(this.bindings.addTerm(operand.term)) : operand;
  }

  /** Patterns get one placeholder for one term, so that the planner can tell that two of them are the same. */
  #inPattern(operand: Operand): Operand {
    if (operand.kind !== 'constant') return operand;
    const placeholder = this.#inPatterns.get(operand.term) ?? this.#operand(operand);
    this.#inPatterns.set(operand.term, placeholder);
    return placeholder;
  }

  #terms(terms: readonly (Term | undefined)[]): (Term | undefined)[] {
    return terms.map((term) => (term === undefined ? undefined : this.bindings.addTerm(term)));
  }

  #hasRoomFor(terms: number): boolean {
    this.isTooLarge ||= this.bindings.size + terms > MAX_PARAMETERS;
    return !this.isTooLarge;
  }
}
