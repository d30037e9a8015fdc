import { iri, isBlankNode, isResource, isTripleTerm, type Term, textOf } from '../core/terms/term.js';
import { partsOf, tripleTerm } from '../core/terms/triple-term.js';
import { checkedTerm } from './checked-terms.js';

const NAMESPACE = 'urn:kgsql:term:';

/** In RDF no literal or triple term is a subject, so an IRI stands in for one. An IRI that looks like a stand-in needs one too. */
export function asRdfSubject(term: Term): Term {
  return !isResource(term) || term.startsWith(NAMESPACE) ? standInFor(term) : term;
}

export function standInFor(term: Term): Term {
  return iri(NAMESPACE + encodeURIComponent(term));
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

/**
 * JSON-LD has no triple terms, so there an IRI stands in for one as an object too. The blank nodes inside it are the
 * document's, which `labelled` gives.
 */
export function restoredObject(object: Term, labelled: (label: string) => Term): Term {
  const inDocument = (term: Term): Term => {
    if (!isTripleTerm(term)) return isBlankNode(term) ? labelled(textOf(term)) : term;
    const [subject, predicate, inner] = partsOf(term);
    return tripleTerm(restored(inDocument(subject)), predicate, inDocument(inner));
  };
  const term = restored(object);
  return isTripleTerm(term) ? inDocument(term) : object;
}

/** A blank node label that every syntax can write. Different labels stay different. */
export function portableLabel(label: string): string {
  return /^(?!x-)\w[\w-]*$/.test(label) ? label : `x-${Buffer.from(label).toString('hex')}`;
}
