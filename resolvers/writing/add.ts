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

/** An input that has not been read yet, with the subject and the default graph that its parent gives it. */
interface Pending {
  readonly input: AnnotationInput;
  readonly path: string;
  readonly subject: Term;
  readonly graph: Term | null;
}

export interface Addition extends Outcome {
  readonly warnings: readonly string[];
}

export function addStatements(inputs: readonly StatementInput[], scope: Scope): Promise<Addition> {
  return scope.write(async (writer, ids) => {
    let pending = inputs.map((input, index): Pending => {
      const path = `statements[${index}].`;
      return { input, path, subject: ids.term(input.subject, `${path}subject`), graph: null };
    });
    const levels: NewStatement[][] = [];
    while (pending.length > 0) {
      const statements = await readLevel(pending, writer, ids);
      levels.push(statements);
      pending = pending.flatMap((parent, index) => annotationsOf(parent, statements[index]));
    }
    const counts = await writer.insert(levels.flat());
    const selectors = (levels[0] ?? []).map(({ id, ...triple }) => (id ? { id } : triple));
    return {
      ...counts,
      statements: (await firstStatements(writer, selectors)) as Statement[],
      warnings: writer.warnings(),
    };
  });
}

async function readLevel(pending: readonly Pending[], writer: Writer, ids: Ids): Promise<NewStatement[]> {
  const names = pending.map(({ input, path }) => (input.id == null ? undefined : readName(input.id, `${path}id`, ids)));
  const replaced = await statementsById(
    writer,
    names.filter((name) => name !== undefined),
  );
  const statements: NewStatement[] = [];
  for (const [index, { input, path, subject, graph }] of pending.entries()) {
    if (writer.budget.shouldPause()) await writer.budget.pause();
    const name = names[index];
    const predicate = readPredicate(input.predicate, path, ids);
    const object = readObject(input, path, ids);
    if (object === undefined) throw badArgument(`${path}object`, 'A statement needs an "object" or a "value".');
    const inherited = (name && replaced.get(name)) || { graph };
    statements.push({
      subject,
      predicate,
      object,
      id: name ?? (input.parallel || input.annotations?.length ? writer.mint() : undefined),
      graph: input.graph == null ? inherited.graph : readName(input.graph, `${path}graph`, ids),
    });
  }
  return statements;
}

function annotationsOf({ input: parent, path }: Pending, { id, graph }: NewStatement): Pending[] {
  return (parent.annotations ?? []).map((input, index) => {
    return { input, path: `${path}annotations[${index}].`, subject: id as Term, graph: graph ?? null };
  });
}
