import type { Value } from '../value.js';
import { absolute, ceiling, floor, round } from './arithmetic.js';
import { floatingValue, type NumberValue } from './number.js';

export const NUMBER_FUNCTIONS = {
  ABS: onNumber(absolute),
  CEIL: onNumber(ceiling),
  FLOOR: onNumber(floor),
  ROUND: onNumber(round),
  RAND: (): Value => floatingValue('double', Math.random()),
};

function onNumber(apply: (value: NumberValue) => Value): (value: Value) => Value | undefined {
  return (value) => (value.kind === 'number' ? apply(value) : undefined);
}
