import {
  type Atom,
  datatypeOf,
  type Edge,
  isVariable,
  type List,
  type Noun,
  type Solution,
  type Triple,
  type TypedNoun,
} from './model.js';
import { distinct, join, unify } from './solutions.js';
import { isClosure, walksOver } from './walks.js';

let hiddenVariables = 0;

/** A variable that the query does not have. */
function hiddenVariable(): Atom {
  return `?_${hiddenVariables++}`;
}

function withoutHidden(solution: Solution): Solution {
  return Object.fromEntries(Object.entries(solution).filter(([name]) => !name.startsWith('?_')));
}

/** Rules 1, 14 and 15 of appendix A.3: a triple is the join of its statement with its bracketed nouns. */
export function matchTriple(triple: Triple, edges: readonly Edge[]): Solution[] {
  const id = triple.id ?? (triple.multiplicity ? undefined : hiddenVariable());
  const subject = matchNoun(triple.subject, edges);
  const object = matchNoun(triple.object, edges, id);
  const statements = matchStatements({ ...triple, id }, subject.atom, object.atom, edges);
  return join(statements, subject.solutions, object.solutions).map(withoutHidden);
}

function matchStatements(
  { id, predicates, multiplicity }: Triple,
  subject: Atom,
  object: Atom,
  edges: readonly Edge[],
): Solution[] {
  const [verb] = predicates;
  const variable = isVariable(verb) ? verb : undefined;
  // A variable has one value along a walk, whereas each step may take any member of a union.
  const choices = variable ? distinct(edges.map((edge) => [edge.predicate])) : [predicates];
  const solutions = choices
    .map((allowed) => edges.filter((edge) => allowed.includes(edge.predicate)))
    .flatMap((steps) => walksOver(steps, multiplicity ?? { follows: 'objects', min: 1, max: 1 }))
    .flatMap(({ first, last, named }) =>
      unify([subject, first.subject], [variable, first.predicate], [object, last.object], [id, named.id]),
    );
  return multiplicity && isClosure(multiplicity) ? distinct(solutions) : solutions;
}

interface NounMatch {
  /** What the noun stands for in its triple. */
  readonly atom: Atom;
  readonly solutions: readonly Solution[];
}

/** `objectOf` is the id of the statement whose object the noun is. */
function matchNoun(noun: Noun, edges: readonly Edge[], objectOf?: Atom): NounMatch {
  if (typeof noun === 'string') return { atom: noun, solutions: [{}] };
  if (noun.kind === 'list') return matchList(noun, noun.property!, edges);
  return { atom: noun.instance, solutions: matchTypedNoun(noun, edges, objectOf) };
}

/** Rules 2 and 3, with the types that need no statement. */
export function matchTypedNoun(
  { instance, id, classes }: TypedNoun,
  edges: readonly Edge[],
  objectOf?: Atom,
): Solution[] {
  const stored = edges.filter((edge) => edge.predicate === 'rdf:type');
  return classes.flatMap((type) => {
    if (id === undefined) {
      return typings(instance, edges).flatMap(([node, itsType]) => unify([instance, node], [type, itsType]));
    }
    return stored.flatMap((edge) => {
      const solutions = unify([instance, edge.subject], [type, edge.object], [id, edge.id]);
      if (objectOf === undefined || !datatypeOf(edge.subject)) return solutions;
      const links = edges.filter((link) => link.predicate === 'kgsql:of' && link.subject === edge.id);
      return join(
        solutions,
        links.flatMap((link) => unify([objectOf, link.object])),
      );
    });
  });
}

/** Each stored type as often as it is stated, and once each type that a predicate or a datatype implies. */
function typings(instance: Atom, edges: readonly Edge[]): Atom[][] {
  const nodes = isVariable(instance) ? edges.flatMap((edge) => [edge.subject, edge.object]) : [instance];
  const implied = distinct([
    ...edges.map((edge) => [edge.id, edge.predicate]),
    ...nodes.filter(datatypeOf).map((node) => [node, datatypeOf(node)!]),
  ]);
  const stored = edges.filter((edge) => edge.predicate === 'rdf:type').map((edge) => [edge.subject, edge.object]);
  return [...implied, ...stored.filter((pair) => !implied.some((other) => String(other) === String(pair)))];
}

/** A circle of exactly as many different statements as there are items, which stands for its last statement. */
function matchList({ items, property: own }: List, inherited: Atom, edges: readonly Edge[]): NounMatch {
  if (items.length === 0) return { atom: 'kgsql:empty', solutions: [{}] };
  const property = own ?? inherited;
  const links = edges.filter((edge) => edge.predicate === property);
  const ids = items.map(hiddenVariable);
  const bags = items.flatMap((item, index) => {
    const { atom, solutions } = typeof item === 'string' ? matchNoun(item, edges) : matchList(item, property, edges);
    const previous = ids.at(index - 1);
    return [
      links.flatMap((edge) => unify([previous, edge.subject], [ids[index], edge.id], [atom, edge.object])),
      solutions,
    ];
  });
  const solutions = join(...bags).filter((solution) => new Set(ids.map((id) => solution[id])).size === ids.length);
  return { atom: ids.at(-1)!, solutions };
}
