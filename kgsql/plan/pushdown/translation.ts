import type { Algebra, Condition, LeftJoin, Minus, Pattern, Union, Values } from '../../algebra/algebra.js';
import { join } from '../../algebra/build.js';
import { inputsOf } from '../../algebra/traverse.js';
import { canFail, isMovable } from '../analysis/conditions.js';
import { intersectionOf, isSubset, overlaps, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { JoinStep } from '../cost/partial-order.js';
import { variablesToHide } from '../implement/joins/isolation.js';
import { orderParts } from '../implement/joins/join-steps.js';
import { matchesOnce, placesOf } from '../implement/patterns/patterns.js';
import type { RowProperties } from '../implement/pipeline.js';
import { joinedWith, type Planning, type RequiredProperties } from '../implement/planning.js';
import type { PushedPart, PushedRanking } from '../operators/patterns.js';
import { comparisonsOf } from './filters.js';
import { rankedFirst } from './ranking.js';

/** Cypher's planner slows down sharply on longer queries. */
export const MAX_PATTERNS = 16;

/** Algebra in a form that a source can take. */
export interface Translation {
  readonly parts: readonly PushedPart[];
  /** The conditions that are still to be applied to its solutions, in order. */
  readonly rest: readonly Condition[];
  /** What is known of the incoming rows once they are joined with the parts. */
  readonly properties: RowProperties;
}

/** Translates patterns, their joins, unions and filters, OPTIONAL, MINUS and EXISTS. Each makes one conjunction. */
export class Translator {
  #patterns = 0;

  constructor(
    private readonly planning: Planning,
    private readonly best?: PushedRanking,
  ) {}

  translate(node: Algebra, properties: RowProperties, required: RequiredProperties): Translation | undefined {
    if (variablesOf(node).mentioned.size > 4 * MAX_PATTERNS || variablesToHide(node, properties).size > 0)
      return undefined;
    if (node.kind === 'leftJoin' || node.kind === 'minus') return this.#withRightSide(node, properties, required);
    const [joined, conditions] = node.kind === 'filter' ? [node.input, node.conditions] : [node, []];
    const inputs = joined.kind === 'join' ? joined.inputs : [joined];
    if (inputs.length === 0 || !inputs.every((input) => isSolvable(input, properties))) return undefined;
    if (this.#patterns + patternsIn(joined) > MAX_PATTERNS) return undefined;
    const { steps } = orderParts(joined, conditions.filter(isMovable), properties, this.planning);
    if (steps.some(({ equality }) => equality)) return undefined;
    return this.translateSteps(
      this.best ? rankedFirst(steps, this.best, properties, this.planning) : steps,
      conditions.filter(({ isPrefilter }) => !isPrefilter),
      properties,
      required,
    );
  }

  /** The steps are solvable. Each `mandatory` condition is decided by the source or left in `rest`. */
  translateSteps(
    steps: readonly JoinStep[],
    mandatory: readonly Condition[],
    start: RowProperties,
    required: RequiredProperties,
  ): Translation {
    const parts: PushedPart[] = [];

    let rest = mandatory;
    let properties = start;
    for (const { input, rows, conditions } of steps) {
      const before = properties;
      properties = { ...before, ...joinedWith(before, input, rows) };
      parts.push(
        input.kind === 'union'
          ? this.#union(input, before, required)
          : this.#pattern(input as Pattern, conditions, properties, required),
      );
      for (const condition of conditions.filter((each) => mandatory.includes(each))) {
        const test = this.#existence(condition, properties, required);
        if (!test) continue;
        parts.push(test);
        rest = rest.filter((each) => each !== condition);
      }
    }
    return { parts, rest, properties };
  }

  #union({ inputs }: Union, properties: RowProperties, required: RequiredProperties): PushedPart {
    const partsOf = (branch: Algebra): readonly PushedPart[] =>
      this.translateSteps(orderParts(branch, [], properties, this.planning).steps, [], properties, required).parts;
    return { kind: 'union', branches: inputs.map(partsOf) };
  }

  #withRightSide(node: LeftJoin | Minus, start: RowProperties, required: RequiredProperties): Translation | undefined {
    const isOptional = node.kind === 'leftJoin';
    // MINUS is NOT EXISTS where the sides are sure to share a variable.
    if (
      isOptional
        ? node.conditions.length > 0
        : !overlaps(variablesOf(node.left).certain, variablesOf(node.right).certain)
    ) {
      return undefined;
    }
    const left = this.#exactly(node.left, start, required);
    const right = left && this.#exactly(node.right, left.properties, required);
    if (!left || !right) return undefined;
    const rows = Math.max(left.properties.rows, right.properties.rows);
    return {
      parts: [...left.parts, { kind: isOptional ? 'optional' : 'minus', parts: right.parts }],
      rest: [],
      properties: isOptional
        ? { ...left.properties, possible: unionOf(left.properties.possible, right.properties.possible), rows }
        : left.properties,
    };
  }

  #existence(
    { expression }: Condition,
    properties: RowProperties,
    required: RequiredProperties,
  ): PushedPart | undefined {
    const isNegated = expression.kind === 'call' && expression.name === '!';
    const tested = isNegated ? expression.args[0] : expression;
    if (tested.kind !== 'exists') return undefined;
    const pattern = withoutIdleTables(tested.pattern, properties);
    const inside = this.#exactly(pattern, { ...properties, substituted: properties.possible }, required);
    return inside && { kind: isNegated ? 'notExists' : 'exists', parts: inside.parts };
  }

  /** A translation that leaves no condition to the engine. */
  #exactly(node: Algebra, properties: RowProperties, required: RequiredProperties): Translation | undefined {
    const translation = canFail(node) ? undefined : this.translate(node, properties, required);
    return translation?.rest.length === 0 ? translation : undefined;
  }

  #pattern(
    pattern: Pattern,
    conditions: readonly Condition[],
    { certain }: RowProperties,
    required: RequiredProperties,
  ): PushedPart {
    const { planning } = this;
    this.#patterns++;
    const filters = conditions.flatMap((condition) => {
      const comparisons = comparisonsOf([condition], certain, planning);
      return comparisons ? [{ comparisons, mustHold: !condition.isPrefilter }] : [];
    });

    return {
      kind: 'pattern',
      pattern,
      places: placesOf(pattern, planning.registers),
      distinct: matchesOnce(pattern, required, planning),
      estimate: planning.statistics.of(pattern),
      filters,
    };
  }
}

