import { randomBytes } from 'node:crypto';
import { localNameOf, namespaceOf, type Term } from './term.js';

/** A random namespace, for the statement ids that one store generates ("mints"). A minted id is such a namespace followed by a serial number. */
export function newMintingNamespace(): string {
  return `urn:kgsql:${randomBytes(12).toString('hex')}:`;
}

/** Whether a store generated this id, as opposed to a user naming it. */
export function isMintedId(term: Term): boolean {
  return /^urn:kgsql:[0-9a-f]{24}:(0|[1-9][0-9]*)$/.test(term);
}

/** Whether two minted ids have one namespace, and the first the higher serial number. */
export function isMintedAfter(id: Term, other: Term): boolean {
  return namespaceOf(id) === namespaceOf(other) && Number(localNameOf(id)) > Number(localNameOf(other));
}
