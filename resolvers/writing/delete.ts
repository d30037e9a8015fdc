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
    return remove(statements, args.cascade ?? false, writer, scope);
  });
}

export function deleteNode(args: { id: string } & Cascade, scope: Scope): Promise<Outcome> {
  return scope.write(async (writer, ids) => {
    const node = [ids.term(args.id, 'id')];
    const statements = [...(await statementsWith(writer, 'id', node)), ...(await statementsAbout(writer, node))];
    return remove(byId(statements), args.cascade ?? true, writer, scope);
  });
}

/** The cascade is followed here, not left to the writer, as the response tells each statement that went. */
async function remove(doomed: Map<Term, Statement>, cascade: boolean, writer: Writer, scope: Scope): Promise<Outcome> {
  for (let frontier = cascade ? [...doomed.keys()] : []; frontier.length > 0; ) {
    const dependent = (await statementsAbout(writer, frontier)).filter(({ id }) => !doomed.has(id));
    for (const statement of dependent) doomed.set(statement.id, statement);
    frontier = dependent.map(({ id }) => id);
  }
  scope.unstored = doomed;
  return { ...(await writer.delete([...doomed.keys()])), statements: [...doomed.values()] };
}

async function statementsAbout(writer: Writer, nodes: readonly Term[]): Promise<Statement[]> {
  return [...(await statementsWith(writer, 'subject', nodes)), ...(await statementsWith(writer, 'object', nodes))];
}
