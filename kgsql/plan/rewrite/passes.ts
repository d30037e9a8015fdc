import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { RDF, XSD } from '../../../core/terms/vocabulary.js';
import type { Roles } from '../../../storage/source.js';
import type { Algebra, Condition, Expression, Graph, HasType, Operand } from '../../algebra/algebra.js';
import { constant, join, oneOf, pattern } from '../../algebra/build.js';
import { existsPatternsOf, expressionsOf, inputsOf, mapInputs } from '../../algebra/traverse.js';
import type { Dialect } from '../../dialect.js';
import { canFail, isMovable, splitConditions, withoutIdleShortcuts } from '../analysis/conditions.js';
import { intersectionOf, isSubset, unionOf } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';

/** Rewrites algebra, from the leaves up, into an equal form in which more patterns can be joined in any order. */
export function simplify(node: Algebra, dialect: Dialect, rolesOf: (type: HasType) => Roles): Algebra {
  const rewritten = mapInputs(node, (input) => simplify(input, dialect, rolesOf));
  switch (rewritten.kind) {
    case 'hasType': {
      const { predicate, datatype } = rolesOf(rewritten);
      return predicate || datatype ? rewritten : pattern(rewritten.node, constant(RDF.type), rewritten.type);
    }
    case 'join':
      return join(rewritten.inputs);
    case 'graph':
      return dissolveGraph(rewritten);
    case 'filter': {
      const { input, conditions } = rewritten;
      return filterEarly(input, splitConditions(conditions, variablesOf(input).certain, dialect));
    }
    case 'leftJoin': {
      const certain = unionOf(variablesOf(rewritten.left).certain, variablesOf(rewritten.right).certain);
      const conditions = splitConditions(rewritten.conditions, certain, dialect);
      return { ...rewritten, conditions: withoutIdleShortcuts(conditions) };
    }
    default:
      return rewritten;
  }
}

/** Filters the input, moving each condition below the OPTIONALs, BINDs and MINUSes that it does not depend on. */
function filterEarly(input: Algebra, conditions: readonly Condition[]): Algebra {
  if (conditions.length === 0) return input;
  if (canFail(input)) return { kind: 'filter', input, conditions };
  if (input.kind === 'filter') return filterEarly(input.input, [...input.conditions, ...conditions]);
  if (input.kind !== 'leftJoin' && input.kind !== 'minus' && input.kind !== 'extend') {
    return {
      kind: 'filter',
      input: join([...conditions.flatMap((each) => soleValue(each, input)), input]),
      conditions,
    };
  }

  const below = input.kind === 'extend' ? input.input : input.left;
  const isDecidedBelow = (condition: Condition): boolean =>
    isMovable(condition) &&
    isSubset(
      intersectionOf(variablesIn(condition.expression), variablesOf(input).possible),
      variablesOf(below).certain,
    );
  const filtered = filterEarly(below, conditions.filter(isDecidedBelow));
  const rebuilt = input.kind === 'extend' ? { ...input, input: filtered } : { ...input, left: filtered };
  const remaining = conditions.filter((condition) => !isDecidedBelow(condition));
  return remaining.length === 0 ? rebuilt : { kind: 'filter', input: rebuilt, conditions: remaining };
}

/** `?x = <iri>` as a binding, from which a join can start. */
function soleValue(condition: Condition, input: Algebra): Algebra[] {
  const { expression } = condition;
  if (!isMovable(condition) || expression.kind !== 'call') return [];
  if (expression.name !== '=' && expression.name !== 'SAMETERM') return [];
  const name = expression.args.find((part) => part.kind === 'variable')?.name;
  const term = expression.args.find((part) => part.kind === 'constant')?.term;
  if (name === undefined || term === undefined || !variablesOf(input).certain.has(name)) return [];
  return expression.name === 'SAMETERM' || equalsOnlyItself(term) ? [oneOf(name, [term])] : [];
}

function equalsOnlyItself(term: Term): boolean {
  return !isLiteral(term) || datatypeOf(term) === XSD.string;
}

/** Moves the graph's name into the patterns where that means the same as visiting each graph in turn. */
function dissolveGraph(node: Graph): Algebra {
  const { name, input } = node;
  const isNameUsed = name.kind === 'variable' && variablesOf(input).mentioned.has(name.name);
  const isPlain = (part: Algebra): boolean =>
    part.kind === 'pattern' || (part.kind === 'join' && part.inputs.every(isPlain));
  return isAnchored(input) && (!isNameUsed || isPlain(input)) ? inGraph(input, name) : node;
}

/** Whether every row, and every row of each part, comes from some statement of the enclosing graph. */
function isAnchored(node: Algebra): boolean {
  const existsAreAnchored = (expression: Expression): boolean => existsPatternsOf(expression).every(isAnchored);
  switch (node.kind) {
    case 'pattern':
      return node.graph === undefined;
    case 'join': {
      const matched = node.inputs.filter((input) => input.kind !== 'values');
      return matched.length > 0 && matched.every(isAnchored);
    }
    case 'union':
    case 'leftJoin':
    case 'filter':
    case 'extend':
      return inputsOf(node).every(isAnchored) && expressionsOf(node).every(existsAreAnchored);
    default:
      return false;
  }
}

function inGraph(node: Algebra, graph: Operand): Algebra {
  return node.kind === 'pattern' ? { ...node, graph } : mapInputs(node, (input) => inGraph(input, graph));
}
