import type { Reader } from '../kgsql/api.js';
import { isMintedId } from '../storage/minted-id.js';
import { iri, isBlankNode, isLiteral, localNameOf, type Term, textOf } from '../storage/term.js';
import { RDFS } from '../storage/vocabulary.js';
import type { Optional } from './batch.js';
import { type GraphNode, isStatement, termOf } from './graph-node.js';
import { inPreferredLanguage } from './languages.js';
import { linkedTerms } from './lookups.js';
import type { Scope } from './scope.js';
import { sortedTerms } from './term-order.js';

/** Between labels in the same language, the earlier predicate wins. */
const LABEL_PREDICATES = [
  RDFS.label,
  iri('http://www.w3.org/2004/02/skos/core#prefLabel'),
  iri('http://schema.org/name'),
  iri('https://schema.org/name'),
  iri('http://xmlns.com/foaf/0.1/name'),
  iri('http://purl.org/dc/terms/title'),
];

const predicatesInUse = new WeakMap<Reader, Promise<Term[]>>();

/** Most graphs use one of them, which saves looking for the others at each node. */
export function labelPredicates(reader: Reader): Promise<Term[]> {
  const { snapshot } = reader;
  const predicates =
    predicatesInUse.get(reader) ??
    snapshot
      .rolesOf(LABEL_PREDICATES.map((predicate) => snapshot.terms.idOf(predicate)))
      .then((roles) => LABEL_PREDICATES.filter((_, index) => roles[index].predicate));
  predicatesInUse.set(reader, predicates);
  return predicates;
}

export async function labelsOf(
  nodes: readonly GraphNode[],
  { language }: Optional<{ language: string[] }>,
  scope: Scope,
): Promise<string[]> {
  const reader = await scope.reader();
  const named = nodes.map(termOf).filter((term) => !isLiteral(term));
  const candidates = new Map<Term, readonly Term[]>();
  for (const predicate of await labelPredicates(reader)) {
    for (const [term, labels] of await linkedTerms(reader, named, [predicate])) {
      candidates.set(term, [...(candidates.get(term) ?? []), ...sortedTerms(labels.filter(isLiteral))]);
    }
  }
  const labels = new Map([...candidates].map(([term, texts]) => [term, inPreferredLanguage(texts, language)]));
  return nodes.map((node) => {
    const label = labels.get(termOf(node));
    return label === undefined ? plainName(node) : textOf(label);
  });
}

function plainName(node: GraphNode): string {
  if (isStatement(node)) return `${plainName(node.subject)} ${plainName(node.predicate)} ${plainName(node.object)}`;
  if (isLiteral(node)) return textOf(node);
  // The end of a minted id is a bare serial number, which would read as a value.
  return isBlankNode(node) || isMintedId(node) ? node : localNameOf(node) || node;
}
