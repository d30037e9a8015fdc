import { badInput } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import type { Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import type { Algebra, Pattern, Values } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { lowerCommand } from '../../algebra/lower/command.js';
import { mapBottomUp, visitAll } from '../../algebra/traverse.js';
import { parseCommand } from '../../syntax/parse.js';
import type { SparqlConstraint, Triple } from '../model.js';
import { SHACL_NAMESPACE, SHAPES_GRAPH } from '../vocabulary.js';

/** Parsing cannot pause for other requests. */
const MAX_QUERY_LENGTH = 32_768;
const PREFIXES = new Map([...Object.entries(STANDARD_PREFIXES), ['sh', SHACL_NAMESPACE]]);

/**
 * Turns the query of a constraint into algebra. The parameters are the same for every focus node, and go in as
 * constants. It throws a `KgsqlError` for a query that does not parse, or in which pre-binding has no meaning.
 */
export function lowerConstraintQuery(
  text: string,
  form: SparqlConstraint['form'],
  parameters: ReadonlyMap<string, Term>,
  shapesGraph: readonly Triple[],
): Pick<SparqlConstraint, 'where' | 'variables'> {
  if (text.length > MAX_QUERY_LENGTH) throw badInput(`It is longer than ${MAX_QUERY_LENGTH} characters.`);
  const { maxNesting, maxPatterns } = DEFAULT_LIMITS;
  const parsed = parseCommand(text, { dialect: 'sparql', maxNesting });
  const query = lowerCommand(parsed, { prefixes: PREFIXES, parameters, maxPatterns });
  if (query.kind !== form) throw badInput(`It must be ${form === 'ask' ? 'an ASK' : 'a SELECT'} query.`);
  if (query.dataset) throw badInput('FROM is not allowed, as shapes apply to all of the data.');
  checkPreBinding(query.where, form);
  const where = mapBottomUp(query.where, (node) => {
    const isShapesGraph = node.kind === 'graph' && node.name.kind === 'constant' && node.name.term === SHAPES_GRAPH;
    if (!isShapesGraph) return node;
    return mapBottomUp(node.input, (inner) => (inner.kind === 'pattern' ? matchesIn(shapesGraph, inner) : inner));
  });
  return { where, variables: query.kind === 'select' ? query.variables.filter((name) => name !== 'this') : [] };
}

/** The restrictions of the standard's appendix on pre-binding. */
function checkPreBinding(where: Algebra, form: SparqlConstraint['form']): void {
  const preBound = form === 'ask' ? ['this', 'value'] : ['this'];
  let outermost = where;
  while (form === 'select' && outermost.kind !== 'project' && 'input' in outermost) outermost = outermost.input;
  visitAll(where, (node) => {
    if (
      node.kind === 'minus' ||
      node.kind === 'service' ||
      (node.kind === 'values' && !node.variables.some(isHidden))
    ) {
      throw badInput(`SHACL does not allow ${node.kind.toUpperCase()} in a constraint.`);
    }
    if (node.kind === 'extend' && preBound.includes(node.variable)) {
      throw badInput(`$${node.variable} has its value already, so AS cannot give it one.`);
    }
    const isSubquery = node.kind === 'project' && (form === 'ask' || node !== outermost);
    const missing = isSubquery ? preBound.find((name) => !node.variables.includes(name)) : undefined;
    if (missing) throw badInput(`Each subquery must select $${missing}.`);
  });
}

/** The shapes may come from a file and not from the store, so a pattern on their graph is answered here. */
function matchesIn(triples: readonly Triple[], pattern: Pattern): Values {
  if (pattern.id) throw badInput('The statements of $shapesGraph have no ids.');
  const slots = ['subject', 'predicate', 'object'] as const;
  const slotOf = new Map(
    slots.flatMap((slot) => (pattern[slot].kind === 'variable' ? [[pattern[slot].name, slot]] : [])),
  );
  const fits = (triple: Triple): boolean =>
    slots.every((slot) => {
      const operand = pattern[slot];
      return triple[slot] === (operand.kind === 'constant' ? operand.term : triple[slotOf.get(operand.name) ?? slot]);
    });
  const rows = triples.filter(fits).map((triple) => Array.from(slotOf.values(), (slot) => triple[slot]));
  return { kind: 'values', variables: [...slotOf.keys()], rows };
}
