import { append, unique } from '../../../core/runtime/collections.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Statement } from '../../../core/terms/statement.js';
import { languageOf, type Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { distinct, join, oneOf } from '../../../kgsql/algebra/build.js';
import type { Reader } from '../../../kgsql/api.js';
import { History } from '../../../kgsql/history/history.js';
import { describeTerm } from '../../../kgsql/plan/describe.js';
import { ITEM, OWNER } from '../../listings/selection.js';
import { type GraphNode, isStatement, termOf } from '../../nodes/graph-node.js';
import { inPreferredLanguage } from '../../nodes/languages.js';
import { linkedTerms } from '../../nodes/lookups.js';
import { deletedStatement, identify } from '../../nodes/nodes.js';
import { sortedTerms } from '../../nodes/term-order.js';
import type { Optional } from '../../request/batch.js';
import type { Scope } from '../../request/scope.js';
import { type ClassType, type EntityType, type Field, isLink, stepOf, type ValueType } from '../model/model.js';
import { outputOf } from '../model/scalars.js';
import { Patterns } from './patterns.js';

export async function findInstance(type: EntityType, id: string, scope: Scope): Promise<Term | null> {
  const term = (await scope.ids()).term(id, 'id');
  return (await isInstance(term, type, await scope.reader())) ? term : null;
}

export async function isInstance(term: Term, type: EntityType, reader: Reader): Promise<boolean> {
  if (type.kind === 'class') {
    const stated = (await linkedTerms(reader, [term], [RDF.type])).get(term);
    if (stated) return stated.some((each) => type.classes.includes(each));
  }
  const where = join([oneOf(ITEM.name, [term]), new Patterns().instance(type, ITEM)]);
  return (await reader.select(where, [ITEM.name], { localOnly: true })).length > 0;
}

/** A field with one value, or with a list of literals. */
export async function fieldValuesOf(
  { path, type, isMany }: Field,
  nodes: readonly GraphNode[],
  { language }: Optional<{ language: string[] }>,
  scope: Scope,
): Promise<unknown[]> {
  if (path.kind === 'subject' || path.kind === 'object') {
    return (await statementsOf(nodes, {}, scope)).map((statement) => shown(statement[path.kind], type));
  }
  const parents = nodes.map(termOf);
  const results = new Map<Term, unknown>();
  for (const [parent, terms] of await valuesAlong(path, parents, scope)) {
    const values = sortedTerms(terms);
    const one = (): Term => (type.name === 'Text' ? (inPreferredLanguage(values, language) as Term) : values[0]);
    results.set(parent, isMany ? values.map((value) => shown(value, type)) : shown(one(), type));
  }
  return parents.map((parent) => results.get(parent) ?? (isMany ? [] : null));
}

/** The values of each node that has any, with repeats and in no order. */
export async function valuesAlong(
  path: Field['path'],
  nodes: readonly Term[],
  scope: Scope,
): Promise<Map<Term, Term[]>> {
  const [reader, step] = [await scope.reader(), stepOf(path)];
  if (step) return linkedTerms(reader, nodes, [step.predicate], step.isInverse ? 'object' : 'subject');
  const names = [OWNER.name, ITEM.name];
  const where = join([oneOf(OWNER.name, unique(nodes)), new Patterns().along(path, OWNER, ITEM)]);
  const values = new Map<Term, Term[]>();
  const rows = await reader.select(distinct(where, names), names, { localOnly: true });
  for (const [node, value] of rows as Term[][]) append(values, node, value);
  return values;
}

export async function statementsOf(facts: readonly GraphNode[], _args: object, scope: Scope): Promise<Statement[]> {
  return (await identify(facts, scope)).map((fact) => (isStatement(fact) ? fact : deletedStatement(fact)));
}

export async function languagesOf(facts: readonly GraphNode[], args: object, scope: Scope): Promise<(string | null)[]> {
  return (await statementsOf(facts, args, scope)).map(({ object }) => languageOf(object) || null);
}

export async function versionsOf(nodes: readonly GraphNode[], _args: object, scope: Scope): Promise<number[]> {
  return currentVersions(nodes.map(termOf), await scope.reader());
}

/** A version tells nothing of what the past said, so it goes around the check of `Reader.history`. */
export async function currentVersions(nodes: readonly Term[], { snapshot, budget }: Reader): Promise<number[]> {
  const different = unique(nodes);
  const versions = await (await History.open(snapshot, budget)).lastCommitsAbout(different);
  const byNode = new Map(different.map((node, index) => [node, versions[index]]));
  return nodes.map((node) => byNode.get(node) as number);
}

/** For each instance of an interface, the most specific object type that it has. */
export async function objectTypesOf(type: ClassType, nodes: readonly GraphNode[], scope: Scope): Promise<string[]> {
  const terms = nodes.map(termOf);
  const classes = await linkedTerms(await scope.reader(), terms, [RDF.type]);
  const ranks = new Map<Term, number>();
  for (const [rank, subtype] of type.subtypes.entries()) {
    for (const each of subtype.classes) if (!ranks.has(each)) ranks.set(each, rank);
  }
  return terms.map((term) => {
    const best = (classes.get(term) ?? []).reduce((least, each) => Math.min(least, ranks.get(each) ?? least), Infinity);
    return (type.subtypes[best] ?? type).objectName;
  });
}

function shown(term: Term, type: ValueType): unknown {
  if (type.kind === 'scalar') return outputOf(term, type);
  if (isLink(type) || [...type.values.values()].includes(term)) return term;
  return badInput(`The stored value ${describeTerm(term)} is none of those that its shape lists.`);
}
