import { type Abbreviate, abbreviator } from '../../core/terms/abbreviate.js';
import type { Selector } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { DEFAULT_NAMESPACE } from '../../core/terms/vocabulary.js';
import type { Writer } from '../../kgsql/api.js';
import { impliedNamespace } from '../../kgsql/syntax/names.js';
import { parseTerm } from '../../kgsql/syntax/term.js';
import { badArgument, checkCount, inArgument, MAX_LISTED_VALUES } from './inputs.js';

const PATTERN_SLOTS = ['subject', 'predicate', 'object', 'graph'] as const;
const PREFIXED_NAME = /^(?!urn:)([a-z][\w.-]*):[^:/@]*$/i;

export type PatternArguments = { readonly [Slot in (typeof PATTERN_SLOTS)[number]]?: string | null | undefined };

/** Reads and abbreviates ids, by the store's prefixes. */
export class Ids {
  #usesDefaultNamespace = false;
  #abbreviate: Abbreviate | undefined;

  constructor(private readonly stored: ReadonlyMap<string, string>) {}

  term(id: string, argument: string): Term {
    const term = inArgument(argument, () => parseTerm(id, this.stored));
    this.#usesDefaultNamespace ||= term.includes(DEFAULT_NAMESPACE) && !id.includes(DEFAULT_NAMESPACE);
    return term;
  }

  /** For a predicate or a datatype that is written. An unknown prefix is refused, or `schema:name` would be stored as an IRI. */
  vocabularyTerm(id: string, argument: string): Term {
    const term = this.term(id, argument);
    const prefix = term === id ? PREFIXED_NAME.exec(id)?.[1] : undefined;
    if (prefix === undefined) return term;
    throw badArgument(
      argument,
      `The prefix "${prefix}:" is unknown. Store it with setPrefix, or write <${id}> if that is the whole IRI.`,
    );
  }

  terms(ids: readonly string[], argument: string): Term[] {
    checkCount(ids.length, MAX_LISTED_VALUES, 'ids', argument);
    return [...new Set(ids.map((id, index) => this.term(id, `${argument}[${index}]`)))];
  }

  selector(args: PatternArguments): Selector {
    const given = PATTERN_SLOTS.filter((slot) => args[slot] != null);
    return Object.fromEntries(given.map((slot) => [slot, this.term(args[slot] as string, slot)]));
  }

  namespace(prefix: string): string | undefined {
    return impliedNamespace(prefix, this.stored);
  }

  /** The first write that uses `:` settles what it means, as in KGSQL. */
  async fixDefaultPrefix(writer: Writer): Promise<void> {
    if (this.#usesDefaultNamespace) await writer.adoptPrefixes([['', DEFAULT_NAMESPACE]]);
  }

  /** The term as KGSQL text, which also works as an id. */
  abbreviate(term: Term): string {
    this.#abbreviate ??= abbreviator(this.stored);
    return this.#abbreviate(term);
  }
}
