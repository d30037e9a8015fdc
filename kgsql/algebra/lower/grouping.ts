import type { Aggregate as AggregateNode, Column, Solutions } from '../../syntax/ast/clauses.js';
import type { Variable as VariableNode } from '../../syntax/ast/terms.js';
import { errorAt, truncate } from '../../syntax/location.js';
import { scopeOf, scopeOfSolutions } from '../../syntax/scope.js';
import type { Aggregate, Algebra, Expression, Group } from '../algebra.js';
import { variable } from '../build.js';
import type { Context } from './context.js';
import { type GroupReader, lowerExpression } from './expression.js';

/** Collects the aggregates of one query while its expressions are lowered (SPARQL 1.1, section 18.2.4.1). */
export class Grouping {
  /** By their text, so that one written twice is computed once. */
  private readonly aggregates = new Map<string, Aggregate>();
  /** The variables that have one value for a group. */
  private readonly available: Set<string>;
  private readonly ungrouped: ReadonlySet<string>;

  constructor(
    private readonly context: Context,
    private readonly solutions: Solutions,
  ) {
    this.available = scopeOfSolutions(solutions);
    this.ungrouped = scopeOf(solutions.where);
  }

  /** For SELECT, where a variable that is not grouped is an error. */
  readonly strictly: GroupReader = (node) => {
    if (node.kind === 'aggregate') return this.aggregate(node);
    if (this.available.has(node.name)) return variable(node.name);
    const name = `?${truncate(node.name)}`;
    const hint = `Add it to GROUP BY, or use an aggregate such as SAMPLE(${name}).`;
    throw this.context.syntaxError(node, `${name} is selected but not grouped.`, hint);
  };

  /** For HAVING and ORDER BY, where a variable that is not grouped means SAMPLE of it. */
  readonly leniently: GroupReader = (node) => {
    if (node.kind === 'aggregate') return this.aggregate(node);
    return this.available.has(node.name) || !this.ungrouped.has(node.name) ? variable(node.name) : this.sample(node);
  };

  /**
   * HAVING runs before SELECT, so a name that `AS` gives has no value in it. SPARQL then drops every group. In KGSQL,
   * where an undefined filter is an error, the cause is reported here, while it is still known.
   */
  forHaving(columns: readonly Column[]): GroupReader {
    const { text, dialect } = this.context.command;
    return (node) => {
      if (dialect === 'sparql' || node.kind === 'aggregate' || this.ungrouped.has(node.name))
        return this.leniently(node);
      const selected = columns.find((column) => column.variable.name === node.name)?.expression;
      if (!selected) return this.leniently(node);
      const name = `?${truncate(node.name)}`;
      const written = truncate(text.slice(selected.start, selected.end));
      throw errorAt(text, node.start, {
        code: 'UNDEFINED_FILTER',
        message: `${name} has no value in HAVING, which runs before SELECT names it.`,
        hint: `Write ${selected.kind === 'aggregate' ? written : `(${written})`} in place of ${name}.`,
        details: { expression: name },
      });
    };
  }

  /** Notes a selected expression's name, which later expressions may use. */
  define(name: string): void {
    this.available.add(name);
  }

  /** Called last, once every aggregate has been read. */
  group(rows: Algebra): Group {
    const { context } = this;
    const keys = new Set<string>();
    let input = rows;
    for (const { expression: node, alias } of this.solutions.groupBy) {
      const expression = lowerExpression(context, node);
      if (!alias && expression.kind === 'variable') {
        keys.add(expression.name);
      } else if (alias || expression.kind !== 'constant' || keys.size === 0) {
        // A constant key is dropped unless it is the first: empty input gives no groups with a key, but one without.
        const key = alias ? context.assigned(alias) : context.hidden().name;
        input = { kind: 'extend', input, variable: key, expression };
        keys.add(key);
      }
    }
    return { kind: 'group', input, keys: [...keys], aggregates: [...this.aggregates.values()] };
  }

  private sample(argument: VariableNode): Expression {
    return this.aggregate({
      ...argument,
      kind: 'aggregate',
      name: 'SAMPLE',
      argument,
      distinct: false,
      separator: undefined,
    });
  }

  private aggregate({ name, distinct, separator, argument: node, start, end }: AggregateNode): Expression {
    const text = this.context.command.text.slice(start, end);
    let aggregate = this.aggregates.get(text);
    if (!aggregate) {
      const argument = node && lowerExpression(this.context, node);
      aggregate = { variable: this.context.hidden().name, name, argument, distinct, separator };
      this.aggregates.set(text, aggregate);
    }
    return variable(aggregate.variable);
  }
}
