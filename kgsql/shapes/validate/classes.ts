// A node is an instance of a class by `rdf:type`, or by being a statement with that predicate. Either way it is an
// instance of the class's superclasses too.

import { unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { Path, Shapes } from '../model.js';
import type { DataGraph } from './data-graph.js';
import type { Nodes, Pairs } from './pairs.js';
import { valuesAlong } from './paths.js';

/** For each class that the shapes name, the class itself and all of its subclasses in the data. */
export type Hierarchy = ReadonlyMap<Term, ReadonlySet<Term>>;

export const SUPERCLASSES: Path = { kind: 'zeroOrMore', path: { kind: 'predicate', predicate: RDFS.subClassOf } };

export async function readHierarchy(data: DataGraph, shapes: Shapes): Promise<Hierarchy> {
  const { terms } = data;
  const classes = unique(
    shapes.all
      .flatMap(({ targets, constraints }) => [...targets, ...constraints])
      .flatMap((each) => (each.kind === 'class' ? each.class : [])),
  );
  const ids = classes.map((type) => terms.idOf(type));
  const { rows, values } = await valuesAlong(data, SUPERCLASSES, ids, true);
  const subclasses = classes.map(() => new Set<Term>());
  await data.budget.inChunks(rows.length, (start, end) => {
    for (let index = start; index < end; index++) subclasses[rows[index]].add(terms.termOf(values[index]));
  });
  return new Map(classes.map((type, row) => [type, subclasses[row]]));
}

/** Those of the nodes that have none of the types. */
export async function lackingTypes(data: DataGraph, nodes: Nodes, types: ReadonlySet<Term>): Promise<Set<TermId>> {
  const lacking = new Set(nodes);
  const verdicts = new Map<TermId, boolean>();
  const strike = async (lookUp: (open: Nodes) => Promise<Pairs>): Promise<void> => {
    const open = [...lacking];
    const { rows, values } = await lookUp(open);
    for (let index = 0; index < rows.length; index++) {
      const type = values[index];
      if (!verdicts.has(type)) verdicts.set(type, types.has(data.terms.termOf(type)));
      if (verdicts.get(type)) lacking.delete(open[rows[index]]);
    }
  };
  await strike((open) => data.values(open, RDF.type));
  if (lacking.size > 0) await strike((open) => data.predicates(open));
  return lacking;
}

/** The nodes that have one of the types, with repeats. */
export async function* nodesOfTypes(data: DataGraph, types: Nodes): AsyncIterable<Column> {
  yield* data.scan({ predicate: data.terms.idOf(RDF.type), object: types }, 'subject');
  yield* data.scan({ predicate: types }, 'id');
}
