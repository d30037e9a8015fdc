import type { Algebra, Condition, Expression } from './algebra.js';

/** The patterns directly below a node, apart from those in its expressions. */
export function inputsOf(node: Algebra): readonly Algebra[] {
  switch (node.kind) {
    case 'pattern':
    case 'hasType':
    case 'values':
    case 'service':
    case 'unnest':
      return [];
    case 'repeat':
    case 'pathSearch':
      return [node.step];
    case 'join':
    case 'union':
      return node.inputs;
    case 'leftJoin':
    case 'minus':
    case 'lateral':
      return [node.left, node.right];
    case 'filter':
    case 'extend':
    case 'graph':
    case 'group':
    case 'orderBy':
    case 'project':
    case 'distinct':
    case 'slice':
      return [node.input];
  }
}

export function expressionsOf(node: Algebra): readonly Expression[] {
  switch (node.kind) {
    case 'filter':
    case 'leftJoin':
      return node.conditions.map(({ expression }) => expression);
    case 'extend':
      return [node.expression];
    case 'orderBy':
      return node.keys.map(({ expression }) => expression);
    case 'group':
      return node.aggregates.flatMap(({ argument }) => argument ?? []);
    case 'unnest':
      return node.args;
    case 'pattern':
    case 'hasType':
    case 'repeat':
    case 'pathSearch':
    case 'lateral':
    case 'values':
    case 'join':
    case 'union':
    case 'minus':
    case 'graph':
    case 'service':
    case 'project':
    case 'distinct':
    case 'slice':
      return [];
  }
}

/** Whether the expression or a part of it passes the test. It does not look inside EXISTS. */
export function someExpression(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || ('args' in expression && expression.args.some((part) => someExpression(part, test)));
}

export function existsPatternsOf(expression: Expression): Algebra[] {
  const patterns: Algebra[] = [];
  const collect = (part: Expression): void => {
    if (part.kind === 'exists') patterns.push(part.pattern);
    else if ('args' in part) part.args.forEach(collect);
  };
  collect(expression);
  return patterns;
}

/** Visits the node and every pattern below it, those in EXISTS too. */
export function visitAll(node: Algebra, visit: (node: Algebra) => void): void {
  visit(node);
  for (const input of inputsOf(node)) visitAll(input, visit);
  for (const expression of expressionsOf(node))
    for (const pattern of existsPatternsOf(expression)) visitAll(pattern, visit);
}

/** Replaces each node, from the leaves up and inside EXISTS too. A part in which nothing is replaced is not copied. */
export function mapBottomUp(node: Algebra, replace: (node: Algebra) => Algebra): Algebra {
  let isChanged = false;
  const copy = mapInputs(node, (input) => {
    const replaced = mapBottomUp(input, replace);
    isChanged ||= replaced !== input;
    return replaced;
  });
  return replace(isChanged ? copy : node);
}

/** A copy of the node with the patterns directly below it replaced, those in EXISTS too. */
export function mapInputs(node: Algebra, replace: (input: Algebra) => Algebra): Algebra {
  const inExpression = (expression: Expression): Expression => {
    if (expression.kind === 'exists') return { kind: 'exists', pattern: replace(expression.pattern) };
    return 'args' in expression ? { ...expression, args: expression.args.map(inExpression) } : expression;
  };
  const inHolder = <Holder extends Condition>(holder: Holder): Holder => ({
    ...holder,
    expression: inExpression(holder.expression),
  });

  switch (node.kind) {
    case 'pattern':
    case 'hasType':
    case 'values':
    case 'service':
      return node;
    case 'repeat':
    case 'pathSearch':
      return { ...node, step: replace(node.step) };
    case 'unnest':
      return { ...node, args: node.args.map(inExpression) };
    case 'join':
    case 'union':
      return { ...node, inputs: node.inputs.map((input) => replace(input)) };
    case 'leftJoin':
      return {
        ...node,
        left: replace(node.left),
        right: replace(node.right),
        conditions: node.conditions.map(inHolder),
      };
    case 'minus':
    case 'lateral':
      return { ...node, left: replace(node.left), right: replace(node.right) };
    case 'filter':
      return { ...node, input: replace(node.input), conditions: node.conditions.map(inHolder) };
    case 'extend':
      return { ...inHolder(node), input: replace(node.input) };
    case 'orderBy':
      return { ...node, input: replace(node.input), keys: node.keys.map(inHolder) };
    case 'group': {
      const aggregates = node.aggregates.map((each) => ({
        ...each,
        argument: each.argument && inExpression(each.argument),
      }));
      return { ...node, input: replace(node.input), aggregates };
    }
    case 'distinct':
      return { ...node, input: { ...node.input, input: replace(node.input.input) } };
    case 'graph':
    case 'project':
    case 'slice':
      return { ...node, input: replace(node.input) };
  }
}
