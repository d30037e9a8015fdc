import type { Algebra } from '../../algebra/algebra.js';
import type { Dialect } from '../../dialect.js';
import { bindEqualities } from './bind-equalities.js';
import { dissolveGraphs } from './dissolve-graphs.js';
import { filterGroups } from './filter-groups.js';
import { flattenGroups } from './flatten-groups.js';
import { measurePaths } from './measure-paths.js';
import { pushFilters } from './push-filters.js';
import { splitConditions } from './split-conditions.js';

type Pass = (root: Algebra, dialect: Dialect) => Algebra;

/**
 * In order. Each gives algebra that means the same as what it was given. Terms may be placeholders by now (see
 * `parameterize`), so a pass may go by a term's kind and datatype, but not by its value.
 */
const PASSES: readonly Pass[] = [
  measurePaths,
  dissolveGraphs,
  splitConditions,
  flattenGroups,
  filterGroups,
  pushFilters,
  bindEqualities,
];

/** Rewrites algebra into a form in which more patterns can be joined in any order, and filters apply sooner. */
export function rewrite(root: Algebra, dialect: Dialect): Algebra {
  return PASSES.reduce((algebra, pass) => pass(algebra, dialect), root);
}
