import { groupBy } from '../../../core/runtime/collections.js';
import type { Statement } from '../../../core/terms/statement.js';
import { isLiteral, languageLiteral, languageOf, type Term, textOf } from '../../../core/terms/term.js';
import { type PlainValue, plainValue } from '../../../formats/results/json-terms.js';
import { inPreferredLanguage } from '../../nodes/languages.js';
import { sortedTerms } from '../../nodes/term-order.js';
import type { Ids } from '../../request/ids.js';
import { badArgument, inArgument } from '../../request/inputs.js';
import type { FactType, ValueType } from '../model/model.js';
import { literalOf } from '../model/scalars.js';

// A client saves what it has read, and it reads 60.00 as 60, and a text without its language. So values are compared
// as clients see them.

export function readValue(input: unknown, type: ValueType, at: string, ids: Ids): Term {
  if (type.kind === 'scalar') return inArgument(at, () => literalOf(input, type));
  if (type.kind === 'enum') return input as Term;
  const id = ids.term(input as string, at);
  if (isLiteral(id)) throw badArgument(at, 'It must be the id of a node, and not a literal.');
  return id;
}

/** Whether the given value says what is stored. */
export function repeats(stored: Term, given: Term): boolean {
  return plainValue(stored) === plainValue(given) && (!tagOf(given) || hasSameLanguage(stored, given));
}

export function hasSameLanguage(left: Term, right: Term): boolean {
  return tagOf(left) === tagOf(right);
}

/** The stored facts that some wanted value repeats, and the wanted values that repeat none. */
export function compareValues(
  stored: readonly Statement[],
  endOf: (fact: Statement) => Term,
  wanted: readonly Term[],
): { kept: Set<Statement>; missing: Term[] } {
  const byValue = groupBy(stored, (fact) => plainValue(endOf(fact)));
  const kept = new Set<Statement>();
  const missing: Term[] = [];
  for (const value of wanted) {
    const repeated = byValue.get(plainValue(value))?.filter((fact) => repeats(endOf(fact), value)) ?? [];
    if (repeated.length === 0) missing.push(value);
    for (const fact of repeated) kept.add(fact);
  }
  return { kept, missing };
}

/** The fact that a single value stands in for: the one that it repeats, or else the one that its field shows. */
export function replacedByText(stored: readonly Statement[], value: Term): Statement | undefined {
  const shown = inPreferredLanguage(sortedTerms(stored.map(({ object }) => object)), undefined);
  return stored.find(({ object }) => repeats(object, value)) ?? stored.find(({ object }) => object === shown);
}

/** A text that was given as a bare string takes the language of the one that it replaces. */
export function inLanguageOf(replaced: Term | undefined, value: Term, type: ValueType, input: unknown): Term {
  const language = replaced && type.name === 'Text' && typeof input === 'string' ? tagOf(replaced) : '';
  return language ? languageLiteral(textOf(value), language) : value;
}

/** For each input, the stored fact that it is about: the one with its `id`, or else a free one with its value. */
export function matchFacts(
  stored: readonly Statement[],
  inputs: readonly Readonly<Record<string, unknown>>[],
  type: FactType,
  placeOf: (index: number) => string,
  ids: Ids,
): (Statement | undefined)[] {
  const free = new Map(stored.map((fact) => [fact.id, fact]));
  const named = inputs.map((input, index) => {
    if (input.id == null) return undefined;
    const at = `${placeOf(index)}.id`;
    const fact = free.get(ids.term(input.id as string, at));
    if (!fact) throw badArgument(at, 'It is not the id of one of these facts, or it is listed twice.');
    free.delete(fact.id);
    return fact;
  });
  const byValue: Map<PlainValue, Statement[]> = groupBy(free.values(), ({ object }) => plainValue(object));
  return inputs.map((input, index) => {
    if (named[index] || input.value == null) return named[index];
    const value = readValue(input.value, type.value.type, `${placeOf(index)}.value`, ids);
    const candidates = byValue.get(plainValue(value))?.filter(({ object }) => repeats(object, value)) ?? [];
    // A guess could leave the source of one fact with the other.
    if (candidates.length > 1)
      throw badArgument(`${placeOf(index)}.id`, 'Several facts have this value. Give the id of the one that is meant.');
    const [fact] = candidates;
    return fact && free.delete(fact.id) ? fact : undefined;
  });
}

function tagOf(term: Term): string {
  return isLiteral(term) ? languageOf(term) : '';
}
