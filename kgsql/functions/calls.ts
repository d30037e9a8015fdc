import type { Budget } from '../../storage/budget.js';
import { checkLength } from './guards.js';
import type { StrictFunction } from './library.js';
import type { Evaluator, Scope } from './scope.js';
import { isSimpleString, stringValue, type Value, valueOfTerm } from './value.js';

/** Work on a value with more characters or digits than this takes long enough to be worth a look at the clock. */
const BULKY = 256;

/** Reading a long term takes time, as does whatever follows, and one expression may do so thousands of times. */
export function variableReader(name: string, scope: Scope): Evaluator {
  const read = scope.variable(name);
  return (row) => {
    const value = read(row);
    if (value?.term !== undefined && value.term.length > BULKY) scope.budget.check();
    return value;
  };
}

export function strictCall(apply: StrictFunction, args: readonly Evaluator[], budget: Budget): Evaluator {
  const [first, second] = args;
  if (args.length === 1) {
    return (row) => {
      const value = first(row);
      return value && checked(apply(value), value, budget);
    };
  }
  if (args.length === 2) {
    return (row) => {
      const left = first(row);
      const right = left && second(row);
      return right && checked(apply(left, right), left, budget);
    };
  }
  return (row) => {
    const values = args.map((argument) => argument(row));
    return values.every((value) => value !== undefined) ? checked(apply(...values), values[0], budget) : undefined;
  };
}

/** CONCAT checks the length as it goes, so that it never holds many long arguments at once. */
export function concatenation(args: readonly Evaluator[], budget: Budget): Evaluator {
  return (row) => {
    let text = '';
    let language: string | undefined;
    for (const argument of args) {
      const value = argument(row);
      if (value?.kind !== 'string') return undefined;
      checkLength(text.length + value.text.length, budget);
      text += value.text;
      language = (language ?? value.language) === value.language ? value.language : '';
    }
    return checked(stringValue(text, language), undefined, budget);
  };
}

export function coalescence(args: readonly Evaluator[]): Evaluator {
  return (row) => {
    for (const argument of args) {
      const value = argument(row);
      if (value) return value;
    }
    return undefined;
  };
}

export function newBlankNode(label: Evaluator | undefined, scope: Scope): Evaluator {
  if (label === undefined) return (row) => valueOfTerm(scope.blankNode(row, undefined));
  return (row) => {
    const value = label(row);
    return value && isSimpleString(value) ? valueOfTerm(scope.blankNode(row, value.text)) : undefined;
  };
}

function checked(result: Value | undefined, argument: Value | undefined, budget: Budget): Value | undefined {
  if (isBulky(result) || isBulky(argument)) {
    budget.check();
    if (result?.kind === 'string') checkLength(result.text.length, budget);
  }
  return result;
}

function isBulky(value: Value | undefined): boolean {
  if (value?.kind === 'string') return value.text.length > BULKY;
  return value?.kind === 'number' && value.exact !== undefined && value.exact.length > BULKY;
}
