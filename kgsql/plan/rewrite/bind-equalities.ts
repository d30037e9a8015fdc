import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import { datatypeOf, isLiteral, isTripleTerm, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Algebra, Condition, Constant, Filter, Pattern } from '../../algebra/algebra.js';
import { constant, join, oneOf } from '../../algebra/build.js';
import { mapBottomUp } from '../../algebra/traverse.js';
import { isMovable } from '../analysis/conditions.js';
import { canBeLookedUp } from '../analysis/lookups.js';
import { variablesOf } from '../analysis/variables.js';

/**
 * Replaces `FILTER(?x = <iri>)` with a join on `VALUES ?x { <iri> }`, and writes the IRI into the patterns beside it. So
 * the join can start from there, and its estimates are those of that very term.
 */
export function bindEqualities(root: Algebra): Algebra {
  return mapBottomUp(root, (node) =>
    // A condition that is left above a BIND is about its variable, whose value no pattern below could start from.
    node.kind !== 'filter' || node.input.kind === 'extend' || !canBeLookedUp(node.input) ? node : withBoundValues(node),
  );
}

function withBoundValues(node: Filter): Algebra {
  const values = new Map<string, Term>();
  const conditions = node.conditions.filter((condition) => {
    const found = onlyValueOf(condition, node.input);
    if (!found || values.has(found.name)) return true;
    values.set(found.name, found.term);
    return false;
  });
  if (values.size === 0) return node;
  const tables = Array.from(values, ([name, term]) => oneOf(name, [term]));
  const parts = node.input.kind === 'join' ? node.input.inputs : [node.input];
  const input = join([...tables, ...parts.map((part) => (part.kind === 'pattern' ? substituted(part, values) : part))]);
  return conditions.length === 0 ? input : { kind: 'filter', input, conditions };
}

function substituted(pattern: Pattern, values: ReadonlyMap<string, Term>): Pattern {
  const constants: Partial<Record<Slot, Constant>> = {};
  for (const slot of SLOTS) {
    const operand = pattern[slot];
    const term = operand?.kind === 'variable' ? values.get(operand.name) : undefined;
    if (term !== undefined) constants[slot] = constant(term);
  }
  return { ...pattern, ...constants };
}

function onlyValueOf(condition: Condition, input: Algebra): { name: string; term: Term } | undefined {
  const { expression } = condition;
  if (!isMovable(condition) || expression.kind !== 'call') return undefined;
  if (expression.name !== '=' && expression.name !== 'SAMETERM') return undefined;
  const name = expression.args.find((part) => part.kind === 'variable')?.name;
  const term = expression.args.find((part) => part.kind === 'constant')?.term;
  if (name === undefined || term === undefined || !variablesOf(input).certain.has(name)) return undefined;
  return expression.name === 'SAMETERM' || equalsOnlyItself(term) ? { name, term } : undefined;
}

/** Numbers and dates do not: `1 = 1.0`. Nor do triple terms, which may hold them. */
function equalsOnlyItself(term: Term): boolean {
  return isLiteral(term) ? datatypeOf(term) === XSD.string : !isTripleTerm(term);
}
