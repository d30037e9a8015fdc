import {
  type Clause,
  datatypeOf,
  type Expression,
  type Group,
  type Multiplicity,
  type Noun,
  type Query,
  type Triple,
  type Update,
} from './model.js';

export function printQuery({ form, variables, where }: Query): string {
  const heads = {
    all: `SELECT ${variables.join(' ')}`,
    distinct: `SELECT DISTINCT ${variables.join(' ')}`,
    count: 'SELECT (COUNT(*) AS ?count)',
    ask: 'ASK',
  };
  return `${heads[form]} ${printGroup(where)}`;
}

export function printUpdate(update: Update): string {
  const where = `WHERE ${printGroup(update.where)}`;
  if (update.kind === 'deleteIds')
    return `DELETE ${update.cascade ? 'CASCADE ' : ''}${update.variables.join(' ')} ${where}`;
  const template = printGroup(update.template);
  const keyword = update.kind === 'insert' ? 'INSERT' : 'DELETE';
  return `${keyword} ${update.graph ? `{ GRAPH ${update.graph} ${template} }` : template} ${where}`;
}

function printGroup(group: Group): string {
  return `{ ${group.map(printClause).join(' ')} }`;
}

function printClause(clause: Clause): string {
  switch (clause.kind) {
    case 'triple':
      return `${printTriple(clause)} .`;
    case 'typed':
      return `${printNoun(clause)} .`;
    case 'filter':
      return `FILTER(${printExpression(clause.expression)})`;
    case 'group':
      return printGroup(clause.group);
    case 'union':
      return `${printGroup(clause.left)} UNION ${printGroup(clause.right)}`;
    case 'graph':
      return `GRAPH ${clause.name} ${printGroup(clause.group)}`;
    default:
      return `${clause.kind.toUpperCase()} ${printGroup(clause.group)}`;
  }
}

function printTriple({ subject, id, predicates, object, multiplicity }: Triple): string {
  const union = predicates.join('|');
  const parts = [printNoun(subject), id ? `[${id} ${union}]` : union, printNoun(object)];
  if (multiplicity) parts.splice(multiplicity.follows === 'ids' ? 2 : 3, 0, printMultiplicity(multiplicity));
  return parts.join(' ');
}

function printMultiplicity({ min, max }: Multiplicity): string {
  const [from, to] = [min, max].map((end) => (Number.isFinite(end) ? String(end) : '*'));
  return from === to ? `{${from}}` : `{${from}..${to}}`;
}

function printNoun(noun: Noun): string {
  if (typeof noun === 'string') return noun;
  if (noun.kind === 'list') {
    const items = `(${noun.items.map(printNoun).join(' ')})`;
    return noun.property ? `[${items} ${noun.property}]` : items;
  }
  const union = noun.classes.join(' | ');
  // A number with its own datatype is written as the slides write it: ["887" ?d xsd:decimal].
  const instance = noun.id && datatypeOf(noun.instance) === union ? `"${noun.instance}"` : noun.instance;
  return `[${instance} ${noun.id ? `${noun.id} ` : ''}${union}]`;
}

function printExpression(expression: Expression): string {
  if (typeof expression === 'string') return expression;
  if (expression.kind === 'ask') return `ASK ${printGroup(expression.group)}`;
  const operands = expression.operands.map(printExpression);
  const isInfix = operands.length === 2 && !/\w/.test(expression.name);
  return isInfix ? `(${operands.join(` ${expression.name} `)})` : `(${expression.name}(${operands.join(', ')}))`;
}
