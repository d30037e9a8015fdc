import { badInput } from '../storage/errors.js';
import { iri, type Term } from '../storage/term.js';
import { checkedTerm, excerpt } from './checked-terms.js';

const NAMESPACE = 'urn:kgsql:term:';

/** The IRI that an RDF file has in a place where RDF does not allow the term, such as a literal subject. */
export function standInFor(term: Term): Term {
  return iri(NAMESPACE + encodeURIComponent(term));
}

export function isStandIn(term: Term): boolean {
  return term.startsWith(NAMESPACE);
}

export function termBehind(standIn: Term): Term {
  try {
    return checkedTerm(decodeURIComponent(standIn.slice(NAMESPACE.length)));
  } catch {
    throw badInput(`${excerpt(standIn)} is in the namespace ${NAMESPACE}, but spells no term.`);
  }
}

/** A blank node label that every syntax can spell. Different labels stay different. */
export function portableLabel(label: string): string {
  return /^(?!x-)\w[\w-]*$/.test(label) ? label : `x-${Buffer.from(label).toString('hex')}`;
}
