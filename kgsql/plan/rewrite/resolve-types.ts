import type { Budget } from '../../../core/runtime/budget.js';
import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { Roles, Source } from '../../../storage/source.js';
import type { Algebra, HasType, Values } from '../../algebra/algebra.js';
import { constant, isHidden, pattern } from '../../algebra/build.js';
import { mapBottomUp, visitAll } from '../../algebra/traverse.js';

export const ANY_ROLE: Roles = { predicate: true, datatype: true };

export type TypeRoles = (node: HasType) => Roles;

/**
 * Turns `[r C]` into the pattern `r rdf:type C` where `C` is neither a predicate nor a datatype, as is usual, and
 * otherwise records which it is. The result holds only for the snapshot that the roles came from.
 */
export function resolveTypes(root: Algebra, rolesOf: TypeRoles): Algebra {
  return mapBottomUp(root, (node) => {
    if (node.kind !== 'hasType') return node;
    const roles = rolesOf(node);
    if (node.type.kind === 'constant' && node.type.term === RDFS.Literal)
      return { ...node, roles: { ...roles, datatype: true }, isAnyLiteral: true };
    return roles.predicate || roles.datatype ? { ...node, roles } : pattern(node.node, constant(RDF.type), node.type);
  });
}

/** Asks the source whether the `C` of each `[r C]` is a predicate or a datatype. Gives nothing if there is no `[r C]`. */
export async function findTypeRoles(root: Algebra, source: Source, budget: Budget): Promise<TypeRoles | undefined> {
  const typed: HasType[] = [];
  const tables: Values[] = [];
  visitAll(root, (node) => {
    if (node.kind === 'hasType') typed.push(node);
    if (node.kind === 'values') tables.push(node);
  });
  if (typed.length === 0) return undefined;

  // `[r A|B]` is lowered to a hidden variable with a table of its values. Tables may also bring datatypes of their own.
  const unions = new Map<string, Term[]>();
  const listedDatatypes = new Set<Term>();
  for (const { variables, rows } of tables) {
    const termsIn = (start: number, end: number): Term[] =>
      rows
        .slice(start, end)
        .flat()
        .filter((term) => term !== undefined);
    if (variables.length === 1 && isHidden(variables[0])) unions.set(variables[0], termsIn(0, rows.length));
    await budget.inChunks(rows.length, (start, end) => {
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
