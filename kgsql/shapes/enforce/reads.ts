import type { Term } from '../../../core/terms/term.js';
import type { Algebra, Operand, Pattern } from '../../algebra/algebra.js';
import { existsPatternsOf, expressionsOf, inputsOf } from '../../algebra/traverse.js';
import { variablesOf } from '../../plan/analysis/variables.js';
import type { Constraint, Path, Shape } from '../model.js';

/** The steps from a focus node to another node. */
export type Route = readonly Path[];

/** Statements that the check of a shape looks at. A change to any other statement cannot change its verdict. */
export interface Read {
  /** Left out, any predicate. */
  readonly predicate: Term | undefined;
  /** Where the statement has the node that the check came to. */
  readonly slot: 'subject' | 'object';
  /** How the check came to that node. Left out, the check of any focus node may read the statement. */
  readonly route: Route | undefined;
}

type Routes = ReadonlyMap<string, Route>;

const ANYTHING: Read = { predicate: undefined, slot: 'subject', route: undefined };

export function routeToValues(shape: Shape): Route {
  return shape.kind === 'property' ? [shape.path] : [];
}

/** What a shape reads itself, apart from the types that `sh:class` reads, and from what nested shapes read. */
export function readsOf(shape: Shape): Read[] {
  const ofPath = shape.kind === 'property' ? readsOfPath(shape.path, [], false) : [];
  return [...ofPath, ...shape.constraints.flatMap((constraint) => readsOfConstraint(constraint, routeToValues(shape)))];
}

function readsOfPath(path: Path, route: Route, isInverse: boolean): Read[] {
  const directed = (step: Path): Path => (isInverse ? { kind: 'inverse', path: step } : step);
  switch (path.kind) {
    case 'predicate':
      return [{ predicate: path.predicate, slot: isInverse ? 'object' : 'subject', route }];
    case 'inverse':
      return readsOfPath(path.path, route, !isInverse);
    case 'alternative':
      return path.paths.flatMap((branch) => readsOfPath(branch, route, isInverse));
    case 'sequence': {
      const steps = isInverse ? path.paths.toReversed() : path.paths;
      return steps.flatMap((step, index) =>
        readsOfPath(step, [...route, ...steps.slice(0, index).map(directed)], isInverse),
      );
    }
    case 'zeroOrOne':
      return readsOfPath(path.path, route, isInverse);
    case 'zeroOrMore':
    case 'oneOrMore':
      return readsOfPath(path.path, [...route, directed({ kind: 'zeroOrMore', path: path.path })], isInverse);
  }
}

function readsOfConstraint(constraint: Constraint, toValues: Route): Read[] {
  if ('predicate' in constraint) return [{ predicate: constraint.predicate, slot: 'subject', route: [] }];
  if (constraint.kind === 'closed') return [{ predicate: undefined, slot: 'subject', route: toValues }];
  if (constraint.kind !== 'sparql') return [];
  const preBound = new Map<string, Route>([['this', []]]);
  if (constraint.form === 'ask') preBound.set('value', toValues);
  const finder = new QueryReads(preBound);
  finder.visit(constraint.where, preBound);
  return finder.reads;
}

/**
 * Finds what a query reads. A pattern that other patterns link to `$this` is read only near the focus node. Wherever
 * that is in doubt the read has no route, which is safe: a change to its predicate then checks every focus node.
 */
class QueryReads {
  readonly reads: Read[] = [];

  constructor(private readonly preBound: Routes) {}

  /** Only those rows of the node matter whose variables lie on the `known` routes. Gives the routes known after it. */
  visit(node: Algebra, known: Routes): Routes {
    const after = this.#visitInputs(node, known);
    // A route from elsewhere in the query says nothing of a variable that is unbound here.
    const visible = node.kind === 'filter' || node.kind === 'extend' ? this.#within(node.input, after) : this.preBound;
    for (const pattern of expressionsOf(node).flatMap(existsPatternsOf)) this.visit(pattern, visible);
    return after;
  }

  #visitInputs(node: Algebra, known: Routes): Routes {
    switch (node.kind) {
      case 'pattern':
        return this.#visitPattern(node, known);
      case 'join':
        return this.#visitJoin(node.inputs, known);
      case 'filter':
      case 'extend':
        return this.visit(node.input, known);
      case 'leftJoin': {
        const after = this.visit(node.left, known);
        this.visit(node.right, this.#within(node.left, after));
        return after;
      }
      case 'union':
        for (const branch of node.inputs) this.visit(branch, known);
        return known;
      case 'repeat':
        // A walk of no steps matches any node that is in some statement.
        if (node.min === 0 && node.onlyGraphNodes) this.reads.push(ANYTHING);
        this.visit(node.step, new Map());
        return known;
      case 'hasType':
      case 'graph':
        this.reads.push(ANYTHING);
        return known;
      default:
        for (const input of inputsOf(node)) this.visit(input, this.preBound);
        return known;
    }
  }

  /** Takes first the patterns that have a route, as each may give the next one its own. */
  #visitJoin(inputs: readonly Algebra[], known: Routes): Routes {
    let routes = known;
    const hasRoute = (input: Algebra): boolean =>
      input.kind === 'pattern' && (routeOf(input.subject, routes) ?? routeOf(input.object, routes)) !== undefined;
    for (const waiting = [...inputs]; waiting.length > 0; ) {
      const [next] = waiting.splice(Math.max(0, waiting.findIndex(hasRoute)), 1);
      routes = this.visit(next, routes);
    }
    return routes;
  }

  #visitPattern(pattern: Pattern, known: Routes): Routes {
    if (pattern.reading === 'reifiers' || pattern.reading === 'withReifies') {
      this.reads.push(ANYTHING);
      return known;
    }
    const predicate = pattern.predicate.kind === 'constant' ? pattern.predicate.term : undefined;
    const [slot, otherSlot] = routeOf(pattern.subject, known)
      ? (['subject', 'object'] as const)
      : (['object', 'subject'] as const);
    const [route, other] = [routeOf(pattern[slot], known), pattern[otherSlot]];
    this.reads.push({ predicate, slot, route });
    if (!route || !predicate || other.kind !== 'variable' || known.has(other.name)) return known;
    const step: Path = { kind: 'predicate', predicate };
    return new Map(known).set(other.name, [...route, slot === 'subject' ? step : { kind: 'inverse', path: step }]);
  }

  #within(node: Algebra, routes: Routes): Routes {
    const { certain } = variablesOf(node);
    return new Map([...routes].filter(([name]) => certain.has(name) || this.preBound.has(name)));
  }
}

function routeOf(operand: Operand, routes: Routes): Route | undefined {
  return operand.kind === 'variable' ? routes.get(operand.name) : undefined;
}
