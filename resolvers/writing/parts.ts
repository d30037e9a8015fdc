import { isIri, isLiteral, isTripleTerm, type Term, textOf } from '../../core/terms/term.js';
import { fromJsonTerm } from '../../formats/results/json-terms.js';
import { LongNumber } from '../nodes/json-literal.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import { badArgument, inArgument } from '../request/inputs.js';

export type ObjectInput = Optional<{ object: string; value: unknown; language: string; datatype: string }>;

// `path` names the input that is being read, such as `statements[2].`, for error messages.

export function readPredicate(id: string, path: string, ids: Ids): Term {
  const predicate = ids.vocabularyTerm(id, `${path}predicate`);
  if (!isIri(predicate)) throw badArgument(`${path}predicate`, 'A predicate must be an IRI.');
  return predicate;
}

export function readName(id: string, argument: string, ids: Ids): Term {
  const name = ids.term(id, argument);
  if (isLiteral(name)) throw badArgument(argument, 'A literal cannot name a statement or a graph.');
  if (isTripleTerm(name)) throw badArgument(argument, 'A triple term cannot name a statement or a graph.');
  return name;
}

/** Whether it is a string, a number or a Boolean, as opposed to a SPARQL JSON term. */
export function isPlainValue(value: unknown): boolean {
  return typeof value !== 'object' || value instanceof LongNumber;
}

/** Undefined if the input gives no object. */
export function readObject(
  { object, value, language, datatype }: ObjectInput,
  path: string,
  ids: Ids,
): Term | undefined {
  const argument = `${path}value`;
  const isQualified = language != null || datatype != null;
  if (value == null) {
    if (isQualified) throw badArgument(argument, '"language" and "datatype" need a "value".');
    return object == null ? undefined : ids.term(object, `${path}object`);
  }
  if (object != null) throw badArgument(argument, 'Give "object" or "value", not both.');
  if (!isQualified) return inArgument(argument, () => fromJsonTerm(value));
  if (!isPlainValue(value) || (language != null && typeof value !== 'string')) {
    throw badArgument(
      argument,
      'With "language" it must be a string, and with "datatype" a string, a number or a Boolean.',
    );
  }
  const datatypeIri = datatype == null ? undefined : ids.vocabularyTerm(datatype, `${path}datatype`);
  return inArgument(argument, () => {
    const text = textOf(fromJsonTerm(value));
    return fromJsonTerm({ type: 'literal', value: text, 'xml:lang': language, datatype: datatypeIri });
  });
}
