import type { Budget } from '../../core/runtime/budget.js';
import { fitsInline, makeId, serialOf, Tag, type TermId, tagOf, UNBOUND } from '../../core/terms/term-id.js';
import type { Source } from '../../storage/source.js';
import type { Databases } from '../databases.js';
import type { Dialect } from '../dialect.js';
import { integerValue, smallIntegerOf, termOfValue, type Value } from '../functions/value.js';
import type { Planner } from '../plan/planner.js';
import type { Remote } from '../remote.js';
import { ValueCache } from './value-cache.js';

/** What a query or an update's operation is evaluated with. */
export class Context {
  #values: ValueCache | undefined;

  constructor(
    readonly source: Source,
    readonly budget: Budget,
    readonly dialect: Dialect,
    readonly remote: Remote | undefined,
    readonly planner: Planner,
    readonly databases?: Databases | undefined,
    readonly now = new Date(),
  ) {}

  /** The same context, with a child budget. */
  child(): Context {
    const { source, budget, dialect, remote, planner, databases, now } = this;
    return new Context(source, budget.child(), dialect, remote, planner, databases, now);
  }

  valueOfId(id: TermId): Value | undefined {
    if (id === UNBOUND) return undefined;
    if (tagOf(id) === Tag.integer) return integerValue(serialOf(id));
    this.#values ??= new ValueCache(this.source.terms);
    return this.#values.get(id);
  }

  idOfValue(value: Value | undefined): TermId {
    if (value === undefined) return UNBOUND;
    const integer = smallIntegerOf(value);
    if (integer !== undefined && fitsInline(integer)) return makeId(integer, Tag.integer);
    return this.source.terms.idOf(termOfValue(value));
  }
}
