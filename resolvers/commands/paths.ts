import { badInput } from '../../core/runtime/errors.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type PlainValue, plainValue } from '../../formats/results/json-terms.js';
import { type Path, parsePath } from '../../kgsql/functions/paths.js';
import { termOfValue } from '../../kgsql/functions/value.js';
import { describeTerm } from '../../kgsql/plan/describe.js';
import { isStatement } from '../nodes/graph-node.js';
import { identify } from '../nodes/nodes.js';
import type { Scope } from '../request/scope.js';
import type { CommandResult } from './commands.js';
import { columnsOf } from './result-rows.js';

export async function pathsOf(
  results: readonly CommandResult[],
  args: { variable: string },
  scope: Scope,
): Promise<(Path | undefined)[][]> {
  const { budget } = scope;
  const pathOf = (term: Term): Path => {
    budget.reserve(2 * term.length);
    const path = parsePath(term);
    if (path) return path;
    throw badInput(`The variable holds ${describeTerm(term)}, which is not a path.`, { argument: 'variable' });
  };
  const lists: (Path | undefined)[][] = [];
  for (const column of await columnsOf(results, args, scope)) {
    const paths: (Path | undefined)[] = [];
    for (const term of column) {
      if (budget.shouldPause()) await budget.pause();
      paths.push(term && pathOf(term));
    }
    lists.push(paths);
  }
  return lists;
}

export async function statementsOfPaths(
  paths: readonly Path[],
  _args: object,
  scope: Scope,
): Promise<(Statement | null)[][]> {
  const nodes = await identify(
    paths.flatMap(({ statements }) => statements),
    scope,
  );
  const found = nodes.map((node) => (isStatement(node) ? node : null));
  let end = 0;
  return paths.map(({ statements: { length } }) => {
    end += length;
    return found.slice(end - length, end);
  });
}

export function costOfPath({ cost }: Path): PlainValue {
  return plainValue(termOfValue(cost));
}
