import fc from 'fast-check';
import type { Atom, Clause, Expression, Group, Query } from './model.js';
import { graphName, resource, value, weighted } from './random-graphs.js';
import { kind, randomPattern, VARIABLES, variable } from './random-patterns.js';

function call(names: string[], ...operands: fc.Arbitrary<Expression>[]): fc.Arbitrary<Expression> {
  return fc.record({ kind: kind('call'), name: fc.constantFrom(...names), operands: fc.tuple(...operands) });
}

const operand = weighted<Expression>([4, variable], [3, value], [1, resource]);
const arithmetic = weighted([6, operand], [2, call(['+', '-', '*', '/'], operand, operand)], [1, call(['-'], operand)]);

/** Numbers are compared under a guard more often than not, so that most queries have an answer. */
const guarded = variable.chain((name) => {
  const subject = fc.constant(name);
  const guard = call(['&&'], call(['bound'], subject), call(['isNumeric'], subject));
  return call(['&&'], guard, call(['<', '<=', '>', '>='], subject, fc.constantFrom('1', '2')));
});

function condition(depth: number, inGraph: boolean): fc.Arbitrary<Expression> {
  const simple = weighted<Expression>(
    [6, call(['=', '!=', '!='], variable, operand)],
    [4, call(['bound', 'isNumeric', 'isIRI', 'isLiteral'], variable)],
    [3, guarded],
    [2, call(['=', '<', '<=', '>', '>='], arithmetic, arithmetic)],
    [1, fc.constantFrom('true', 'false', '?y', '1')],
  );
  if (depth === 0) return simple;
  const inner = condition(depth - 1, inGraph);
  const asked = groupOf(
    inGraph,
    [
      [2, randomPattern(inGraph)],
      [1, filter(inner)],
    ],
    1,
  );
  return weighted<Expression>(
    [5, simple],
    [3, call(['&&', '||', '||', 'and', 'or'], inner, inner)],
    [1, call(['!', 'not'], inner)],
    [2, fc.record({ kind: kind('ask'), group: asked })],
  );
}

function filter(expression: fc.Arbitrary<Expression>): fc.Arbitrary<Clause> {
  return fc.record({ kind: kind('filter'), expression });
}

/** A pattern, with other clauses before and after it. */
function groupOf(inGraph: boolean, clauses: [number, fc.Arbitrary<Clause>][], most: number): fc.Arbitrary<Group> {
  const before = weighted<Clause[]>([6, fc.constant([])], [1, fc.tuple(weighted(...clauses))]);
  return fc
    .tuple(before, randomPattern(inGraph), fc.array(weighted(...clauses), { maxLength: most }))
    .map(([first, pattern, rest]) => [...first, pattern, ...rest]);
}

export function randomGroup(depth: number, inGraph = false): fc.Arbitrary<Group> {
  const clauses: [number, fc.Arbitrary<Clause>][] = [
    [4, randomPattern(inGraph)],
    [4, filter(condition(Math.max(1, depth), inGraph))],
  ];
  if (depth === 0) return groupOf(inGraph, clauses, 1);
  const group = randomGroup(depth - 1, inGraph);
  const name = weighted<Atom>([1, graphName], [2, fc.constant('?g')]);
  clauses.push(
    [5, fc.record({ kind: fc.constantFrom('optional', 'optional', 'minus', 'group'), group })],
    [2, fc.record({ kind: kind('union'), left: group, right: group })],
    [1, fc.record({ kind: kind('graph'), name, group: randomGroup(depth - 1, true) })],
  );
  return groupOf(inGraph, clauses, 2);
}

/** Queries whose groups nest to the given depth. */
export function randomQuery(depth: number): fc.Arbitrary<Query> {
  const all = [...VARIABLES, '?g'];
  return fc.record({
    form: fc.constantFrom('all', 'all', 'all', 'distinct', 'count', 'ask'),
    variables: weighted([1, fc.constant(all)], [1, fc.subarray(all, { minLength: 1 })]),
    where: randomGroup(depth),
  });
}
