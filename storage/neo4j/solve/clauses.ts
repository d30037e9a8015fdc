import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Conjunct, ConjunctPattern, NestedConjunct, UnionConjunct } from '../../conjunction.js';
import { keyAt } from '../read/seek.js';
import { filterConditions } from './filters.js';
import { matchPattern } from './pattern.js';
import { block, call, variablesIn } from './subquery.js';
import type { Symbols } from './symbols.js';

type Variables = ReadonlySet<number>;

export interface Scope {
  /** In a subquery, those bound by the enclosing query, which stay in scope whatever a WITH lists. */
  readonly outer?: Variables;
  /** Bound at the start. */
  readonly given: Variables;
  /** Other Cypher names to keep in scope. */
  readonly kept: readonly string[];
  /** Read after the last part. */
  readonly wanted: Variables;
  readonly repeatsMatter: boolean;
}

/** The clauses that join the parts. A WITH after each pattern makes Neo4j keep the planner's order. */
export function clausesFor(parts: readonly Conjunct[], scope: Scope, symbols: Symbols): string[] {
  const clauses: string[] = [];
  let own = [...scope.given];
  for (const [position, part] of parts.entries()) {
    const bound = new Set([...(scope.outer ?? []), ...own]);
    const later = parts.slice(position + 1);
    const needed = new Set([...scope.wanted, ...later.flatMap(variablesIn)]);
    const newlyBound = [...new Set(variablesBoundBy(part))].filter((variable) => !bound.has(variable));
    const exported = newlyBound.filter((variable) => needed.has(variable));
    // One match is enough for a pattern that binds nothing needed later. It becomes an EXISTS, unless it ends a subquery.
    const endsSubquery = later.length === 0 && scope.outer !== undefined;
    const isExistenceTest = !scope.repeatsMatter && exported.length === 0 && !endsSubquery;
    const isFirst = position === 0 && scope.kept.length === 0;

    if (part.kind === 'filter')
      clauses.push(...filterConditions(part, symbols).map((test) => `${symbols.barrier()} WHERE ${test}`));
    else if (part.kind === 'union') clauses.push(unionClause(part, bound, exported, scope.repeatsMatter, symbols));
    else if (part.kind !== 'pattern') clauses.push(subqueryClause(part, bound, exported, scope.repeatsMatter, symbols));
    else if (isExistenceTest)
      clauses.push(subqueryClause({ kind: 'exists', parts: [part] }, bound, [], false, symbols));
    else clauses.push(joinClauses(part, bound, exported, { repeatsMatter: scope.repeatsMatter, isFirst }, symbols));

    const live = [...own, ...exported].filter((variable) => needed.has(variable));
    const names = [...scope.kept, ...symbols.namesOf(live)];
    const columns = own.length + (exported.length > 0 ? newlyBound.length : 0);
    const mayRepeat = live.length > 0 && live.length < columns;
    if (!scope.repeatsMatter && mayRepeat) clauses.push(`WITH DISTINCT ${names.join(', ')}`);
    own = mayRepeat ? live : [...own, ...exported];
  }
  return clauses;
}

/** With `isFirst`, no rows come before the pattern, so its DISTINCT needs no subquery of its own. */
function joinClauses(
  pattern: ConjunctPattern,
  bound: Variables,
  exported: readonly number[],
  { repeatsMatter, isFirst }: { readonly repeatsMatter: boolean; readonly isFirst: boolean },
  symbols: Symbols,
): string {
  const { node, clause, fresh } = matchPattern(pattern, bound, symbols);
  const returned = [...fresh].filter(([variable]) => exported.includes(variable));
  const clauses = [clause];
  const fields = returned.flatMap(([variable, slot]) => readSlot(node, slot, variable, clauses, symbols));
  if (!pattern.distinct || !repeatsMatter) return [...clauses, symbols.barrier(fields)].join('\n');

  // Slots that are not returned still tell one triple from another.
  const others = SLOTS.filter((slot) => (slot === 'graph' ? pattern.places.graph : slot !== 'id'))
    .filter((slot) => !returned.some(([, each]) => each === slot))
    .map((slot) => `${keyAt(node, slot)} AS ${symbols.temporary(slot)}`);
  const triples = `DISTINCT ${[...fields, ...others].join(', ')}`;
  if (isFirst) return [...clauses, `WITH ${triples}`].join('\n');
  return `${call(pattern, bound, symbols)} ${block([...clauses, `RETURN ${triples}`])}`;
}

/** The fields that bind a variable from a slot: its key, and its number and its node if they are needed later. */
function readSlot(node: string, slot: Slot, variable: number, clauses: string[], symbols: Symbols): string[] {
  const fields = [`${keyAt(node, slot)} AS ${symbols.key(variable)}`];
  // An earlier subquery may have had a variable of the same name.
  symbols.forget(variable);
  if (slot === 'object' && symbols.comparedAsNumber.has(variable)) {
    symbols.withNumber.add(variable);
    fields.push(`${node}.number AS ${symbols.number(variable)}`);
  }
  if (slot !== 'predicate' && slot !== 'graph' && symbols.statementIds.has(variable)) {
    const target = slot === 'id' ? node : symbols.temporary('end');
    if (slot !== 'id') clauses.push(symbols.barrier(), `MATCH (${node})-[:${slot.toUpperCase()}]->(${target})`);
    symbols.withNode.add(variable);
    fields.push(`${target} AS ${symbols.node(variable)}`);
  }
  return fields;
}

function subqueryClause(
  { kind, parts }: NestedConjunct,
  bound: Variables,
  exported: readonly number[],
  repeatsMatter: boolean,
  symbols: Symbols,
): string {
  const isOptional = kind === 'optional';
  const scope = {
    outer: bound,
    given: new Set<number>(),
    kept: [],
    wanted: new Set(exported),
    repeatsMatter: isOptional && repeatsMatter,
  };
  const clauses = clausesFor(parts, scope, symbols);
  const fields = exported.length > 0 ? symbols.namesOf(exported).join(', ') : `true AS ${symbols.temporary('found')}`;
  const subquery = block([...clauses, `RETURN ${fields}`]);
  return isOptional
    ? `OPTIONAL ${call({ kind, parts }, bound, symbols)} ${subquery}`
    : `${symbols.barrier()} WHERE ${kind === 'exists' ? '' : 'NOT '}EXISTS ${subquery}`;
}

/** Only keys come out of a union, since one branch may have a variable's number or node where another has none. */
function unionClause(
  union: UnionConjunct,
  bound: Variables,
  exported: readonly number[],
  repeatsMatter: boolean,
  symbols: Symbols,
): string {
  const scope = { outer: bound, given: new Set<number>(), kept: [], wanted: new Set(exported), repeatsMatter };
  const fields =
    exported.map((variable) => symbols.key(variable)).join(', ') || `true AS ${symbols.temporary('found')}`;
  const branches = union.branches.map((parts) => [...clausesFor(parts, scope, symbols), `RETURN ${fields}`].join('\n'));
  for (const variable of exported) symbols.forget(variable);
  return `${call(union, bound, symbols)} ${block([branches.join('\nUNION ALL\n')])}`;
}

export function variablesBoundBy(part: Conjunct): number[] {
  if (part.kind === 'optional') return part.parts.flatMap(variablesBoundBy);
  return part.kind === 'pattern' || part.kind === 'union' ? variablesIn(part) : [];
}
