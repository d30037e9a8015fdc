import type { Algebra, Expression, Operand, Pattern } from '../../algebra/algebra.js';
import { expressionsOf, inputsOf } from '../../algebra/traverse.js';
import { intersectionOf, isSubset, type Names, NO_NAMES, unionOf, unionOfAll } from './names.js';

export interface Variables {
  /** Bound in every row. */
  readonly certain: Names;
  /** Bound in some row, perhaps. */
  readonly possible: Names;
  /** Those that an enclosing pattern's values could affect: the possible ones, and those that are only read. */
  readonly mentioned: Names;
}

const known = new WeakMap<Algebra, Variables>();

/** Which variables the node binds and reads. Nodes never change, so each is analysed once. */
export function variablesOf(node: Algebra): Variables {
  let variables = known.get(node);
  if (!variables) {
    variables = analyse(node);
    known.set(node, variables);
  }
  return variables;
}

export function variablesIn(expression: Expression): Names {
  if (expression.kind === 'exists') return variablesOf(expression.pattern).mentioned;
  return 'args' in expression ? unionOfAll(expression.args.map(variablesIn)) : namesOf([expression]);
}

export function namesOf(operands: readonly (Operand | undefined)[]): Names {
  const names = new Set<string>();
  for (const operand of operands) if (operand?.kind === 'variable') names.add(operand.name);
  return names;
}

function operandsOf({ subject, predicate, object, id, graph }: Pattern): (Operand | undefined)[] {
  return [subject, predicate, object, id, graph];
}

function analyse(node: Algebra): Variables {
  const inputs = inputsOf(node).map(variablesOf);
  const [first] = inputs;
  const possible = (): Names => unionOfAll(inputs.map((input) => input.possible));
  const mentioned = (): Names =>
    unionOfAll([...inputs.map((input) => input.mentioned), ...expressionsOf(node).map(variablesIn)]);

  switch (node.kind) {
    case 'pattern': {
      const names = namesOf(operandsOf(node));
      return binding(names, node.tally?.count === undefined ? names : unionOf(names, [node.tally.count]));
    }
    case 'hasType':
      return binding(namesOf([node.node, node.type]));
    case 'repeat':
      return binding(unionOf(namesOf([node.from, node.to]), node.carried));
    case 'pathSearch': {
      const results = [node.path, node.length, node.cost].filter((name) => name !== undefined);
      return binding(unionOf(namesOf([node.from, node.to]), results));
    }
    case 'unnest': {
      const columns = new Set(node.variables);
      // SQL's NULL leaves a variable unbound.
      const certain = node.collection === 'sql' ? NO_NAMES : columns;
      return { certain, possible: columns, mentioned: unionOf(columns, mentioned()) };
    }
    case 'values': {
      const complete = node.variables.filter((_, index) => node.rows.every((row) => row[index] !== undefined));
      return binding(new Set(complete), new Set(node.variables));
    }
    case 'service':
      return {
        ...binding(NO_NAMES, new Set(node.variables)),
        mentioned: unionOf(node.variables, namesOf([node.endpoint])),
      };
    case 'join':
    case 'lateral':
      return {
        certain: unionOfAll(inputs.map((input) => input.certain)),
        possible: possible(),
        mentioned: mentioned(),
      };
    case 'union': {
      const certain = inputs.reduce(
        (common, input) => intersectionOf(common, input.certain),
        first?.certain ?? NO_NAMES,
      );
      return { certain, possible: possible(), mentioned: mentioned() };
    }
    case 'leftJoin':
      return { certain: first.certain, possible: possible(), mentioned: mentioned() };
    case 'minus':
    case 'filter':
    case 'orderBy':
      return { ...first, mentioned: mentioned() };
    case 'extend': {
      const { expression, variable } = node;
      const isCopy = expression.kind === 'constant' || expression.kind === 'variable';
      const certain = isCopy && isSubset(variablesIn(expression), first.certain) ? [variable] : [];
      return adding({ ...first, mentioned: mentioned() }, certain, [variable]);
    }
    case 'graph':
      return adding(first, namesOf([node.name]), namesOf([node.name]));
    case 'group': {
      const counts = node.aggregates.filter(({ name }) => name === 'COUNT').map(({ variable }) => variable);
      const results = node.aggregates.map(({ variable }) => variable);
      return binding(unionOf(intersectionOf(node.keys, first.certain), counts), unionOf(node.keys, results));
    }
    case 'project':
      return {
        certain: intersectionOf(node.variables, first.certain),
        possible: intersectionOf(node.variables, first.possible),
        mentioned: intersectionOf(node.variables, first.mentioned),
      };
    case 'distinct':
    case 'slice':
      return first;
  }
}

function binding(certain: Names, possible: Names = certain): Variables {
  return { certain, possible, mentioned: possible };
}

function adding(variables: Variables, certain: Iterable<string>, possible: Iterable<string>): Variables {
  return {
    certain: unionOf(variables.certain, certain),
    possible: unionOf(variables.possible, possible),
    mentioned: unionOf(variables.mentioned, possible),
  };
}
