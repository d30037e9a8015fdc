import { datatypeOf, isLiteral, isTripleTerm, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Algebra, Condition, Values } from '../../algebra/algebra.js';
import { join, oneOf } from '../../algebra/build.js';
import { mapBottomUp } from '../../algebra/traverse.js';
import { canFail, isMovable } from '../analysis/conditions.js';
import { variablesOf } from '../analysis/variables.js';

/** For `FILTER(?x = <iri>)`, joins the filter's input with `VALUES ?x { <iri> }`, from which the join can start. */
export function bindEqualities(root: Algebra): Algebra {
  return mapBottomUp(root, (node) => {
    // A condition that is left above a BIND is about its variable, whose value no pattern below could start from.
    if (node.kind !== 'filter' || node.input.kind === 'extend' || canFail(node.input)) return node;
    const tables = node.conditions.flatMap((condition) => onlyValueOf(condition, node.input) ?? []);
    return tables.length === 0 ? node : { ...node, input: join([...tables, node.input]) };
  });
}

function onlyValueOf(condition: Condition, input: Algebra): Values | undefined {
  const { expression } = condition;
  if (!isMovable(condition) || expression.kind !== 'call') return undefined;
  if (expression.name !== '=' && expression.name !== 'SAMETERM') return undefined;
  const name = expression.args.find((part) => part.kind === 'variable')?.name;
  const term = expression.args.find((part) => part.kind === 'constant')?.term;
  if (name === undefined || term === undefined || !variablesOf(input).certain.has(name)) return undefined;
  return expression.name === 'SAMETERM' || equalsOnlyItself(term) ? oneOf(name, [term]) : undefined;
}

/** Numbers and dates do not: `1 = 1.0`. Nor do triple terms, which may hold them. */
function equalsOnlyItself(term: Term): boolean {
  return isLiteral(term) ? datatypeOf(term) === XSD.string : !isTripleTerm(term);
}
