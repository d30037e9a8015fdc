import type { Expression, Pattern } from '../algebra/algebra.js';
import { describeExpression } from './describe.js';
import type { PhysicalOperator } from './operators/operators.js';
import type { PushedPart } from './operators/patterns.js';
import type { Register } from './operators/registers.js';
import type { Bindings } from './parameters.js';
import type { BoundPlan } from './planner.js';

const KEYWORDS = { optional: 'OPTIONAL', minus: 'MINUS', exists: 'EXISTS', notExists: 'NOT EXISTS' } as const;
const PATH_MODES = { shortest: 'SHORTEST', allShortest: 'ALL SHORTEST', cheapest: 'CHEAPEST', all: 'ALL' } as const;

/** Names a plan's operators for EXPLAIN, with one request's terms. */
export class OperatorDescriber {
  readonly #bindings: Bindings;
  readonly #names: string[] = [];

  constructor({ plan, bindings }: BoundPlan) {
    this.#bindings = bindings;
    for (const [name, register] of plan.registers) this.#names[register] = name;
  }

  describe(operator: PhysicalOperator): [name: string, detail?: string] {
    switch (operator.kind) {
      case 'match': {
        const isScan = operator.places.every(({ bound }) => bound === 'none');
        if (operator.tally) return [isScan ? 'Tally' : 'TallyJoin', this.#pattern(operator.pattern)];
        return [isScan ? 'Scan' : operator.hashAfter === 0 ? 'HashJoin' : 'IndexJoin', this.#pattern(operator.pattern)];
      }
      case 'solve':
        return ['Conjunction', this.#parts(operator.parts)];
      case 'values':
        return ['Values', this.#registers(operator.registers)];
      case 'repeat': {
        const { first, last, isForward, min, max, counted } = operator;
        const ends = `${this.#expression(first)} ${isForward ? 'to' : 'back to'} ${this.#expression(last)}`;
        return [counted ? 'Walk' : 'Closure', `${ends} {${min}..${Number.isFinite(max) ? max : '*'}}`];
      }
      case 'pathSearch': {
        const { mode, from, to, max } = operator.search;
        const ends = `${PATH_MODES[mode]} from ${this.#expression(from)} to ${this.#expression(to)}`;
        return ['PathSearch', Number.isFinite(max) ? `${ends} MAX ${max}` : ends];
      }
      case 'unnest': {
        const { collection, args, variables } = operator.unnest;
        const list = args.map((argument) => this.#expression(argument)).join(', ');
        return ['Unnest', `${collection === 'path' ? list : `${collection}(${list})`} AS ${describeNames(variables)}`];
      }
      case 'graph':
        return ['Graph', this.#expression(operator.name)];
      case 'service':
        return ['Service', this.#expression(operator.service.endpoint)];
      case 'hashJoin':
        return ['HashJoin', this.#registers(operator.join.keys)];
      case 'groupJoin':
        return [
          'GroupJoin',
          `${this.#registers(operator.restriction.keys)}, whole after ${operator.restriction.maxKeys}`,
        ];
      case 'shared':
        return ['Shared', this.#registers(operator.columns.map(([ours]) => ours))];
      case 'equalTerms':
        return ['EqualTerms', `${this.#registers([operator.target])} = ${this.#registers([operator.known])}`];
      case 'nestedJoin':
      case 'semiJoin':
        return [operator.label];
      case 'union':
        return ['Union'];
      case 'filter':
        return ['Filter', this.#expression(operator.condition.expression)];
      case 'extend':
        return ['Extend', `${this.#registers([operator.target])} = ${this.#expression(operator.value.expression)}`];
      case 'group': {
        const aggregates = operator.aggregations.map(({ aggregate }) => aggregate.name);
        return ['Group', [this.#registers(operator.keys), ...aggregates].join(' ').trim()];
      }
      case 'project':
        return ['Project', describeNames(operator.variables)];
      case 'distinct':
        return ['Distinct', describeNames(operator.variables)];
      case 'reduce':
        return ['Reduce', this.#registers(operator.kept)];
      case 'combine':
        return ['Combine', this.#registers(operator.keys)];
      case 'prune':
        return ['Prune', this.#expression(operator.key.expression)];
      case 'sort': {
        const keys = operator.keys.map((key) => this.#expression(key.expression) + (key.descending ? ' DESC' : ''));
        return [Number.isFinite(operator.limit) ? 'TopK' : 'Sort', keys.join(', ')];
      }
      case 'slice': {
        const { offset, limit } = operator;
        const clauses = [offset > 0 ? `OFFSET ${offset}` : '', Number.isFinite(limit) ? `LIMIT ${limit}` : ''];
        return ['Slice', clauses.join(' ').trim()];
      }
    }
  }

  #parts(parts: readonly PushedPart[]): string {
    const described = parts.map((part, index) => {
      const separator = index === 0 ? '' : part.kind === 'optional' || part.kind === 'minus' ? ' ' : ' . ';
      if (part.kind === 'pattern') return separator + this.#pattern(part.pattern);
      if (part.kind === 'union')
        return separator + part.branches.map((each) => `{ ${this.#parts(each)} }`).join(' UNION ');
      return `${separator}${KEYWORDS[part.kind]} { ${this.#parts(part.parts)} }`;
    });
    return described.join('');
  }

  #pattern({ subject, predicate, object, id, graph }: Pattern): string {
    const verb = id ? `[${this.#expression(id)} ${this.#expression(predicate)}]` : this.#expression(predicate);
    const triple = `${this.#expression(subject)} ${verb} ${this.#expression(object)}`;
    return graph ? `${triple} in ${this.#expression(graph)}` : triple;
  }

  #expression(expression: Expression): string {
    return describeExpression(this.#bindings.bind(expression));
  }

  #registers(registers: readonly Register[]): string {
    return describeNames(registers.map((register) => this.#names[register]));
  }
}

function describeNames(names: readonly string[]): string {
  return names.map((name) => `?${name}`).join(' ');
}
