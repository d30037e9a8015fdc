// Finds the focus nodes whose verdict a commit can change.
//
// Run the check of a node on the graph before the commit and on the graph after it. If the verdicts differ, there is a
// first read whose answers differ, and the check came to it by statements that both graphs have. So it is enough to
// start at each changed statement and to walk the shapes' routes backwards in the new graph. The old one is not needed.

import { allFinished, append } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { Shape } from '../model.js';
import { type Hierarchy, nodesOfTypes, SUPERCLASSES } from '../validate/classes.js';
import type { DataGraph } from '../validate/data-graph.js';
import type { Nodes } from '../validate/pairs.js';
import { originsAlong } from '../validate/paths.js';
import type { Dependencies, Part } from './dependencies.js';
import { type Read, type Route, routeToValues } from './reads.js';

const BYTES_PER_NODE = 40;

/** Statements of the data with one predicate, which a commit either added or removed. An update is both. */
export interface PredicateChange extends Readonly<Record<'subject' | 'object' | 'id', Nodes>> {
  readonly predicate: Term;
  readonly isAdded: boolean;
}

export interface Affected {
  /** The parts that must be checked on all of their focus nodes. */
  readonly everywhere: ReadonlySet<Part>;
  /** Nodes that must be checked if they are focus nodes of the part. */
  readonly candidates: ReadonlyMap<Part, ReadonlySet<TermId>>;
  /** Nodes of which only these values must be checked, unless they are candidates too. */
  readonly newValues: ReadonlyMap<Part, ReadonlyMap<TermId, Nodes>>;
}

/** Nodes at which the check of a shape meets a change, and the route that leads there from its focus node. */
interface Trace {
  readonly shape: Shape;
  readonly route: Route;
  readonly nodes: Nodes;
  /** Those of the shape's parts that must check the focus nodes. */
  readonly parts: readonly Part[];
}

export class AffectedNodes implements Affected {
  readonly everywhere = new Set<Part>();
  readonly candidates = new Map<Part, Set<TermId>>();
  readonly newValues = new Map<Part, Map<TermId, TermId[]>>();
  /** The nodes whose conforming to a shape may have changed. */
  readonly #doubtful = new Map<Shape, Set<TermId>>();
  readonly #doubtfulEverywhere = new Set<Shape>();
  #traces: Trace[] = [];

  constructor(
    private readonly dependencies: Dependencies,
    private readonly data: DataGraph,
    private readonly hierarchy: Hierarchy,
  ) {}

  async find(changes: readonly PredicateChange[]): Promise<Affected> {
    const { budget } = this.data;
    const cutsHierarchy = changes.some(({ predicate, isAdded }) => predicate === RDFS.subClassOf && !isAdded);
    for (const change of changes) {
      if (budget.shouldPause()) await budget.pause();
      this.#noteReads(change);
      this.#noteTypes(change, cutsHierarchy);
      if (change.predicate === RDFS.subClassOf) await this.#noteSubclasses(change);
    }
    while (this.#traces.length > 0) {
      const traces = this.#traces;
      this.#traces = [];
      await allFinished(traces.map((trace) => this.#follow(trace)));
    }
    return this;
  }

  #noteReads(change: PredicateChange): void {
    const { reads, partsByPredicate } = this.dependencies;
    for (const predicate of [change.predicate, undefined]) {
      for (const { shape, slot, route } of reads.get(predicate) ?? []) {
        if (route) this.#trace(shape, route, change[slot], this.#noteValues(shape, slot, change));
        else this.#doubtEverywhere(shape);
      }
    }
    if (!change.isAdded) return;
    for (const { part, slot } of partsByPredicate.get(change.predicate) ?? [])
      this.#addNew(this.candidates, part, change[slot]);
  }

  /** Deals with the parts that need not check all values of a node, and gives the others. */
  #noteValues(shape: Shape, slot: Read['slot'], change: PredicateChange): Part[] {
    const parts = this.dependencies.partsByShape.get(shape) ?? [];
    if (!change.isAdded) return parts.filter(({ forNewValues }) => forNewValues !== shape);
    const values = slot === 'subject' ? change.object : change.subject;
    for (const part of parts.filter(({ forNewValues }) => forNewValues)) {
      const byNode = this.newValues.get(part) ?? new Map<TermId, TermId[]>();
      this.newValues.set(part, byNode);
      this.data.budget.reserve(values.length * BYTES_PER_NODE);
      for (const [row, node] of change[slot].entries()) append(byNode, node, values[row]);
    }
    return parts.filter(({ forNewValues }) => !forNewValues);
  }

