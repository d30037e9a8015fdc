import type { Statement } from '../../core/terms/statement.js';
import { constant } from '../../kgsql/algebra/build.js';
import { parsePath } from '../../kgsql/functions/paths.js';
import type { Filter } from '../listings/filter.js';
import { statementsById } from '../nodes/lookups.js';
import { deletedStatement } from '../nodes/nodes.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { searchOf, type WalkArguments } from './walk.js';

export async function shortestPath(
  args: { from: string; to: string } & WalkArguments & Optional<{ maxHops: number; where: Filter[]; cost: string }>,
  scope: Scope,
): Promise<Statement[] | null> {
  const max = notNegative(args.maxHops ?? Number.POSITIVE_INFINITY, 'maxHops');
  const ids = await scope.ids();
  const [from, to] = [ids.term(args.from, 'from'), ids.term(args.to, 'to')];
  const search = searchOf(constant(from), constant(to), { ...args, filters: args.where, argument: 'where', max }, ids);
  if (from === to) return [];

  const reader = await scope.reader();
  const [row] = await reader.select({ ...search, path: 'path' }, ['path'], { localOnly: true });
  const path = row?.[0] && parsePath(row[0]);
  if (!path) return null;
  const statements = await statementsById(reader, path.statements);
  return path.statements.map((id) => statements.get(id) ?? deletedStatement(id));
}
