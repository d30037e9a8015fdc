import { holds } from './filters.js';
import type { Atom, Clause, Edge, Group, Query, Solution } from './model.js';
import { matchTriple, matchTypedNoun } from './patterns.js';
import { areCompatible, bounded, distinct, join, unify } from './solutions.js';

interface Scope {
  readonly store: readonly Edge[];
  /** The statements that patterns see here. */
  readonly edges: readonly Edge[];
  /** The row that an ASK is asked for. */
  readonly given: Solution;
}

/** The rows of a query. That of an ASK is its Boolean. */
export function answer({ form, variables, where }: Query, store: readonly Edge[]): (Atom | undefined)[][] {
  const solutions = solve(where, store);
  if (form === 'ask') return [[String(solutions.length > 0)]];
  if (form === 'count') return [[String(solutions.length)]];
  const rows = solutions.map((solution) => variables.map((variable) => solution[variable]));
  return form === 'distinct' ? distinct(rows) : rows;
}

export function solve(where: Group, store: readonly Edge[]): Solution[] {
  return solveGroup(where, { store, edges: store, given: {} });
}

/** Rules 16 to 18 of appendix A.3: the filters apply, in their order, to every row of the whole group. */
function solveGroup(group: Group, scope: Scope): Solution[] {
  return filtered(solvePatterns(group, scope), group, scope);
}

function solvePatterns(group: Group, scope: Scope): Solution[] {
  return group.reduce((solutions, clause) => bounded(extend(solutions, clause, scope)), [scope.given]);
}

function filtered(solutions: readonly Solution[], group: Group, scope: Scope): Solution[] {
  const ask = (inner: Group, given: Solution): boolean => solveGroup(inner, { ...scope, given }).length > 0;
  return solutions.filter((solution) =>
    group.every((clause) => clause.kind !== 'filter' || holds(clause.expression, solution, ask)),
  );
}

/** The clauses that the paper lacks follow section 18 of SPARQL 1.1, from the inside out. */
function extend(solutions: Solution[], clause: Clause, scope: Scope): Solution[] {
  switch (clause.kind) {
    case 'filter':
      return solutions;
    case 'triple':
      return join(solutions, matchTriple(clause, scope.edges));
    case 'typed':
      return join(solutions, matchTypedNoun(clause, scope.edges));
    case 'group':
      return join(solutions, solveGroup(clause.group, scope));
    case 'union':
      return join(solutions, [...solveGroup(clause.left, scope), ...solveGroup(clause.right, scope)]);
    case 'graph':
      return join(solutions, solveInGraphs(clause.name, clause.group, scope));
    case 'optional': {
      const additions = solvePatterns(clause.group, scope);
      return solutions.flatMap((solution) => {
        const extended = filtered(join([solution], additions), clause.group, scope);
        return extended.length > 0 ? extended : [solution];
      });
    }
    case 'minus': {
      const excluded = solveGroup(clause.group, scope);
      const overlap = (left: Solution, right: Solution): boolean => Object.keys(left).some((name) => name in right);
      return solutions.filter((left) => !excluded.some((right) => overlap(left, right) && areCompatible(left, right)));
    }
  }
}

function solveInGraphs(name: Atom, group: Group, scope: Scope): Solution[] {
  const graphs = distinct(scope.store.flatMap((edge) => edge.graph ?? []));
  return graphs.flatMap((graph) =>
    unify([name, graph]).flatMap((binding) => {
      const edges = scope.store.filter((edge) => edge.graph === graph);
      return join([binding], solveGroup(group, { ...scope, edges }));
    }),
  );
}