/** A table of one row, such as `bindEqualities` leaves, cannot change whether a join has rows if it shares no variable. */
function withoutIdleTables(node: Algebra, properties: RowProperties): Algebra {
  if (node.kind !== 'join') return node;
  const isShared = (table: Values): boolean =>
    overlaps(table.variables, properties.possible) ||
    node.inputs.some((other) => other !== table && overlaps(table.variables, variablesOf(other).mentioned));
  return join(node.inputs.filter((input) => input.kind !== 'values' || input.rows.length !== 1 || isShared(input)));
}

/** Whether it is a pattern or a plain union, each of whose variables is bound in all incoming rows or in none. */
export function isSolvable(node: Algebra, properties: RowProperties): boolean {
  return (
    (node.kind === 'pattern' || isPlainUnion(node)) &&
    isSubset(intersectionOf(variablesOf(node).certain, properties.possible), properties.certain)
  );
}

/** Whether its branches are joins of patterns that all have the same variables. */
function isPlainUnion(node: Algebra): boolean {
  if (node.kind !== 'union' || node.inputs.length === 0) return false;
  const { certain, possible } = variablesOf(node);
  const isPlain = (branch: Algebra): boolean =>
    branch.kind === 'pattern' ||
    (branch.kind === 'join' && branch.inputs.length > 0 && branch.inputs.every(({ kind }) => kind === 'pattern'));
  return certain.size === possible.size && node.inputs.every(isPlain);
}

export function patternsIn(node: Algebra): number {
  return inputsOf(node).reduce((sum, input) => sum + patternsIn(input), Number(node.kind === 'pattern'));
}
