import { gather, keyAt, rowRange } from '../../../core/columns/columns.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Algebra, Expression } from '../../algebra/algebra.js';
import { call, exists, filter, join } from '../../algebra/build.js';
import type { Context } from '../../evaluate/context.js';
import { planQuery } from '../../evaluate/execution.js';
import { canFail } from '../../plan/analysis/conditions.js';
import { variablesOf } from '../../plan/analysis/variables.js';
import { NO_VALUE } from '../rules/pattern.js';
import { type Action, type Caller, type Rule, STATEMENT_VARIABLES, type StatementVariable } from '../rules/rule.js';

const MAX_REMEMBERED = 2 ** 15;
const BYTES_PER_OUTCOME = 60;
/** These end the request. They say nothing about a rule, and to deny in silence would give a wrong answer. */
const REQUEST_FAILURES = ['TIMEOUT', 'CANCELLED', 'LIMIT_EXCEEDED', 'STORE_UNAVAILABLE'];

/** A rule with one caller's `?user` and one store's prefixes. It has no pattern if it cannot be lowered with those. */
export interface BoundRule extends Rule {
  readonly pattern: Algebra | undefined;
}

/** Statements, each with one of its entities. */
export interface Cases extends StatementColumns {
  readonly entity: Column;
}

/** What the rules say about one case. `none` means that no rule allows it. */
export type Verdict =
  | { readonly kind: 'none' }
  | { readonly kind: 'allowed' | 'denied'; readonly rule: Rule; readonly hasFailed?: boolean }
  /** No rule allows it, and this one, which might have, failed. */
  | { readonly kind: 'undecided'; readonly rule: Rule };

const NO_RULE: Verdict = { kind: 'none' };

type Outcome = 'holds' | 'holdsNot' | 'fails';

/** Asks a caller's rules about batches of statements, on a graph that does not change meanwhile. */
export class RuleEvaluator {
  readonly #tests: readonly RuleTest[];

  constructor(
    readonly rules: readonly BoundRule[],
    readonly context: Context,
    onFailure: Caller['onFailure'],
  ) {
    this.#tests = rules.map((rule) => new RuleTest(rule, context, onFailure));
  }

  async verdicts(action: Action, cases: Cases): Promise<Verdict[]> {
    const verdicts = new Array<Verdict>(cases.id.length).fill(NO_RULE);
    let open = rowRange(0, verdicts.length);
    for (const effect of ['deny', 'allow'] as const) {
      for (const test of this.#tests) {
        const { rule } = test;
        if (rule.effect !== effect || !rule.actions.includes(action) || open.length === 0) continue;
        const outcomes = await test.outcomes(cases, open);
        const ifHolds: Verdict = { kind: effect === 'deny' ? 'denied' : 'allowed', rule };
        const ifFails: Verdict =
          effect === 'deny' ? { kind: 'denied', rule, hasFailed: true } : { kind: 'undecided', rule };
        open = open.filter((row, index) => {
          if (outcomes[index] !== 'holdsNot') verdicts[row] = outcomes[index] === 'holds' ? ifHolds : ifFails;
          return verdicts[row].kind === 'none' || verdicts[row].kind === 'undecided';
        });
      }
    }
    return verdicts;
  }
}

export function isRuleFailure(error: unknown): error is KgsqlError {
  return error instanceof KgsqlError && !REQUEST_FAILURES.includes(error.code);
}

/**
 * One rule. It runs as one query for a whole batch, and once for each different value of the variables that it reads:
 * for a rule about owners, once for each entity.
 */
class RuleTest {
  readonly #variables: readonly StatementVariable[];
  readonly #known = new Map<TermId | string, Outcome>();

  constructor(
    readonly rule: BoundRule,
    private readonly context: Context,
    private readonly onFailure: Caller['onFailure'],
  ) {
    const mentioned = rule.pattern && variablesOf(rule.pattern).mentioned;
    this.#variables = STATEMENT_VARIABLES.filter((name) => mentioned?.has(name));
  }

  /** For the given rows of the cases. */
  async outcomes(cases: Cases, rows: Uint32Array): Promise<Outcome[]> {
    const columns = this.#variables.map((name) => this.#columnOf(name, cases));
    const keys = Array.from(rows, (row) => keyAt(columns, row));
    const outcomes = keys.map((key) => this.#known.get(key));
    const unknown = new Map<TermId | string, number>();
    for (const [index, key] of keys.entries()) if (!outcomes[index]) unknown.set(key, rows[index]);
    if (unknown.size === 0) return outcomes as Outcome[];

    const found = new Map<TermId | string, Outcome>();
    const asked = Uint32Array.from(unknown.values());
    for (let start = 0; start < asked.length; start += BATCH_SIZE) {
      await this.#evaluate(columns, asked.subarray(start, start + BATCH_SIZE), found);
    }
    this.#remember(found);
    return keys.map((key, index) => outcomes[index] ?? found.get(key) ?? 'fails');
  }

  /** A batch that fails is halved, so that an outcome does not depend on what else was asked with it. */
  async #evaluate(columns: readonly Column[], rows: Uint32Array, found: Map<TermId | string, Outcome>): Promise<void> {
    const { pattern } = this.rule;
    if (!pattern) return;
    const given = {
      variables: this.#variables,
      size: rows.length,
      columns: columns.map((column) => gather(column, rows)),
    };
    const keysWhere = async (test: Expression): Promise<Set<TermId | string>> => {
      const keys = new Set<TermId | string>();
      const execution = await planQuery(filter(join([]), test), given.variables, this.context, { given });
      for await (const batch of execution.run())
        for (let row = 0; row < batch.size; row++) keys.add(keyAt(batch.columns, row));
      return keys;
    };
    try {
      const holding = await keysWhere(exists(pattern));
      // Where a filter is undefined, both EXISTS and NOT EXISTS are.
      const notHolding =
        canFail(pattern) && holding.size < rows.length ? await keysWhere(call('!', exists(pattern))) : undefined;
      for (const row of rows) {
        const key = keyAt(columns, row);
        found.set(key, holding.has(key) ? 'holds' : (notHolding?.has(key) ?? true) ? 'holdsNot' : 'fails');
      }
      if (notHolding && holding.size + notHolding.size < rows.length)
        this.onFailure?.(this.rule, 'A filter is undefined for some statement.');
    } catch (error) {
      if (!isRuleFailure(error)) throw error;
      if (rows.length === 1) return this.onFailure?.(this.rule, error.message);
      await this.#evaluate(columns, rows.subarray(0, rows.length >> 1), found);
      await this.#evaluate(columns, rows.subarray(rows.length >> 1), found);
    }
  }

  #columnOf(name: StatementVariable, cases: Cases): Column {
    if (name !== 'graph') return cases[name === 'statement' ? 'id' : name];
    const noValue = this.context.source.terms.idOf(NO_VALUE);
    return cases.graph.map((graph) => (graph === DEFAULT_GRAPH ? noValue : graph));
  }

  #remember(found: ReadonlyMap<TermId | string, Outcome>): void {
    const before = this.#known.size;
    if (before + found.size > maxRemembered(this.context)) this.#known.clear();
    for (const [key, outcome] of found) this.#known.set(key, outcome);
    this.context.budget.reserve((this.#known.size - before) * BYTES_PER_OUTCOME);
  }
}

/** What is remembered only saves time, so it takes no more than a small share of the request's memory. */
function maxRemembered({ budget }: Context): number {
  return Math.min(MAX_REMEMBERED, budget.limits.maxMemory / 32 / BYTES_PER_OUTCOME);
}
