import { type Atom, datatypeOf, type Edge, Failure, type Solution, type Template, type Update } from './model.js';
import { solve } from './queries.js';
import { distinct } from './solutions.js';
import { instantiate, mint, type NewEdge } from './templates.js';

/** The store after an update. The WHERE clause is evaluated in full before anything is written. */
export function perform(update: Update, store: readonly Edge[]): Edge[] {
  const solutions = solve(update.where, store);
  if (update.kind === 'deleteIds') {
    const ids = solutions.flatMap((solution) => update.variables.flatMap((variable) => solution[variable] ?? []));
    if (ids.some((id) => !store.some((edge) => edge.id === id))) throw new Failure('BAD_INPUT');
    return withoutStatements(new Set(ids), update.cascade, store);
  }
  const newEdges = solutions.flatMap((solution) => newEdgesOf(update.template, solution));
  if (update.kind === 'insert') return withDatatypesFollowed(store, withNewEdges(newEdges, update.graph, store));
  const inScope = (edge: Edge): boolean => update.graph === undefined || edge.graph === update.graph;
  return store.filter((edge) => !(inScope(edge) && newEdges.some((newEdge) => isSameTriple(newEdge, edge))));
}

/** A generated template calls its fresh id `?new`. Where that statement is skipped, so are those about it. */
function newEdgesOf(template: Template, solution: Solution): NewEdge[] {
  const fresh = mint();
  const newEdges = instantiate(template, { ...solution, '?new': fresh });
  return newEdges.some((newEdge) => newEdge.id === fresh) ? newEdges : instantiate(template, solution);
}

function withoutStatements(ids: ReadonlySet<Atom>, cascade: boolean, store: readonly Edge[]): Edge[] {
  const rest = store.filter((edge) => !ids.has(edge.id));
  const isUnlinked = (edge: Edge): boolean =>
    isDatatypeStatement(edge) && linksOf(edge, store).length > 0 && linksOf(edge, rest).length === 0;
  const dependents = cascade
    ? rest.filter((edge) => ids.has(edge.subject) || ids.has(edge.object) || isUnlinked(edge))
    : [];
  return dependents.length > 0 ? withoutStatements(new Set(dependents.map((edge) => edge.id)), cascade, rest) : rest;
}

function isDatatypeStatement({ subject, predicate }: Edge): boolean {
  return predicate === 'rdf:type' && datatypeOf(subject) !== undefined;
}

function linksOf(type: Edge, store: readonly Edge[]): Edge[] {
  return store.filter((link) => link.subject === type.id && link.predicate === 'kgsql:of');
}

/** A datatype statement follows its rewritten statement. In the generated graphs, no two statements share one. */
function withDatatypesFollowed(before: readonly Edge[], after: readonly Edge[]): Edge[] {
  const edges = new Map(after.map((edge) => [edge.id, edge]));
  const obsolete = new Set<Atom>();
  for (const type of after.filter(isDatatypeStatement)) {
    const [link] = linksOf(type, after).filter(({ id }) => before.some((edge) => edge.id === id));
    const [old, owner] = [before, after].map((store) => store.find(({ id }) => id === link?.object));
    if (!owner || (old ? old.object !== type.subject : !datatypeOf(owner.object))) continue;
    const datatype = datatypeOf(owner.object);
    if (!datatype) {
      obsolete.add(link.id);
      continue;
    }
    const graphOf = (edge: Edge): Atom | null => (edge.graph === old?.graph ? owner.graph : edge.graph);
    const object = type.object === datatypeOf(type.subject) ? datatype : type.object;
    edges.set(type.id, { ...type, subject: owner.object, object, graph: graphOf(type) });
    edges.set(link.id, { ...link, graph: graphOf(link) });
  }
  return withoutStatements(obsolete, true, [...edges.values()]);
}

/** Statements with ids are written before plain triples. */
function withNewEdges(newEdges: readonly NewEdge[], graph: Atom | undefined, store: readonly Edge[]): Edge[] {
  const named = newEdges.filter((newEdge) => newEdge.id !== undefined);
  const values = distinct(named.map(({ id, subject, predicate, object }) => [id, subject, predicate, object]));
  if (values.length > new Set(named.map((newEdge) => newEdge.id)).size) throw new Failure('BAD_INPUT');

  const edges = new Map(store.map((edge) => [edge.id, edge]));
  const write = ({ subject, predicate, object, id = mint() }: NewEdge): void => {
    edges.set(id, { subject, predicate, object, id, graph: graph ?? edges.get(id)?.graph ?? null });
  };
  const predicateOf = (id: Atom): Atom | undefined =>
    (named.find((newEdge) => newEdge.id === id) ?? edges.get(id))?.predicate;
  const wanted = newEdges.filter((newEdge) => !(newEdge.isTyping && predicateOf(newEdge.subject) === newEdge.object));

  for (const newEdge of wanted) if (newEdge.id !== undefined) write(newEdge);
  for (const newEdge of wanted.filter(({ id }) => id === undefined)) {
    const isStated = [...edges.values()].some((edge) => isSameTriple(newEdge, edge) && edge.graph === (graph ?? null));
    if (!isStated) write(newEdge);
  }
  return [...edges.values()];
}

function isSameTriple(left: NewEdge, right: NewEdge): boolean {
  return left.subject === right.subject && left.predicate === right.predicate && left.object === right.object;
}
