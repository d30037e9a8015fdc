import type { Algebra, Condition, Expression, Group, Pattern } from '../../algebra/algebra.js';
import { expressionsOf, mapBottomUp, mapInputs } from '../../algebra/traverse.js';
import { readByGroup, repeatsMatterTo } from '../analysis/aggregates.js';
import { hasVolatileExpression } from '../analysis/conditions.js';
import { differenceOf, intersectionOf, type Names, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';

/**
 * Pushes counting from a group down to its patterns (eager aggregation, after Yan and Larson). In
 * `COUNT(*) { ?s :p ?a . ?s :q ?b }` nothing reads ?a or ?b, so each pattern need only give each ?s once, with the number
 * of its matches. Those numbers go up through joins, OPTIONALs, unions and filters as variables of their own, and the
 * group weighs each row by their product. An expression on the way runs once for each value that it reads.
 *
 * At a million triples, Sparqloscope's sums take about a fortieth of the time, and its large joins a tenth.
 */
export function tallyPatterns(root: Algebra): Algebra {
  let counts = 0;
  const newName = (): string => `#count.${++counts}`;
  return mapBottomUp(root, (node) => (node.kind === 'group' ? withTallies(node, newName) : node));
}

function withTallies(group: Group, newName: () => string): Group {
  // GROUP_CONCAT needs each row, and a volatile expression differs between a row's repeats.
  if (group.aggregates.some(({ name }) => name === 'GROUP_CONCAT') || hasVolatileExpression(group)) return group;
  const marker = new Marker(repeatsMatterTo(group) ? newName : undefined);
  const input = marker.mark(group.input, readByGroup(group));
  return { ...group, input, weights: marker.counts };
}

class Marker {
  readonly counts: string[] = [];

  /** Without `newName`, repeats do not matter, and need no counting. */
  constructor(private readonly newName?: () => string) {}

  /** `read` has the variables that are read outside the node. */
  mark(node: Algebra, read: Names): Algebra {
    const readHere = (): Names => unionOfAll([read, ...expressionsOf(node).map(variablesIn)]);
    switch (node.kind) {
      case 'pattern':
        return this.#markPattern(node, read);
      case 'join': {
        const inner = unionOf(read, sharedBy(node.inputs));
        return { ...node, inputs: node.inputs.map((input) => this.mark(input, inner)) };
      }
      case 'union':
        return { ...node, inputs: node.inputs.map((input) => this.mark(input, read)) };
      case 'leftJoin': {
        const inner = unionOf(readHere(), sharedBy([node.left, node.right]));
        return { ...node, left: this.mark(node.left, inner), right: this.mark(node.right, inner) };
      }
      case 'minus': {
        const shared = sharedBy([node.left, node.right]);
        const right = new Marker().mark(node.right, shared);
        return { ...node, left: this.mark(node.left, unionOf(read, shared)), right };
      }
      case 'filter': {
        const conditions = node.conditions.map((each) => markTests(each, variablesOf(node.input).possible));
        return { ...node, input: this.mark(node.input, readHere()), conditions };
      }
      case 'extend':
        return { ...node, input: this.mark(node.input, unionOf(readHere(), [node.variable])) };
      case 'graph':
        return mapInputs(node, (input) => this.mark(input, unionOf(read, variablesIn(node.name))));
      case 'project': {
        const before = this.counts.length;
        const input = this.mark(node.input, intersectionOf(node.variables, read));
        return { ...node, input, variables: [...node.variables, ...this.counts.slice(before)] };
      }
      // These have no pattern to count, or their result depends on each single row.
      case 'hasType':
      case 'repeat':
      case 'lateral':
      case 'unnest':
      case 'pathSearch':
      case 'values':
      case 'service':
      case 'group':
      case 'orderBy':
      case 'distinct':
      case 'slice':
        return node;
    }
  }

  #markPattern(node: Pattern, read: Names): Pattern {
    const unread = [...differenceOf(variablesOf(node).certain, read)];
    if (unread.length === 0) return node;
    const count = this.newName?.();
    if (count !== undefined) this.counts.push(count);
    return { ...node, tally: { unread, count } };
  }
}

/** Marks the patterns of an EXISTS or a NOT EXISTS, of which only the variables of the enclosing row are read. */
function markTests(condition: Condition, enclosing: Names): Condition {
  const marked = (expression: Expression): Expression => {
    if (expression.kind === 'exists')
      return { ...expression, pattern: new Marker().mark(expression.pattern, enclosing) };
    return expression.kind === 'call' && expression.name === '!'
      ? { ...expression, args: expression.args.map(marked) }
      : expression;
  };
  return { ...condition, expression: marked(condition.expression) };
}

/** The variables that more than one of the nodes mention. */
function sharedBy(nodes: readonly Algebra[]): Names {
  const seen = new Set<string>();
  const shared = new Set<string>();
  for (const node of nodes) for (const name of variablesOf(node).mentioned) (seen.has(name) ? shared : seen).add(name);
  return shared;
}
