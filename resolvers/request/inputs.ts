import { type ExecutionArgs, type OperationDefinitionNode, valueFromASTUntyped } from 'graphql';
import { badInput, hasCode, type KgsqlError } from '../../core/runtime/errors.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';

export const DEFAULT_PAGE_SIZE = 100;

/** Ids are parsed in one go, during which no other request is served. */
export const MAX_LISTED_VALUES = 10_000;

const CHARACTERS_PER_FIELD_OF_COST = 128;
/** Variables are also coerced without a pause, so each of their values has a cost. */
export const COST_PER_VALUE = 10;

export function badArgument(argument: string, cause: string): KgsqlError {
  return badInput(`In ${argument}: ${cause}`, { argument });
}

/** Runs `read`, and adds the argument's name to any `BAD_INPUT` that it throws. */
export function inArgument<Value>(argument: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw hasCode(error, 'BAD_INPUT') ? badArgument(argument, error.message) : error;
  }
}

export function notNegative(number: number, argument: string): number {
  if (number < 0) throw badArgument(argument, `It must be 0 or more, not ${number}.`);
  return number;
}

/** For lists whose every item adds work to every row. */
export function checkCount(count: number, max: number, noun: string, argument: string): void {
  if (count > max) throw badArgument(argument, `There may be ${max} ${noun} at most.`);
}

export function pageSize(size: number | null | undefined, { maxPageSize }: Limits, argument = 'first'): number {
  if (size == null) return Math.min(DEFAULT_PAGE_SIZE, maxPageSize);
  if (size > maxPageSize) throw limitExceeded('maxPageSize', maxPageSize);
  return notNegative(size, argument);
}

/** What reading some arguments or variables costs. They are read by recursion, so their nesting is limited too. */
export function costOfInput(input: unknown, limits: Limits, nesting = 0): number {
  if (typeof input === 'string') return Math.floor(input.length / CHARACTERS_PER_FIELD_OF_COST);
  if (typeof input !== 'object' || input === null) return 0;
  if (nesting > limits.maxNesting) throw limitExceeded('maxNesting', limits.maxNesting);
  let cost = 0;
  for (const member of Array.isArray(input) ? input : Object.values(input)) {
    cost += COST_PER_VALUE + costOfInput(member, limits, nesting + 1);
    if (cost > limits.maxCost) throw limitExceeded('maxCost', limits.maxCost);
  }
  return cost;
}

/** The variables as they were sent, with the operation's defaults. */
export function variablesOf(
  { variableDefinitions = [] }: OperationDefinitionNode,
  { variableValues }: ExecutionArgs,
): Record<string, unknown> {
  const defaults = variableDefinitions.map(({ variable, defaultValue }) => [
    variable.name.value,
    defaultValue && valueFromASTUntyped(defaultValue),
  ]);
  return { ...Object.fromEntries(defaults), ...variableValues };
}
