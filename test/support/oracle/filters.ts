import {
  type Atom,
  Discarded,
  datatypeOf,
  type Expression,
  Failure,
  type Group,
  resolve,
  type Solution,
} from './model.js';

type Ask = (group: Group, solution: Solution) => boolean;

/** The operations that are undefined as soon as an operand is. */
const STRICT: Readonly<Record<string, (...operands: Atom[]) => boolean | number>> = {
  '=': (left, right) => areEqual(left, right),
  '!=': (left, right) => !areEqual(left, right),
  '<': (left, right) => compare(left, right) < 0,
  '<=': (left, right) => compare(left, right) <= 0,
  '>': (left, right) => compare(left, right) > 0,
  '>=': (left, right) => compare(left, right) >= 0,
  '+': (left, right) => number(left) + number(right),
  '-': (left, right) => (right === undefined ? -number(left) : number(left) - number(right)),
  '*': (left, right) => number(left) * number(right),
  '/': (left, right) => exactly(number(left) / (number(right) || undefinedValue())),
  '!': (operand) => !boolean(operand),
  not: (operand) => !boolean(operand),
  and: (...operands) => operands.map(boolean).every(Boolean),
  or: (...operands) => operands.map(boolean).some(Boolean),
  isNumeric: isNumber,
  isLiteral: (operand) => datatypeOf(operand) !== undefined,
  isIRI: (operand) => datatypeOf(operand) === undefined,
};

/** Appendix A.2. Nothing recovers from the undefined value, so it is thrown. */
export function holds(expression: Expression, solution: Solution, ask: Ask): boolean {
  const evaluate = (operand: Expression): Atom => {
    if (typeof operand === 'string') return resolve(operand, solution) ?? undefinedValue();
    if (operand.kind === 'ask') return String(ask(operand.group, solution));
    const [left, right] = operand.operands;
    if (operand.name === 'bound') return String((left as Atom) in solution);
    if (operand.name === '||') return String(boolean(evaluate(left)) || boolean(evaluate(right)));
    if (operand.name === '&&') return String(boolean(evaluate(left)) && boolean(evaluate(right)));
    return String(STRICT[operand.name](...operand.operands.map(evaluate)));
  };
  return boolean(evaluate(expression));
}

function undefinedValue(): never {
  throw new Failure('UNDEFINED_FILTER');
}

function isNumber(atom: Atom): boolean {
  return datatypeOf(atom) === 'xsd:integer' || datatypeOf(atom) === 'xsd:decimal';
}

function number(atom: Atom): number {
  return isNumber(atom) ? Number(atom) : undefinedValue();
}

function boolean(atom: Atom): boolean {
  return datatypeOf(atom) === 'xsd:boolean' ? atom === 'true' : undefinedValue();
}

/** Discards a quotient with no exact short form, since the engine may choose its precision. */
function exactly(quotient: number): number {
  if (!Number.isInteger(quotient * 1024)) throw new Discarded();
  return quotient;
}

function areEqual(left: Atom, right: Atom): boolean {
  return isNumber(left) && isNumber(right) ? Number(left) === Number(right) : left === right;
}

function compare(left: Atom, right: Atom): number {
  if (isNumber(left) && isNumber(right)) return Number(left) - Number(right);
  const datatype = datatypeOf(left);
  if (datatype === undefined || datatype !== datatypeOf(right)) return undefinedValue();
  // SPARQL orders Booleans and the paper does not.
  if (datatype === 'xsd:boolean') throw new Discarded();
  return Number(left > right) - Number(left < right);
}
