import { append, unique } from '../../core/runtime/collections.js';
import { datatypeOf, isLiteral, type Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { type PlainValue, plainValue } from '../../formats/results/json-terms.js';
import { distinct, join, oneOf, variable } from '../../kgsql/algebra/build.js';
import type { Entailment, Reader } from '../../kgsql/api.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { type GraphNode, isStatement, termOf } from './graph-node.js';
import { inPreferredLanguage } from './languages.js';
import { linkedTerms } from './lookups.js';
import { sortedTerms } from './term-order.js';

export async function relatedOf(
  nodes: readonly GraphNode[],
  { predicate, inverse }: { predicate: string } & Optional<{ inverse: boolean }>,
  scope: Scope,
): Promise<(readonly Term[])[]> {
  const predicates = [(await scope.ids()).term(predicate, 'predicate')];
  const terms = nodes.map(termOf);
  const linked = await linkedTerms(await scope.reader(), terms, predicates, inverse ? 'object' : 'subject');
  const sorted = new Map([...linked].map(([term, values]) => [term, sortedTerms(values)]));
  return terms.map((term) => sorted.get(term) ?? []);
}

export async function valuesOf(
  nodes: readonly GraphNode[],
  args: { predicate: string },
  scope: Scope,
): Promise<PlainValue[][]> {
  const related = await relatedOf(nodes, args, scope);
  // Repeated nodes share one list, so a response that exceeds the cost limit is refused before it takes much memory.
  const plain = new Map(unique(related).map((values) => [values, values.map(plainValue)]));
  return related.map((values) => plain.get(values) ?? []);
}

export async function singleValueOf(
  nodes: readonly GraphNode[],
  { predicate, language }: Optional<{ predicate: string; language: string[] }>,
  scope: Scope,
): Promise<PlainValue[]> {
  if (predicate == null) return nodes.map((node) => plainValue(termOf(node)));
  const related = await relatedOf(nodes, { predicate }, scope);
  return related.map((values) => plainValue(language ? inPreferredLanguage(values, language) : values[0]));
}

export async function typesOf(
  nodes: readonly GraphNode[],
  { entailment }: Optional<{ entailment: Entailment }>,
  scope: Scope,
): Promise<Term[][]> {
  const reader = await scope.reader();
  const terms = nodes.map(termOf);
  const types = await (entailment === 'rdfs' ? entailedTypes(reader, terms) : linkedTerms(reader, terms, [RDF.type]));
  return nodes.map((node, index) => unique([...implicitTypes(node), ...sortedTerms(types.get(terms[index]) ?? [])]));
}

function implicitTypes(node: GraphNode): Term[] {
  if (isStatement(node)) return [node.predicate];
  return isLiteral(node) ? [datatypeOf(node)] : [];
}

async function entailedTypes(reader: Reader, terms: readonly Term[]): Promise<Map<Term, Term[]>> {
  const typed = join([
    oneOf('node', unique(terms)),
    { kind: 'hasType', node: variable('node'), type: variable('type') },
  ]);
  const rows = await reader.select(distinct(typed, ['node', 'type']), ['node', 'type'], {
    entailment: 'rdfs',
    localOnly: true,
  });
  const types = new Map<Term, Term[]>();
  for (const [node, type] of rows as Term[][]) append(types, node, type);
  return types;
}
