import type { Statement } from '../../../core/terms/statement.js';
import { isLiteral, type Term } from '../../../core/terms/term.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { Fact } from '../../support/random-probes.js';

type Triple = readonly [Term, Term, Term];
type Rule = (fact: Fact, other: Fact) => Triple | false;

const { type } = RDF;
const { subClassOf, subPropertyOf, domain, range } = RDFS;

const bySubproperty: Rule = (fact, other) =>
  other.predicate === subPropertyOf && other.subject === fact.predicate && [fact.subject, other.object, fact.object];
const objectGoesUp =
  (predicate: Term, hierarchy: Term): Rule =>
  (fact, other) =>
    fact.predicate === predicate &&
    other.predicate === hierarchy &&
    other.subject === fact.object && [fact.subject, predicate, other.object];

const INSTANCE_RULES: Rule[] = [
  bySubproperty,
  objectGoesUp(type, subClassOf),
  (fact, other) => other.predicate === domain && other.subject === fact.predicate && [fact.subject, type, other.object],
  (fact, other) =>
    other.predicate === range &&
    other.subject === fact.predicate &&
    !isLiteral(fact.object) && [fact.object, type, other.object],
];

const SCHEMA_RULES: Rule[] = [
  bySubproperty,
  objectGoesUp(subPropertyOf, subPropertyOf),
  ...[subClassOf, domain, range].map((predicate) => objectGoesUp(predicate, subClassOf)),
  (fact, other) =>
    [domain, range].includes(fact.predicate) &&
    other.predicate === subPropertyOf &&
    other.object === fact.subject && [other.subject, fact.predicate, fact.object],
];

/** All that follows from the statements, found forwards and naively: first about instances, then about the schema. */
export function closure(statements: readonly Statement[], graph: Term | null): Fact[] {
  const stored = statements.map((statement) => ({ ...statement, graph }));
  const stated = saturate(stored, [bySubproperty]);
  const instances = saturate(stated, INSTANCE_RULES);
  const ends = (end: 'subject' | 'object', ...predicates: Term[]) =>
    stated.filter((fact) => predicates.includes(fact.predicate)).map((fact) => fact[end]);
  const members = (kind: Term) =>
    instances.filter((fact) => fact.predicate === type && fact.object === kind).map((fact) => fact.subject);
  const classes = [
    ...ends('subject', subClassOf),
    ...ends('object', subClassOf, domain, range, type),
    ...members(RDFS.Class),
  ];
  const properties = [
    ...ends('subject', subPropertyOf, domain, range),
    ...ends('object', subPropertyOf),
    ...stored.map((fact) => fact.predicate),
    ...members(RDF.Property),
  ];
  const reflexive = (terms: Term[], predicate: Term): Fact[] =>
    terms
      .filter((term) => !isLiteral(term))
      .map((term) => ({ subject: term, predicate, object: term, graph, id: null }));
  return saturate(
    [...instances, ...reflexive(classes, subClassOf), ...reflexive(properties, subPropertyOf)],
    SCHEMA_RULES,
  );
}

/** A conclusion has the id of its first premise. The second is always about the schema. */
function saturate(start: readonly Fact[], rules: readonly Rule[]): Fact[] {
  const keyOf = (fact: Fact) => `${fact.subject} ${fact.predicate} ${fact.object} ${fact.id}`;
  const facts = new Map(start.map((fact) => [keyOf(fact), fact]));
  for (let before = 0; before < facts.size; ) {
    before = facts.size;
    const about = [...facts.values()].filter((fact) =>
      [subClassOf, subPropertyOf, domain, range].includes(fact.predicate),
    );
    const schema = [...new Map(about.map((fact) => [keyOf({ ...fact, id: null }), fact])).values()];
    for (const fact of facts.values()) {
      for (const triple of schema.flatMap((other) => rules.map((rule) => rule(fact, other)))) {
        const found = triple && { ...fact, subject: triple[0], predicate: triple[1], object: triple[2] };
        if (found) facts.set(keyOf(found), found);
      }
    }
  }
  return [...facts.values()];
}
