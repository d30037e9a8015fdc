import type { NewStatement, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Outcome, Writer } from '../../kgsql/api.js';
import { firstStatements, statementsById } from '../nodes/lookups.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import { badArgument } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { type ObjectInput, readName, readObject, readPredicate } from './parts.js';

export interface AnnotationInput extends ObjectInput, Optional<{ id: string; graph: string; parallel: boolean }> {
  readonly predicate: string;
  readonly annotations?: AnnotationInput[] | null | undefined;
}

export interface StatementInput extends AnnotationInput {
  readonly subject: string;
}

/** An input that is yet to be read, and what it takes from its surroundings. */
interface Pending {
  readonly input: AnnotationInput;
  readonly path: string;
  readonly subject: Term;
  readonly graph: Term | null;
}

export function addStatements(inputs: readonly StatementInput[], scope: Scope): Promise<Outcome> {
  return scope.write(async (writer, ids) => {
    let pending = inputs.map((input, index): Pending => {
      const path = `statements[${index}].`;
      return { input, path, subject: ids.term(input.subject, `${path}subject`), graph: null };
    });
    const levels: NewStatement[][] = [];
    while (pending.length > 0) {
      const drafts = await draftsOf(pending, writer, ids);
      levels.push(drafts);
      pending = pending.flatMap((parent, index) => annotationsOf(parent, drafts[index]));
    }
    const counts = await writer.insert(levels.flat());
    const selectors = (levels[0] ?? []).map(({ id, ...triple }) => (id ? { id } : triple));
    return { ...counts, statements: (await firstStatements(writer, selectors)) as Statement[] };
  });
}

async function draftsOf(pending: readonly Pending[], writer: Writer, ids: Ids): Promise<NewStatement[]> {
  const names = pending.map(({ input, path }) => (input.id == null ? undefined : readName(input.id, `${path}id`, ids)));
  const replaced = await statementsById(
    writer,
    names.filter((name) => name !== undefined),
  );
  const drafts: NewStatement[] = [];
  for (const [index, { input, path, subject, graph }] of pending.entries()) {
    if (writer.budget.shouldPause()) await writer.budget.pause();
    const name = names[index];
    const predicate = readPredicate(input.predicate, path, ids);
    const object = readObject(input, path, ids);
    if (object === undefined) throw badArgument(`${path}object`, 'A statement needs an "object" or a "value".');
    const usualGraph = (name && replaced.get(name)) || { graph };
    drafts.push({
      subject,
      predicate,
      object,
      id: name ?? (input.parallel || input.annotations?.length ? writer.mint() : undefined),
      graph: input.graph == null ? usualGraph.graph : readName(input.graph, `${path}graph`, ids),
    });
  }
  return drafts;
}

function annotationsOf({ input: parent, path }: Pending, { id, graph }: NewStatement): Pending[] {
  return (parent.annotations ?? []).map((input, index) => {
    return { input, path: `${path}annotations[${index}].`, subject: id as Term, graph: graph ?? null };
  });
}
