import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type ConstantPattern, type Source } from '../../../storage/source.js';
import type { Algebra } from '../../algebra/algebra.js';
import { join, oneOf } from '../../algebra/build.js';
import { planQuery } from '../../evaluate/execution.js';
import { variablesOf } from '../../plan/analysis/variables.js';
import { isRuleFailure, type RuleEvaluator } from '../judging/rule-evaluator.js';
import { statementsBelow } from '../judging/statements-below.js';
import { type Anchor, anchorsOf } from './anchors.js';

export interface NestingOracle {
  /** Whether some statement that matches may have an entity other than its subject. */
  mayBeNested(pattern: ConstantPattern): Promise<boolean>;
  /** How many statements had to be read because the answer was yes. */
  noteCost(pattern: ConstantPattern, statements: number): void;
}

/** Something that was looked for with a limit: what was found, or else the limit that it exceeded. */
interface Attempt {
  readonly limit: number;
  readonly found: Promise<Column | undefined>;
}

/**
 * Works out from a caller's rules which subjects their readable statements can have, so that a read can start from those
 * and not from every statement of the store. This is the join of the rules into the plan.
 */
export class ReadableSubjects {
  #anchors: readonly Anchor[] | undefined;
  readonly #attempts = new Map<string, Attempt>();

  constructor(
    private readonly graph: Source,
    private readonly rules: RuleEvaluator,
    private readonly nesting?: NestingOracle,
  ) {}

  /** Ascending ids that include the subject of each readable match, unless finding them takes over `limit` rows. */
  async of(pattern: ConstantPattern, limit: number): Promise<Column | undefined> {
    this.#anchors ??= this.rules.rules.flatMap(({ effect, actions, pattern: where }) =>
      effect === 'allow' && actions.includes('read') && where ? anchorsOf(where) : [],
    );
    const lists: Column[] = [];
    for (const [index, anchor] of this.#anchors.entries()) {
      const subjects = await this.#subjectsFor(anchor, index, pattern, limit);
      if (!subjects) return undefined;
      if (subjects.length > 0) lists.push(subjects);
    }
    return lists.length === 1 ? lists[0] : sortedUnion(lists);
  }

  async #subjectsFor(
    anchor: Anchor,
    index: number,
    pattern: ConstantPattern,
    limit: number,
  ): Promise<Column | undefined> {
    const { variable } = anchor;
    const { certain } = variablesOf(anchor.where);
    const fixed = SLOTS.filter((slot) => certain.has(slot) && (pattern[slot] ?? DEFAULT_GRAPH) !== DEFAULT_GRAPH);
    const key = [index, ...fixed.flatMap((slot) => [slot, pattern[slot]])].join();
    const values = await this.#attempt(key, limit, () => {
      const constants = fixed.map((slot) => oneOf(slot, [this.graph.terms.termOf(pattern[slot] as TermId)]));
      return this.#valuesOf(join([...constants, anchor.where]), variable, limit);
    });
    if (!values || values.length === 0 || variable === undefined || variable === 'subject') return values;
    if (variable !== 'entity') {
      const slot = variable === 'statement' ? 'id' : variable;
      return this.#attempt(`${key} ${JSON.stringify(pattern)}`, limit, () =>
        this.#subjectsWith(slot, values, pattern, limit),
      );
    }
    if (this.nesting && !(await this.nesting.mayBeNested(pattern))) return values;
    return this.#attempt(`${key} below`, limit, () => this.#subjectsBelow(values, pattern, limit));
  }

  async #subjectsBelow(entities: Column, pattern: ConstantPattern, limit: number): Promise<Column | undefined> {
    const columns: Column[] = [];
    let rows = 0;
    for await (const { subject } of statementsBelow(this.graph, 'subject', entities)) {
      columns.push(subject);
      rows += subject.length;
      if (rows > limit) break;
    }
    this.nesting?.noteCost(pattern, rows);
    return rows > limit ? undefined : sortedUnion(columns);
  }

  /** A search that has failed is tried again only with at least twice the limit, so the tries cost little in all. */
  async #attempt(key: string, limit: number, search: () => Promise<Column | undefined>): Promise<Column | undefined> {
    const earlier = this.#attempts.get(key);
    if (earlier && ((await earlier.found) || limit < 2 * earlier.limit)) return earlier.found;
    const found = search();
    this.#attempts.set(key, { limit, found });
    this.rules.context.budget.reserve((await found)?.byteLength ?? 0);
    return found;
  }

  /** With no variable, the answer is empty if the pattern has no row, and otherwise unknown. */
  async #valuesOf(where: Algebra, variable: string | undefined, limit: number): Promise<Column | undefined> {
    const columns: Column[] = [];
    let rows = 0;
    try {
      const execution = await planQuery(where, variable ? [variable] : [], this.rules.context, {
        ignoresRepeats: true,
      });
      for await (const batch of execution.run()) {
        rows += batch.size;
        if (rows > limit || !variable) return undefined;
        columns.push(batch.columns[0].slice(0, batch.size));
      }
    } catch (error) {
      if (isRuleFailure(error)) return undefined;
      throw error;
    }
    return sortedUnion(columns);
  }

  async #subjectsWith(
    slot: Slot,
    values: Column,
    pattern: ConstantPattern,
    limit: number,
  ): Promise<Column | undefined> {
    const columns: Column[] = [];
    let rows = 0;
    for (let start = 0; start < values.length; start += BATCH_SIZE) {
      const part = values.subarray(start, start + BATCH_SIZE);
      const given = { ...pattern, [slot]: part };
      for await (const matches of this.graph.match({
        size: part.length,
        given,
        wanted: ['subject'],
        graphs: ALL_GRAPHS,
        distinct: false,
      })) {
        rows += matches.size;
        if (rows > limit) return undefined;
        columns.push(matches.columns.subject as Column);
      }
    }
    return sortedUnion(columns);
  }
}

export function sortedUnion(lists: readonly ArrayLike<TermId>[]): Column {
  const all = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  let size = 0;
  for (const list of lists) {
    all.set(list, size);
    size += list.length;
  }
  // An index usually gives them in order already.
  if (all.some((id, index) => index > 0 && id < all[index - 1])) all.sort();
  size = 0;
  for (const id of all) if (size === 0 || id !== all[size - 1]) all[size++] = id;
  return all.subarray(0, size);
}
