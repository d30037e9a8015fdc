import { iri, isLiteral, type Term } from '../core/terms/term.js';
import { checkedTerm } from './checked-terms.js';

const NAMESPACE = 'urn:kgsql:term:';

/** RDF has no literal subjects, so an IRI stands in for one. An IRI that looks like a stand-in needs one too. */
export function asRdfSubject(term: Term): Term {
  return isLiteral(term) || term.startsWith(NAMESPACE) ? iri(NAMESPACE + encodeURIComponent(term)) : term;
}

/** The inverse of `asRdfSubject`. An IRI that it would not have made is left as it is. */
export function restored(subject: Term): Term {
  if (!subject.startsWith(NAMESPACE)) return subject;
  try {
    const term = checkedTerm(decodeURIComponent(subject.slice(NAMESPACE.length)));
    return asRdfSubject(term) === subject ? term : subject;
  } catch {
    return subject;
  }
}

/** A blank node label that every syntax can write. Different labels stay different. */
export function portableLabel(label: string): string {
  return /^(?!x-)\w[\w-]*$/.test(label) ? label : `x-${Buffer.from(label).toString('hex')}`;
}
