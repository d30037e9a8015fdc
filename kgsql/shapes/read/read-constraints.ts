import { unique } from '../../../core/runtime/collections.js';
import { isIri, type Term, textOf } from '../../../core/terms/term.js';
import { isValidPattern } from '../../functions/regex/regex.js';
import type { Constraint, NodeKind, Shape } from '../model.js';
import { sh, TRUE } from '../vocabulary.js';
import { ANY, BOOLEAN, INTEGER, IRI, LITERAL, NODE, type ShapesGraph, STRING, type ValueRule } from './shapes-graph.js';

/** The shape whose constraints are being read. */
export interface ShapeSource {
  readonly graph: ShapesGraph;
  readonly id: Term;
  /** Another shape, whose own constraints may not have been read yet. */
  shapeOf(id: Term): Shape;
}

interface Parameter {
  readonly rule: ValueRule;
  readonly isRepeatable?: boolean;
  readonly needsPath?: boolean;
  read(value: Term, source: ShapeSource): Constraint | Constraint[];
}

const NODE_KINDS = new Map<Term, readonly NodeKind[]>([
  [sh('IRI'), ['iri']],
  [sh('BlankNode'), ['blankNode']],
  [sh('Literal'), ['literal']],
  [sh('BlankNodeOrIRI'), ['blankNode', 'iri']],
  [sh('BlankNodeOrLiteral'), ['blankNode', 'literal']],
  [sh('IRIOrLiteral'), ['iri', 'literal']],
]);

const NODE_KIND: ValueRule = {
  description: 'sh:IRI, sh:BlankNode, sh:Literal, sh:BlankNodeOrIRI, sh:BlankNodeOrLiteral or sh:IRIOrLiteral',
  accepts: (term) => NODE_KINDS.has(term),
};

/** The parameters of SHACL Core that each make a constraint. */
const PARAMETERS: Readonly<Record<string, Parameter>> = {
  class: { rule: IRI, isRepeatable: true, read: (type) => ({ kind: 'class', class: type }) },
  datatype: { rule: IRI, read: (datatype) => ({ kind: 'datatype', datatype }) },
  nodeKind: { rule: NODE_KIND, read: (kind) => ({ kind: 'nodeKind', allowed: NODE_KINDS.get(kind) ?? [] }) },
  ...family(['minCount', 'maxCount'], (kind) => ({
    rule: INTEGER,
    needsPath: true,
    read: (count) => ({ kind, count: numberOf(count) }),
  })),
  ...family(['minExclusive', 'minInclusive', 'maxExclusive', 'maxInclusive'], (kind) => ({
    rule: LITERAL,
    read: (bound) => ({ kind, bound }),
  })),
  ...family(['minLength', 'maxLength'], (kind) => ({
    rule: INTEGER,
    read: (length) => ({ kind, length: numberOf(length) }),
  })),
  pattern: { rule: STRING, read: readPattern },
  languageIn: {
    rule: ANY,
    read: (list, { graph, id }) => ({
      kind: 'languageIn',
      languages: graph.list(id, sh('languageIn'), list, STRING).map(textOf),
    }),
  },
  uniqueLang: { rule: BOOLEAN, needsPath: true, read: (value) => (value === TRUE ? { kind: 'uniqueLang' } : []) },
  ...family(['equals', 'disjoint', 'lessThan', 'lessThanOrEquals'], (kind) => ({
    rule: IRI,
    isRepeatable: true,
    needsPath: kind.startsWith('lessThan'),
    read: (predicate) => ({ kind, predicate }),
  })),
  ...family(['not', 'node'], (kind) => ({
    rule: NODE,
    isRepeatable: true,
    read: (shape, { shapeOf }) => ({ kind, shape: shapeOf(shape) }),
  })),
  ...family(['and', 'or', 'xone'], (kind) => ({
    rule: ANY,
    isRepeatable: true,
    read: (list, { graph, id, shapeOf }) => ({ kind, shapes: graph.list(id, sh(kind), list, NODE).map(shapeOf) }),
  })),
  qualifiedValueShape: { rule: NODE, needsPath: true, read: readQualified },
  closed: { rule: BOOLEAN, read: (value, source) => (value === TRUE ? readClosed(source) : []) },
  hasValue: { rule: ANY, isRepeatable: true, read: (value) => ({ kind: 'hasValue', value }) },
  in: { rule: ANY, read: (list, { graph, id }) => ({ kind: 'in', values: graph.list(id, sh('in'), list) }) },
};

/** The local names of all parameters of SHACL Core. */
export const CORE_PARAMETERS: readonly string[] = [
  ...Object.keys(PARAMETERS),
  'property',
  'flags',
  'ignoredProperties',
  'qualifiedMinCount',
  'qualifiedMaxCount',
  'qualifiedValueShapesDisjoint',
];

export function readCoreConstraints(source: ShapeSource): Constraint[] {
  const { graph, id, shapeOf } = source;
  return Object.entries(PARAMETERS).flatMap(([name, { rule, isRepeatable, needsPath, read }]) => {
    const predicate = sh(name);
    const values = graph.values(id, predicate, rule);
    if (!isRepeatable) graph.optional(id, predicate);
    if (needsPath && values.length > 0 && shapeOf(id).kind === 'node') {
      throw graph.illFormed(id, predicate, 'belongs in a property shape, and this shape has no sh:path');
    }
    return values.flatMap((value) => read(value, source));
  });
}

function family<const Kind extends string>(
  kinds: readonly Kind[],
  parameterFor: (kind: Kind) => Parameter,
): Record<string, Parameter> {
  return Object.fromEntries(kinds.map((kind) => [kind, parameterFor(kind)]));
}

function numberOf(integer: Term): number {
  return Number(textOf(integer));
}

function readPattern(value: Term, { graph, id }: ShapeSource): Constraint {
  const flagsTerm = graph.optional(id, sh('flags'), STRING);
  const [pattern, flags] = [textOf(value), flagsTerm ? textOf(flagsTerm) : ''];
  if (!isValidPattern('', flags)) throw graph.illFormed(id, sh('flags'), 'may only have s, m, i, x and q', flagsTerm);
  if (!isValidPattern(pattern, flags))
    throw graph.illFormed(id, sh('pattern'), 'is no valid regular expression', value);
  return { kind: 'pattern', pattern, flags };
}

function readQualified(shape: Term, { graph, id, shapeOf }: ShapeSource): Constraint[] {
  const isDisjoint = graph.optional(id, sh('qualifiedValueShapesDisjoint'), BOOLEAN) === TRUE;
  const siblings = unique(
    (isDisjoint ? graph.subjects(sh('property'), id) : [])
      .flatMap((parent) => graph.values(parent, sh('property')))
      .flatMap((property) => graph.values(property, sh('qualifiedValueShape'), NODE))
      .filter((sibling) => sibling !== shape),
  ).map(shapeOf);
  return (['qualifiedMinCount', 'qualifiedMaxCount'] as const).flatMap((kind) => {
    const count = graph.optional(id, sh(kind), INTEGER);
    return count === undefined ? [] : { kind, count: numberOf(count), shape: shapeOf(shape), siblings };
  });
}

function readClosed({ graph, id }: ShapeSource): Constraint {
  const list = graph.optional(id, sh('ignoredProperties'));
  const ignored = list === undefined ? [] : graph.list(id, sh('ignoredProperties'), list, IRI);
  const declared = graph.values(id, sh('property')).flatMap((property) => graph.values(property, sh('path')));
  return { kind: 'closed', allowed: unique([...declared.filter(isIri), ...ignored]) };
}
