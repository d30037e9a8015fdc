import type { Exceptions } from '../../support/w3c/exceptions.js';

const TRIPLE_TERM = 'a triple term is held only as the object of rdf:reifies, and not inside another';

export const EXCEPTIONS: Exceptions = {
  'rdf/rdf12/rdf-trig/syntax#trig12-3': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/eval#turtle12-tt-03': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/eval#turtle12-tt-04': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/syntax#turtle12-3': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/syntax#turtle12-7': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/syntax#turtle12-8': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/syntax#nt-ttl12-3': TRIPLE_TERM,
  'rdf/rdf12/rdf-turtle/syntax#nt-ttl12-nested-1': TRIPLE_TERM,
};
