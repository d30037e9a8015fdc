import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import type { GraphScope, Source } from '../../../storage/source.js';
import { mapSlots } from '../probes/probe.js';

/** Another store's source, translated to our term ids. Minted ids and blank nodes are unique across stores, so need no renaming. */
export function translated(source: Source, terms: TermTable): Source {
  const outward = translation(terms, source.terms);
  const inward = translation(source.terms, terms);
  return {
    terms,
    async *match(probe) {
      const given = mapSlots(probe.given, (value) => (typeof value === 'number' ? outward(value) : value.map(outward)));
      const graphs: GraphScope =
        probe.graphs.kind === 'listed' ? { kind: 'listed', graphs: probe.graphs.graphs.map(outward) } : probe.graphs;
      for await (const matches of source.match({ ...probe, given, graphs })) {
        yield { ...matches, columns: mapSlots(matches.columns, (column) => column.map(inward)) };
      }
    },
    estimate: (patterns) => source.estimate(patterns.map((pattern) => mapSlots(pattern, outward))),
    rolesOf: (ids) => source.rolesOf(ids.map(outward)),
    namedGraphs: async () => (await source.namedGraphs()).map(inward),
  };
}

function translation(from: TermTable, to: TermTable): (id: TermId) => TermId {
  return (id) => (id === DEFAULT_GRAPH ? id : to.idOf(from.termOf(id)));
}
