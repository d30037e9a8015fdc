import { datatypeOf, literal, type Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import type { Expression } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { someExpression } from '../../algebra/traverse.js';
import { type Value, valueOfTerm } from '../../functions/value.js';

/** The variables that a filter's rows can bind, with their values in one row. */
export type FilterRow = ReadonlyMap<string, Term | undefined>;

const ORDERINGS = new Set(['<', '<=', '>', '>=']);
const SOME_INSTANT = literal('1970-01-01T00:00:00Z', XSD.dateTime);

/**
 * Advice for a filter that is undefined because it is written wrongly, and not because of one odd row. A guard that
 * skips such rows would skip them all, so it must not be suggested.
 */
export function adviceOnMistake(filter: Expression, row: FilterRow): string | undefined {
  let advice = adviceOnResult(filter, row);
  someExpression(filter, (part) => {
    advice ??= adviceOnPart(part, row);
    return advice !== undefined;
  });
  return advice;
}

function adviceOnResult(filter: Expression, row: FilterRow): string | undefined {
  if (filter.kind !== 'call') return sampleOf(filter, row) && 'A filter must be true or false. Compare the value.';
  if (filter.name !== 'REGEX') return undefined;
  const kinds = filter.args.map((argument) => sampleOf(argument, row)?.kind);
  if (kinds[0] === 'iri') return 'REGEX takes a string. To match the text of an IRI, put it in STR(…).';
  return kinds.every((kind) => kind === 'string') ? 'The regular expression or its flags are not valid.' : undefined;
}

function adviceOnPart(part: Expression, row: FilterRow): string | undefined {
  if (part.kind === 'variable' && !isHidden(part.name) && !row.has(part.name)) {
    return (
      `?${part.name} has no value in any row here. Check its spelling. A filter sees only what the patterns and BINDs ` +
      'in its own braces bind, and no name that SELECT gives with AS.'
    );
  }
  if (part.kind !== 'call' || part.args.length !== 2) return undefined;
  const isSum = part.name === '+' || part.name === '-';
  if (!isSum && !ORDERINGS.has(part.name)) return undefined;
  const [left, right] = part.args.map((argument) => sampleOf(argument, row));
  if (!left || !right) return undefined;
  if (left.kind === 'moment' && right.kind === 'moment' && left.type !== right.type) {
    return `An xsd:${left.type} and an xsd:${right.type} are of different types. Cast one, as in xsd:dateTime(…), or compare their YEAR(…).`;
  }
  if (isSum && left.kind === 'moment' && (right.kind === 'number' || right.kind === 'string')) {
    return `A date takes a duration with its datatype, as in ${part.name} "P1D"^^xsd:dayTimeDuration.`;
  }
  return adviceOnString(part.args[0], left, right) ?? adviceOnString(part.args[1], right, left);
}

/** For a string that looks like the number, date or duration on the other side, as in `?born < "2000-01-01"`. */
function adviceOnString(operand: Expression, value: Value, other: Value): string | undefined {
  if (value.kind !== 'string' || !['number', 'moment', 'duration'].includes(other.kind)) return undefined;
  const candidates = other.kind === 'number' ? [XSD.decimal] : [datatypeOf(other.term as Term), XSD.date];
  const datatype = candidates.find((each) => valueOfTerm(literal(value.text, each)).kind === other.kind);
  if (!datatype) return undefined;
  const name = datatype.replace(STANDARD_PREFIXES.xsd, 'xsd:');
  return operand.kind === 'variable'
    ? `?${operand.name} is a string. Cast it: ${name}(?${operand.name}).`
    : `"${value.text}" is a string. Give it its datatype: "${value.text}"^^${name}.`;
}

/** The operand's value, or one of the same type, where that is plain without evaluating anything. */
function sampleOf(operand: Expression, row: FilterRow): Value | undefined {
  if (operand.kind === 'call') {
    if (operand.name === 'NOW') return valueOfTerm(SOME_INSTANT);
    const isShift = (operand.name === '+' || operand.name === '-') && operand.args.length === 2;
    const [start, shift] = isShift ? operand.args.map((argument) => sampleOf(argument, row)) : [];
    return start?.kind === 'moment' && shift?.kind === 'duration' ? start : undefined;
  }
  const term = operand.kind === 'constant' ? operand.term : operand.kind === 'variable' && row.get(operand.name);
  return term ? valueOfTerm(term) : undefined;
}
