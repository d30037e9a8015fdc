import { Kind, type ValueNode, valueFromASTUntyped } from 'graphql';
import { XSD } from '../../core/terms/vocabulary.js';

const DIGITS_IN_A_DOUBLE = 15;

/** A number that JavaScript might round, as a SPARQL JSON term. */
export class LongNumber {
  readonly type = 'literal';
  readonly datatype: string;

  constructor(readonly value: string) {
    this.datatype = value.includes('.') ? XSD.decimal : XSD.integer;
  }
}

/** The value of JSON that is written in a GraphQL document, keeping every digit of its numbers. */
export function jsonOfLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  if (node.kind === Kind.OBJECT) {
    return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, jsonOfLiteral(value, variables)]));
  }
  if ((node.kind === Kind.INT || node.kind === Kind.FLOAT) && isLong(node.value)) return new LongNumber(node.value);
  return valueFromASTUntyped(node, variables);
}

/** A number with an exponent is a double, and so may be rounded. */
function isLong(number: string): boolean {
  return !/e/i.test(number) && number.replace(/\D/g, '').length > DIGITS_IN_A_DOUBLE;
}
