import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Outcome, Writer } from '../../kgsql/api.js';
import { byId } from '../nodes/graph-node.js';
import { statementsById, statementsWith } from '../nodes/lookups.js';
import type { Optional } from '../request/batch.js';
import { badArgument } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';

type Cascade = Optional<{ cascade: boolean }>;

export function deleteStatements(args: { ids: string[] } & Cascade, scope: Scope): Promise<Outcome> {
  return scope.write(async (writer, ids) => {
    const terms = ids.terms(args.ids, 'ids');
    const statements = await statementsById(writer, terms);
    const missing = terms.find((id) => !statements.has(id));
    if (missing) throw badArgument('ids', `No statement has the id ${ids.abbreviate(missing)}.`);
    return remove(terms, args.cascade ?? false, writer, scope);
  });
}

export function deleteNode(args: { id: string } & Cascade, scope: Scope): Promise<Outcome> {
  return scope.write(async (writer, ids) => {
    const node = [ids.term(args.id, 'id')];
    const statements = [...(await statementsWith(writer, 'id', node)), ...(await statementsAbout(writer, node))];
    return remove([...byId(statements).keys()], args.cascade ?? true, writer, scope);
  });
}

async function remove(ids: readonly Term[], cascade: boolean, writer: Writer, scope: Scope): Promise<Outcome> {
  const outcome = await writer.delete(ids, { cascade });
  scope.unstored = byId(outcome.statements);
  return outcome;
}

async function statementsAbout(writer: Writer, nodes: readonly Term[]): Promise<Statement[]> {
  return [...(await statementsWith(writer, 'subject', nodes)), ...(await statementsWith(writer, 'object', nodes))];
}
