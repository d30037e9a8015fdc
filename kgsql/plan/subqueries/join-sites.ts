import type { Algebra, Condition, Join } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';
import { isSubset } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { type Part, partOf } from './overlap.js';

/** Each pair of joins is compared, input by input. */
const MAX_INPUTS = 12;
const MAX_SITES = 8;
/** What lies between a query's main join and those of its subqueries. The rest may run for each row or graph. */
const LOOKED_INTO: ReadonlySet<Algebra['kind']> = new Set([
  'join',
  'filter',
  'extend',
  'group',
  'orderBy',
  'project',
  'distinct',
  'slice',
]);

/** A join that may have parts in common with another. */
export interface JoinSite {
  readonly join: Join;
  /** With its filter, if it has one. */
  readonly filtered: Algebra;
  /** Those that may be shared. */
  readonly parts: readonly Part[];
  /** A group reads all its rows, whatever LIMIT the query has. */
  readonly isGrouped: boolean;
}

export function joinSitesOf(root: Algebra): JoinSite[] {
  const sites: JoinSite[] = [];
  const visit = (node: Algebra, parent: Algebra | undefined, isGrouped: boolean): void => {
    if (!LOOKED_INTO.has(node.kind)) return;
    if (node.kind === 'join' && node.inputs.length <= MAX_INPUTS && sites.length < MAX_SITES) {
      const filter = parent?.kind === 'filter' ? parent : undefined;
      const free = node.inputs.filter((input) => !isNarrowed(input, filter?.conditions ?? []));
      const parts = free.flatMap((input) => partOf(input) ?? []);
      if (parts.length > 1) sites.push({ join: node, filtered: filter ?? node, parts, isGrouped });
    }
    const areGrouped = node.kind === 'group' || (isGrouped && node.kind !== 'slice');
    for (const input of inputsOf(node)) visit(input, node, areGrouped);
  };
  visit(root, undefined, false);
  return sites;
}

/** A part that a filter narrows by itself is better read with that filter, which a store may apply. */
function isNarrowed(part: Algebra, conditions: readonly Condition[]): boolean {
  return conditions.some(({ expression }) => isSubset(variablesIn(expression), variablesOf(part).certain));
}
