import { createHash } from 'node:crypto';
import { blankNode, newBlankNodeScope, type Term } from '../../core/terms/term.js';
import { checkLength, checkProgress } from './guards.js';
import type { StrictFunction } from './library.js';
import type { Evaluator, Scope } from './scope.js';
import { isSimpleString, stringValue, type Value, valueOfTerm } from './value.js';

/** After work on a value with more characters or digits than this, the time limit is checked. */
const LONG_VALUE = 256;

export function constantReader(term: Term, scope: Scope): Evaluator {
  const value = valueOfTerm(term);
  return term.length > LONG_VALUE ? checkedReader(() => value, scope) : () => value;
}

/** Checks the time limit after reading a long term, because one expression may read it thousands of times. */
export function checkedReader(read: Evaluator, scope: Scope): Evaluator {
  return (row) => {
    const value = read(row);
    if (value?.term !== undefined && value.term.length > LONG_VALUE) checkProgress(value.term.length, scope);
    return value;
  };
}

export function strictCall(apply: StrictFunction, args: readonly Evaluator[], scope: Scope): Evaluator {
  const [first, second] = args;
  if (args.length === 1) {
    return (row) => {
      const value = first(row);
      return value && checked(apply(value), value, scope);
    };
  }
  if (args.length === 2) {
    return (row) => {
      const left = first(row);
      const right = left && second(row);
      return right && checked(apply(left, right), left, scope);
    };
  }
  return (row) => {
    const values = args.map((argument) => argument(row));
    return values.every((value) => value !== undefined) ? checked(apply(...values), values[0], scope) : undefined;
  };
}

/** CONCAT checks the length as it goes, so that it never holds many long arguments at once. */
export function concatenation(args: readonly Evaluator[], scope: Scope): Evaluator {
  return (row) => {
    let text = '';
    let language: string | undefined;
    for (const argument of args) {
      const value = argument(row);
      if (value?.kind !== 'string') return undefined;
      checkLength(text.length + value.text.length, scope.budget);
      text += value.text;
      language = (language ?? value.language) === value.language ? value.language : '';
    }
    return checked(stringValue(text, language), undefined, scope);
  };
}

export function coalesce(args: readonly Evaluator[]): Evaluator {
  return (row) => {
    for (const argument of args) {
      const value = argument(row);
      if (value) return value;
    }
    return undefined;
  };
}

export function newBlankNode(label: Evaluator | undefined, scope: Scope): Evaluator {
  if (label === undefined) return () => valueOfTerm(blankNode(newBlankNodeScope()));
  return (row) => {
    const value = label(row);
    if (!value || !isSimpleString(value)) return undefined;
    return valueOfTerm(blankNode(scope.blankNodeScope(row) + createHash('md5').update(value.text).digest('hex')));
  };
}

function checked(result: Value | undefined, argument: Value | undefined, scope: Scope): Value | undefined {
  if (isLong(result) || isLong(argument)) {
    const length =
      result?.kind === 'string' ? result.text.length : result?.kind === 'tripleTerm' ? result.term.length : 0;
    checkLength(length, scope.budget);
    checkProgress(length, scope);
  }
  return result;
}

function isLong(value: Value | undefined): boolean {
  if (value?.kind === 'string') return value.text.length > LONG_VALUE;
  if (value?.kind === 'tripleTerm') return value.term.length > LONG_VALUE;
  return value?.kind === 'number' && value.exact !== undefined && value.exact.length > LONG_VALUE;
}
