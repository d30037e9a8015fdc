import type { Element, Group, Select, Solutions } from './ast/clauses.js';
import type { Noun, Path, Property } from './ast/triples.js';

/** The variables that a group can bind, in the order of their first appearance (SPARQL 1.1, section 18.2.1). */
export function scopeOf(group: Group, scope: Set<string> = new Set()): Set<string> {
  for (const element of group.elements) addElement(element, scope);
  return scope;
}

/** The variables that are left once the solutions are grouped and joined with their VALUES. */
export function scopeOfSolutions({ where, grouped, groupBy, values }: Solutions): Set<string> {
  const scope = grouped ? new Set<string>() : scopeOf(where);
  for (const { alias, expression } of groupBy) {
    const key = alias ?? expression;
    if (key.kind === 'variable') scope.add(key.name);
  }
  if (values) addElement(values, scope);
  return scope;
}

export function selectedVariables({ columns, solutions }: Select): Set<string> {
  return columns === '*' ? scopeOfSolutions(solutions) : new Set(columns.map(({ variable }) => variable.name));
}

/** The scope of a growing list of elements. It looks at each of them once, and only when asked. */
export class GrowingScope {
  private readonly scope = new Set<string>();
  private seen = 0;

  constructor(private readonly elements: readonly Element[]) {}

  has(name: string): boolean {
    while (this.seen < this.elements.length) addElement(this.elements[this.seen++], this.scope);
    return this.scope.has(name);
  }
}

function addElement(element: Element, scope: Set<string>): void {
  switch (element.kind) {
    case 'triples':
      for (const { subject, properties } of element.triples) {
        addNode(subject, scope);
        addProperties(properties, scope);
      }
      break;
    case 'groups':
      for (const branch of element.branches) scopeOf(branch, scope);
      break;
    case 'graph':
      addNode(element.name, scope);
      scopeOf(element.group, scope);
      break;
    case 'optional':
    case 'service':
      scopeOf(element.group, scope);
      break;
    case 'bind':
      scope.add(element.variable.name);
      break;
    case 'pathSearch':
      for (const node of [element.path, element.from, element.to]) addNode(node, scope);
      break;
    case 'values':
    case 'unnest':
      for (const { name } of element.variables) scope.add(name);
      break;
    case 'select':
      for (const name of selectedVariables(element)) scope.add(name);
      break;
  }
}

function addProperties(properties: readonly Property[], scope: Set<string>): void {
  for (const { id, path, objects } of properties) {
    addNode(id, scope);
    addNode(path, scope);
    for (const object of objects) {
      addNode('noun' in object ? object.noun : object, scope);
      for (const annotation of object.kind === 'annotated' ? object.annotations : []) {
        addNode(annotation.reifier, scope);
        addProperties(annotation.properties, scope);
      }
    }
  }
}

function addNode(node: Noun | Path | undefined, scope: Set<string>): void {
  switch (node?.kind) {
    case 'variable':
      scope.add(node.name);
      break;
    case 'typedNoun':
      for (const slot of [node.term, node.id, node.type]) addNode(slot, scope);
      break;
    case 'tripleTerm':
    case 'reifiedTriple':
      for (const part of [node.subject, node.predicate, node.object]) addNode(part, scope);
      if (node.kind === 'reifiedTriple') addNode(node.reifier, scope);
      break;
    case 'blankNode':
      addProperties(node.properties, scope);
      break;
    case 'collection':
    case 'circle':
      for (const item of node.items) addNode(item, scope);
      break;
  }
}