  #noteTypes({ predicate, subject, object, id, isAdded }: PredicateChange, cutsHierarchy: boolean): void {
    const { terms } = this.data;
    const types = predicate === RDF.type ? object.map((type) => terms.termOf(type)) : [];
    for (const [type, subclasses] of this.hierarchy) {
      // A type that is removed may have been a subclass until this very commit.
      const counts = (own: Term): boolean => subclasses.has(own) || (cutsHierarchy && !isAdded);
      if (counts(predicate)) this.#noteInstances(type, id, isAdded);
      if (types.length > 0)
        this.#noteInstances(
          type,
          subject.filter((_, row) => counts(types[row])),
          isAdded,
        );
    }
  }

  /** The instances of a subclass have gained or lost superclasses: at most those that its superclass has now. */
  async #noteSubclasses({ subject, object, isAdded }: PredicateChange): Promise<void> {
    const { data, hierarchy } = this;
    const superclasses = object.map((type) => data.terms.termOf(type));
    // A removal may have cut the superclass off as well, so then any class may have lost instances.
    const classes = [...hierarchy].filter(
      ([, subclasses]) => !isAdded || superclasses.some((type) => subclasses.has(type)),
    );
    if (classes.length === 0) return;
    for await (const instances of nodesOfTypes(data, await originsAlong(data, SUPERCLASSES, subject))) {
      const nodes = Array.from(instances);
      data.scratch.reserve(nodes.length * BYTES_PER_NODE);
      for (const [type] of classes) this.#noteInstances(type, nodes, isAdded);
    }
  }

  #noteInstances(type: Term, nodes: Nodes, isAdded: boolean): void {
    if (nodes.length === 0) return;
    const { classUses, partsByClass } = this.dependencies;
    if (isAdded) for (const part of partsByClass.get(type) ?? []) this.#addNew(this.candidates, part, nodes);
    for (const { shape, isNegated } of classUses.get(type) ?? []) {
      if (!isAdded || isNegated) this.#trace(shape, routeToValues(shape), nodes);
    }
  }

  #trace(shape: Shape, route: Route, nodes: Nodes, parts = this.dependencies.partsByShape.get(shape) ?? []): void {
    if (nodes.length > 0) this.#traces.push({ shape, route, nodes, parts });
  }

  async #follow({ shape, route, nodes, parts }: Trace): Promise<void> {
    const { data, dependencies } = this;
    if (this.#doubtfulEverywhere.has(shape)) return;
    if (data.budget.shouldPause()) await data.budget.pause();
    const origins = route.length === 0 ? nodes : await originsAlong(data, { kind: 'sequence', paths: route }, nodes);
    const fresh = this.#addNew(this.#doubtful, shape, origins);
    for (const part of parts) this.#addNew(this.candidates, part, origins);
    for (const user of dependencies.users.get(shape) ?? []) this.#trace(user, routeToValues(user), fresh);
  }

  #doubtEverywhere(first: Shape): void {
    const { users, partsByShape } = this.dependencies;
    const shapes = new Set([first]);
    for (const shape of shapes) {
      if (this.#doubtfulEverywhere.has(shape)) continue;
      this.#doubtfulEverywhere.add(shape);
      for (const part of partsByShape.get(shape) ?? []) this.everywhere.add(part);
      for (const user of users.get(shape) ?? []) shapes.add(user);
    }
  }

  /** Adds the nodes to the key's set, and gives those that were not in it. */
  #addNew<Key>(sets: Map<Key, Set<TermId>>, key: Key, nodes: Nodes): Nodes {
    if (nodes.length === 0) return nodes;
    const set = sets.get(key) ?? new Set();
    sets.set(key, set);
    const fresh = nodes.filter((node) => set.size < set.add(node).size);
    this.data.budget.reserve(fresh.length * BYTES_PER_NODE);
    return fresh;
  }
}
