import { partValuesOf, termOfValue, type Value } from './value.js';

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/**
 * A whole number that is the same for any two values that are `=`, and seldom for others. There is none for a value that
 * only its own term has.
 */
export function equalityKey(value: Value): number | undefined {
  switch (value.kind) {
    case 'iri':
    case 'blankNode':
    case 'string':
    case 'opaque':
      return undefined;
    case 'boolean':
      return Number(value.truth);
    // A decimal equals the float that it rounds to, so the key can be no more precise than a float.
    case 'number':
      return bitsOfFloat(value.nearest);
    case 'moment':
      return Number(BigInt.asUintN(48, BigInt(value.instant)));
    case 'duration':
      return bitsOfFloat(Number(value.months) + Number(value.seconds.toString()));
    case 'tripleTerm':
      return partValuesOf(value).reduce(
        (key, part) => mixed(key, equalityKey(part) ?? keyOfText(termOfValue(part))),
        0,
      );
  }
}

function keyOfText(text: string): number {
  let key = 0;
  for (let index = 0; index < text.length; index++) key = mixed(key, text.charCodeAt(index));
  return key;
}

function mixed(key: number, part: number): number {
  return (Math.imul(key, 31) + part) >>> 0;
}

function bitsOfFloat(number: number): number {
  float[0] = number;
  // Zero equals minus zero.
  return float[0] === 0 ? 0 : floatBits[0];
}
