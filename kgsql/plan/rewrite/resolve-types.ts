import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import type { Roles } from '../../../storage/source.js';
import type { Algebra, HasType, Values } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { visitAll } from '../../algebra/traverse.js';
import type { Context } from '../../evaluate/context.js';

const ANY_ROLE: Roles = { predicate: true, datatype: true };

/** Tells for each `[r C]` whether `C` can be a predicate or a datatype. Mostly it is neither, and one pattern is left. */
export async function findTypeRoles(root: Algebra, { source, budget }: Context): Promise<(node: HasType) => Roles> {
  const typed: HasType[] = [];
  const tables: Values[] = [];
  visitAll(root, (node) => {
    if (node.kind === 'hasType') typed.push(node);
    if (node.kind === 'values') tables.push(node);
  });
  if (typed.length === 0) return () => ANY_ROLE;

  const unions = new Map<string, Term[]>();
  const listedDatatypes = new Set<Term>();
  for (const { variables, rows } of tables) {
    const termsIn = (start: number, end: number): Term[] =>
      rows
        .slice(start, end)
        .flat()
        .filter((term) => term !== undefined);
    if (variables.length === 1 && isHidden(variables[0])) unions.set(variables[0], termsIn(0, rows.length));
    await budget.inRuns(rows.length, (start, end) => {
      for (const term of termsIn(start, end)) if (isLiteral(term)) listedDatatypes.add(datatypeOf(term));
    });
  }

  const candidatesOf = ({ type }: HasType): Term[] | undefined =>
    type.kind === 'constant' ? [type.term] : unions.get(type.name);
  const terms = [...new Set(typed.flatMap((node) => candidatesOf(node) ?? []))];
  const roles = terms.length === 0 ? [] : await source.rolesOf(terms.map((term) => source.terms.idOf(term)));
  const rolesByTerm = new Map(terms.map((term, index) => [term, roles[index]]));

  return (node) => {
    const candidates = candidatesOf(node);
    if (!candidates) return ANY_ROLE;
    const isOfLiteral = node.node.kind === 'constant' && isLiteral(node.node.term);
    return {
      predicate: candidates.some((term) => rolesByTerm.get(term)?.predicate),
      datatype: isOfLiteral || candidates.some((term) => rolesByTerm.get(term)?.datatype || listedDatatypes.has(term)),
    };
  };
}
