import { serialize } from '../../../core/terms/serialize.js';
import { isIri, isLiteral, type Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermTable } from '../../../core/terms/term-id.js';
import type { Probe } from '../../../storage/source.js';
import { isInScope } from '../../../storage/source.js';
import { valueAt } from '../probes/probe.js';
import { QUAD_SLOTS, type QuadSlot } from './quads.js';

const TRIPLE = '?subject ?predicate ?object';

export const NAMED_GRAPHS_QUERY = `SELECT DISTINCT ?graph WHERE { GRAPH ?graph { ${TRIPLE} } }`;

/** An object that is neither an IRI nor a literal is a blank node or a triple term. SPARQL 1.1 can say that too. */
export const UNNAMEABLE_QUERY = `SELECT ${TRIPLE} ?graph WHERE { { ${TRIPLE} } UNION { GRAPH ?graph { ${TRIPLE} } } FILTER(isBlank(?subject) || (!isIRI(?object) && !isLiteral(?object)) || isBlank(?graph)) }`;

/**
 * The query for some rows of a probe, unless none of them could match. Its variables are the slots that are not
 * given, and `?row`.
 */
export function queryFor(probe: Probe, rows: readonly number[], terms: TermTable): string | undefined {
  const { given, graphs } = probe;
  const isPossible = (slot: QuadSlot, row: number): boolean => {
    const value = given[slot];
    if (value === undefined) return true;
    const id = valueAt(value, row);
    return id !== DEFAULT_GRAPH && isAllowedIn(slot, terms.termOf(id));
  };
  const inGraphs = (isNamed: boolean): number[] =>
    rows.filter((row) => {
      if (!isPossible('subject', row) || !isPossible('predicate', row) || !isPossible('object', row)) return false;
      if (given.graph === undefined) return true;
      const graph = valueAt(given.graph, row);
      return isInScope(graph, graphs) && (isNamed ? isPossible('graph', row) : graph === DEFAULT_GRAPH);
    });

  const place = (slot: QuadSlot): string => {
    const value = given[slot];
    return typeof value === 'number' ? serialize(terms.termOf(value)) : `?${slot}`;
  };
  const branch = (isNamed: boolean, restriction = ''): string[] => {
    const chosen = inGraphs(isNamed);
    if (chosen.length === 0) return [];
    const slots = QUAD_SLOTS.filter((slot) => typeof given[slot] === 'object' && (isNamed || slot !== 'graph'));
    const cells = (row: number): string[] => slots.map((slot) => serialize(terms.termOf((given[slot] as Column)[row])));
    const table = chosen.map((row) => `(${[row, ...cells(row)].join(' ')})`).join(' ');
    const triple = `${place('subject')} ${place('predicate')} ${place('object')}`;
    const pattern = isNamed ? `GRAPH ${place('graph')} { ${triple} }` : triple;
    return [`{ VALUES (${['?row', ...slots.map(place)].join(' ')}) { ${table} } ${restriction}${pattern} }`];
  };

  const branches = isInScope(DEFAULT_GRAPH, graphs) ? branch(false) : [];
  if (graphs.kind !== 'listed' || given.graph !== undefined) {
    branches.push(...branch(true));
  } else {
    const names = graphs.graphs
      .filter((graph) => graph !== DEFAULT_GRAPH)
      .map((graph) => terms.termOf(graph))
      .filter(isIri);
    if (names.length > 0) branches.push(...branch(true, `VALUES ?graph { ${names.map(serialize).join(' ')} } `));
  }
  if (branches.length === 0) return undefined;
  const open = QUAD_SLOTS.filter((slot) => given[slot] === undefined).map(place);
  return `SELECT ${['?row', ...open].join(' ')} WHERE { ${branches.join(' UNION ')} }`;
}

/** RDF has literals only as objects, and a query can name no other term but an IRI. */
function isAllowedIn(slot: QuadSlot, term: Term): boolean {
  return isIri(term) || (slot === 'object' && isLiteral(term));
}
