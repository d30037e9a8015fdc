import { unique } from '../../core/runtime/collections.js';
import { isMintedId } from '../../core/terms/minted-id.js';
import type { Statement } from '../../core/terms/statement.js';
import { iri, isBlankNode, isLiteral, isTripleTerm, localNameOf, type Term, textOf } from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';
import { DEFAULT_NAMESPACE, RDFS } from '../../core/terms/vocabulary.js';
import type { Reader } from '../../kgsql/api.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { type GraphNode, isStatement, termOf } from './graph-node.js';
import { inPreferredLanguage } from './languages.js';
import { linkedTerms, statementsById } from './lookups.js';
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
/** Local names in the namespace of `:`, which is where an import puts the columns of a table. */
const OWN_LABEL_NAMES = ['name', 'Name', 'title', 'Title'];

const predicatesInUse = new WeakMap<Reader, Promise<Term[]>>();

/** The label predicates that the graph uses. Most use only one, which saves looking for the others at each node. */
export function labelPredicates(reader: Reader): Promise<Term[]> {
  const predicates = predicatesInUse.get(reader) ?? findLabelPredicates(reader);
  predicatesInUse.set(reader, predicates);
  return predicates;
}

async function findLabelPredicates(reader: Reader): Promise<Term[]> {
  const { snapshot } = reader;
  const namespace = (await reader.prefixes()).get('') ?? DEFAULT_NAMESPACE;
  const candidates = unique([...LABEL_PREDICATES, ...OWN_LABEL_NAMES.map((name) => iri(namespace + name))]);
  const roles = await snapshot.rolesOf(candidates.map((predicate) => snapshot.terms.idOf(predicate)));
  return candidates.filter((_, index) => roles[index].predicate);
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
  const ends = nodes.filter(isStatement).flatMap(({ subject, object }) => [subject, object]);
  const annotated = await statementsById(reader, ends.filter(isMintedId));
  return nodes.map((node) => {
    const label = labels.get(termOf(node));
    if (label !== undefined) return textOf(label);
    return isStatement(node) ? sentenceOf(node, annotated) : plainName(node);
  });
}

/** A minted id says nothing to a reader, so the statement that it names is shown in its place, one level deep. */
function sentenceOf({ subject, predicate, object }: Statement, known?: ReadonlyMap<Term, Statement>): string {
  const nameOf = (part: Term): string => {
    const statement = known?.get(part);
    if (statement) return `(${sentenceOf(statement)})`;
    return !known && isMintedId(part) ? '(…)' : plainName(part);
  };
  return [subject, predicate, object].map(nameOf).join(' ');
}

function plainName(node: Term): string {
  if (isLiteral(node)) return textOf(node);
  if (isTripleTerm(node)) return `(${partsOf(node).map(plainName).join(' ')})`;
  // The end of a minted id is a bare serial number, which would read as a value.
  return isBlankNode(node) || isMintedId(node) ? node : localNameOf(node) || node;
}
