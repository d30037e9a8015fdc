import { newColumn } from '../../storage/allocate.js';
import type { Budget } from '../../storage/budget.js';
import type { Source } from '../../storage/source.js';
import { type Column, fitsInline, makeId, serialOf, Tag, type TermId, tagOf, UNBOUND } from '../../storage/term-id.js';
import type { Dialect } from '../dialect.js';
import { integerValue, smallIntegerOf, termOfValue, type Value, valueOfTerm } from '../functions/value.js';
import type { Remote } from '../remote.js';

/** Few enough to stay in the processor's cache, as most values are read once. */
const CACHED_VALUES = 512;
const LONGEST_CACHED = 1024;

/** What all the operators of one query share. */
export class Context {
  /** Each id has one place, which it takes from any other. */
  #recent: { readonly ids: Column; readonly values: Value[] } | undefined;

  constructor(
    readonly source: Source,
    readonly budget: Budget,
    readonly dialect: Dialect,
    readonly remote: Remote | undefined,
    readonly now = new Date(),
  ) {}

  /** The same context, on a share of the budget. */
  share(): Context {
    return new Context(this.source, this.budget.share(), this.dialect, this.remote, this.now);
  }

  valueOfId(id: TermId): Value | undefined {
    if (id === UNBOUND) return undefined;
    if (tagOf(id) === Tag.integer) return integerValue(serialOf(id));
    this.#recent ??= { ids: newColumn(CACHED_VALUES), values: new Array(CACHED_VALUES) };
    const { ids, values } = this.#recent;
    const place = (id >> 3) & (CACHED_VALUES - 1);
    if (ids[place] === id) return values[place];
    const term = this.source.terms.termOf(id);
    const value = valueOfTerm(term);
    if (term.length < LONGEST_CACHED) [ids[place], values[place]] = [id, value];
    return value;
  }

  idOfValue(value: Value | undefined): TermId {
    if (value === undefined) return UNBOUND;
    const integer = smallIntegerOf(value);
    if (integer !== undefined && fitsInline(integer)) return makeId(integer, Tag.integer);
    return this.source.terms.idOf(termOfValue(value));
  }
}
