import { isLiteral } from '../../../core/terms/term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import type { Reading } from '../../../storage/source.js';
import type { Choice } from '../../syntax/ast/triples.js';
import type { Algebra, Operand } from '../algebra.js';
import { call, constant, filter, join, oneOf, pattern, union } from '../build.js';
import type { Context } from './context.js';
import type { Target } from './nouns.js';

/** Calls `build` with the predicate or class. For a union `:p|:q`, that is a hidden variable that takes each member. */
export function withChoice(context: Context, choice: Choice, build: (operand: Operand) => Algebra): Algebra {
  if (choice.kind !== 'union') return build(context.operand(choice));
  const member = context.hidden();
  const terms = choice.members.map((link) => context.term(link));
  context.choices.set(member.name, terms);
  return join([oneOf(member.name, terms), build(member)]);
}

/** One statement, with the type statement of its object if that was written `[v t C]`. */
export function lowerStatement(
  context: Context,
  subject: Operand,
  predicate: Operand,
  { slot: object, occurrence }: Target<Operand>,
  id?: Operand,
): Algebra {
  if (!occurrence) {
    const reading = id ? undefined : readingOf(context, predicate);
    const statement = pattern(subject, predicate, object, id);
    return reading ? { ...statement, reading } : statement;
  }
  const typeId = context.operand(occurrence.id);
  return withChoice(context, occurrence.noun.type, (type) => {
    const typed = pattern(object, constant(RDF.type), type, typeId);
    if (object.kind === 'constant' && !isLiteral(object.term)) {
      return join([pattern(subject, predicate, object, id), typed]);
    }
    const statementId = id ?? context.hidden();
    const statement = pattern(subject, predicate, object, statementId);
    const ofOccurrence = join([pattern(typeId, constant(KGSQL.of), statementId), typed]);
    if (object.kind === 'constant') return join([statement, ofOccurrence]);
    const literalness = call('ISLITERAL', object);
    return join([statement, union([filter(ofOccurrence, literalness), filter(typed, call('!', literalness))])]);
  });
}

/** A pattern that names `rdf:reifies` also matches reifiers. In SPARQL, one that names no predicate matches an export. */
function readingOf(context: Context, predicate: Operand): Reading | undefined {
  const named = predicate.kind === 'constant' ? [predicate.term] : context.choices.get(predicate.name);
  if (named) return named.includes(RDF.reifies) ? 'withReifies' : undefined;
  return context.command.dialect === 'sparql' ? 'exported' : undefined;
}
