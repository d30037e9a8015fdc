import type { Statement } from '../../core/terms/statement.js';
import {
  datatypeOf,
  isLiteral,
  languageLiteral,
  languageOf,
  literal,
  needsLanguage,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import type { Writer } from '../../kgsql/api.js';
import { isIllTyped } from '../../kgsql/functions/lexical.js';
import { describeTerm } from '../../kgsql/plan/describe.js';
import { statementsById } from '../nodes/lookups.js';
import type { Optional } from '../request/batch.js';
import { badArgument } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { isPlainValue, type ObjectInput, readName, readObject, readPredicate } from './parts.js';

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
    const object = readObject(args, '', ids) ?? before.object;
    const statement: Statement = {
      subject: subject == null ? before.subject : ids.term(subject, 'subject'),
      predicate: predicate == null ? before.predicate : readPredicate(predicate, '', ids),
      object: isBareValue(args) ? typedLike(before.object, object, writer) : object,
      id,
      graph: graph === undefined ? before.graph : named,
    };
    await writer.insert([statement]);
    return statement;
  });
}

function isBareValue({ value, language, datatype }: ObjectInput): boolean {
  return value != null && isPlainValue(value) && language == null && datatype == null;
}

/**
 * Gives a new value the old one's language or datatype. A client reads a date or a tagged text as a JSON string, and
 * saving that string must not change its type. A number or a Boolean never becomes text.
 */
function typedLike(old: Term, value: Term, writer: Writer): Term {
  if (!isLiteral(old)) return value;
  const [language, datatype] = [languageOf(old), datatypeOf(old)];
  if (language && datatypeOf(value) === XSD.string) return languageLiteral(textOf(value), language);
  if (datatype === XSD.string || needsLanguage(datatype)) return value;
  const typed = literal(textOf(value), datatype);
  if (!isIllTyped(typed)) return typed;
  const [wanted, actual] = [datatype, datatypeOf(value)].map(describeTerm);
  writer.warn(
    `${describeTerm(value)} is not a valid ${wanted}, the datatype of the old value. It is stored as ${actual}.`,
  );
  return value;
}
