import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { PREFIXES } from '../data/graph.js';

/** The key of a term's node, from its text in Turtle. */
export function keyOf(turtle: string): Term {
  // A full IRI is its own key.
  if (turtle.startsWith('http://')) return turtle as Term;
  if (turtle.startsWith('"')) return literal(JSON.parse(turtle));
  if (/^\d/.test(turtle)) return literal(turtle, XSD.integer);
  return turtle.replace(/^(\w*):/, (_, prefix: string) => PREFIXES[prefix]) as Term;
}

/** The node of the term that a parameter names. */
export function given(parameter: string): string {
  return `(${parameter}:KgsqlTerm {key: $${parameter}})`;
}

/** From a subject, through a statement, to its object. */
export function out(predicate: string, statement = ''): string {
  return `<-[:SUBJECT]-${stating(predicate, statement)}-[:OBJECT]->`;
}

/** From an object, through a statement, to its subject. */
export function back(predicate: string): string {
  return `<-[:OBJECT]-${stating(predicate, '')}-[:SUBJECT]->`;
}

/** From a subject to a statement, whose `object` and `number` save the step to the object's node. */
export function has(predicate: string, statement = ''): string {
  return `<-[:SUBJECT]-${stating(predicate, statement)}`;
}

/** Statements by the index on predicate and object, which Neo4j uses only if all its properties are tested. */
export function indexed(statement: string, predicate: string, object = 'IS NOT NULL'): string {
  return `MATCH (${statement}:KgsqlStatement) WHERE ${statement}.predicate = '${keyOf(predicate)}'
    AND ${statement}.object ${object} AND ${statement}.subject IS NOT NULL AND ${statement}.key IS NOT NULL`;
}

function stating(predicate: string, statement: string): string {
  return `(${statement} {predicate: '${keyOf(predicate)}'})`;
}
