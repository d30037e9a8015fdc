import type { Statement } from '../../core/terms/statement.js';
import { statementsById } from '../nodes/lookups.js';
import type { Optional } from '../request/batch.js';
import { badArgument } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { type ObjectInput, readName, readObject, readPredicate } from './parts.js';

export function updateStatement(
  args: { id: string } & ObjectInput & Optional<{ subject: string; predicate: string; graph: string }>,
  scope: Scope,
): Promise<Statement> {
  const { subject, predicate, graph } = args;
  return scope.write(async (writer, ids) => {
    const id = ids.term(args.id, 'id');
    const before = (await statementsById(writer, [id])).get(id);
    if (!before) throw badArgument('id', `No statement has the id ${ids.abbreviate(id)}.`);
    const named = graph == null ? null : readName(graph, 'graph', ids);
    const statement: Statement = {
      subject: subject == null ? before.subject : ids.term(subject, 'subject'),
      predicate: predicate == null ? before.predicate : readPredicate(predicate, '', ids),
      object: readObject(args, '', ids) ?? before.object,
      id,
      graph: graph === undefined ? before.graph : named,
    };
    await writer.insert([statement]);
    return statement;
  });
}
