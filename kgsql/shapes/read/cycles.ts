import { append } from '../../../core/runtime/collections.js';
import { negatedIn, referencesOf, type Shape } from '../model.js';
import { sh } from '../vocabulary.js';
import type { ShapesGraph } from './shapes-graph.js';

/** `Shapes.cycles`. It refuses the kinds of recursion that have no clear meaning. */
export function readCycles(graph: ShapesGraph, shapes: readonly Shape[]): Map<Shape, number> {
  const [nestedInItself] = findCycles(shapes, ({ properties }) => properties).keys();
  if (nestedInItself) {
    throw graph.illFormed(nestedInItself.id, sh('property'), 'leads back to the same shape, which only sh:node may do');
  }
  const cycles = findCycles(shapes, referencesOf);
  for (const [shape, cycle] of cycles) {
    const negation = shape.constraints.find((each) => negatedIn(each).some((other) => cycles.get(other) === cycle));
    if (negation) {
      const cause = 'leads back to the same shape, so a node could conform only by not conforming';
      throw graph.illFormed(shape.id, sh(negation.kind), cause);
    }
  }
  return cycles;
}

/** Numbers the strongly connected components that have a cycle, by Kosaraju's algorithm. */
function findCycles(shapes: readonly Shape[], successorsOf: (shape: Shape) => readonly Shape[]): Map<Shape, number> {
  const predecessors = new Map<Shape, Shape[]>();
  for (const shape of shapes) for (const next of successorsOf(shape)) append(predecessors, next, shape);
  const cycles = new Map<Shape, number>();
  const assigned = new Set<Shape>();
  for (const [number, root] of postorder(shapes, successorsOf).reverse().entries()) {
    if (assigned.has(root)) continue;
    const component = new Set([root]);
    for (const member of component) {
      assigned.add(member);
      for (const previous of predecessors.get(member) ?? []) if (!assigned.has(previous)) component.add(previous);
    }
    if (component.size > 1 || successorsOf(root).includes(root))
      for (const member of component) cycles.set(member, number);
  }
  return cycles;
}

/** With a stack of its own, as a chain of shapes may be longer than the call stack allows. */
function postorder(shapes: readonly Shape[], successorsOf: (shape: Shape) => readonly Shape[]): Shape[] {
  const order: Shape[] = [];
  const seen = new Set<Shape>();
  const stack: { shape?: Shape; waiting: Shape[] }[] = [{ waiting: [...shapes] }];
  while (stack.length > 0) {
    const { shape, waiting } = stack[stack.length - 1];
    const next = waiting.pop();
    if (next === undefined) {
      stack.pop();
      if (shape) order.push(shape);
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ shape: next, waiting: [...successorsOf(next)] });
    }
  }
  return order;
}
