import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Conjunct, ConjunctPattern, NestedConjunct } from '../../conjunction.js';
import { keyAt } from '../read/seek.js';
import { narrow } from './narrowing.js';
import { matchPattern } from './pattern.js';
import { block, call, variablesIn } from './subquery.js';
import type { Symbols } from './symbols.js';

type Variables = ReadonlySet<number>;

export interface Scope {
  /** In a subquery, those bound by the enclosing query, and so in sight whatever a WITH lists. */
  readonly outer?: Variables;
  /** Bound at the start. */
  readonly given: Variables;
  /** Other names to keep. */
  readonly kept: readonly string[];
  /** Read after the last part. */
  readonly wanted: Variables;
  readonly repeatsMatter: boolean;
}

/** The clauses that join the parts. A WITH after each pattern holds Neo4j to the planner's order. */
export function clausesFor(parts: readonly Conjunct[], scope: Scope, symbols: Symbols): string[] {
  const clauses: string[] = [];
  let own = [...scope.given];
  for (const [position, part] of parts.entries()) {
    const bound = new Set([...(scope.outer ?? []), ...own]);
    const later = parts.slice(position + 1);
    const needed = new Set([...scope.wanted, ...later.flatMap(variablesIn)]);
    const fresh = [...new Set(variablesBoundBy(part))].filter((variable) => !bound.has(variable));
    const taken = fresh.filter((variable) => needed.has(variable));
    // A pattern that binds nothing of use needs one match only, so it gets an EXISTS unless it already ends one.
    const endsSubquery = later.length === 0 && scope.outer !== undefined;
    const isTest = !scope.repeatsMatter && taken.length === 0 && !endsSubquery;
    const isAlone = position === 0 && scope.kept.length === 0;

    if (part.kind === 'narrowing')
      clauses.push(...narrow(part, symbols).map((test) => `${symbols.barrier()} WHERE ${test}`));
    else if (part.kind !== 'pattern') clauses.push(nested(part, bound, taken, scope.repeatsMatter, symbols));
    else if (isTest) clauses.push(nested({ kind: 'exists', parts: [part] }, bound, [], false, symbols));
    else clauses.push(joined(part, bound, taken, { repeatsMatter: scope.repeatsMatter, isAlone }, symbols));

    const live = [...own, ...taken].filter((variable) => needed.has(variable));
    const names = [...scope.kept, ...symbols.carrying(live)];
    const columns = own.length + (taken.length > 0 ? fresh.length : 0);
    const mayRepeat = live.length > 0 && live.length < columns;
    if (!scope.repeatsMatter && mayRepeat) clauses.push(`WITH DISTINCT ${names.join(', ')}`);
    own = mayRepeat ? live : [...own, ...taken];
  }
  return clauses;
}

/** `isAlone` says that no rows come before the pattern, so it needs no subquery in which to be distinct. */
function joined(
  pattern: ConjunctPattern,
  bound: Variables,
  taken: readonly number[],
  { repeatsMatter, isAlone }: { readonly repeatsMatter: boolean; readonly isAlone: boolean },
  symbols: Symbols,
): string {
  const { node, clause, fresh } = matchPattern(pattern, bound, symbols);
  const returned = [...fresh].filter(([variable]) => taken.includes(variable));
  const clauses = [clause];
  const fields = returned.flatMap(([variable, slot]) => readSlot(node, slot, variable, clauses, symbols));
  if (!pattern.distinct || !repeatsMatter) return [...clauses, symbols.barrier(fields)].join('\n');

  // Slots that are not returned still tell one triple from another.
  const others = SLOTS.filter((slot) => (slot === 'graph' ? pattern.places.graph : slot !== 'id'))
    .filter((slot) => !returned.some(([, each]) => each === slot))
    .map((slot) => `${keyAt(node, slot)} AS ${symbols.temporary(slot)}`);
  const triples = `DISTINCT ${[...fields, ...others].join(', ')}`;
  if (isAlone) return [...clauses, `WITH ${triples}`].join('\n');
  return `${call(pattern, bound, symbols)} ${block([...clauses, `RETURN ${triples}`])}`;
}

/** The fields that bind a variable from a slot: its key, and its number and its node if they will be of use. */
function readSlot(node: string, slot: Slot, variable: number, clauses: string[], symbols: Symbols): string[] {
  const fields = [`${keyAt(node, slot)} AS ${symbols.key(variable)}`];
  // An earlier subquery may have had a variable of the same name.
  symbols.numbered.delete(variable);
  symbols.located.delete(variable);
  if (slot === 'object' && symbols.compared.has(variable)) {
    symbols.numbered.add(variable);
    fields.push(`${node}.number AS ${symbols.number(variable)}`);
  }
  if (slot !== 'predicate' && slot !== 'graph' && symbols.statements.has(variable)) {
    const target = slot === 'id' ? node : symbols.temporary('end');
    if (slot !== 'id') clauses.push(symbols.barrier(), `MATCH (${node})-[:${slot.toUpperCase()}]->(${target})`);
    symbols.located.add(variable);
    fields.push(`${target} AS ${symbols.node(variable)}`);
  }
  return fields;
}

function nested(
  { kind, parts }: NestedConjunct,
  bound: Variables,
  taken: readonly number[],
  repeatsMatter: boolean,
  symbols: Symbols,
): string {
  const isOptional = kind === 'optional';
  const scope = {
    outer: bound,
    given: new Set<number>(),
    kept: [],
    wanted: new Set(taken),
    repeatsMatter: isOptional && repeatsMatter,
  };
  const clauses = clausesFor(parts, scope, symbols);
  const fields = taken.length > 0 ? symbols.carrying(taken).join(', ') : `true AS ${symbols.temporary('found')}`;
  const subquery = block([...clauses, `RETURN ${fields}`]);
  return isOptional
    ? `OPTIONAL ${call({ kind, parts }, bound, symbols)} ${subquery}`
    : `${symbols.barrier()} WHERE ${kind === 'exists' ? '' : 'NOT '}EXISTS ${subquery}`;
}

export function variablesBoundBy(part: Conjunct): number[] {
  if (part.kind === 'optional') return part.parts.flatMap(variablesBoundBy);
  return part.kind === 'pattern' ? variablesIn(part) : [];
}
