import { literal, type Term } from '../../../../core/terms/term.js';
import { XSD } from '../../../../core/terms/vocabulary.js';
import type { DecimalMark } from '../table-options.js';

/**
 * Leading zeros and a leading plus mark a code, not a number, and so does `12E3`. Plain spaces group digits only before
 * a decimal mark, and no number has four groups between dots, so that telephone numbers and IP addresses stay text.
 */
const PATTERNS: Readonly<Record<DecimalMark, RegExp>> = {
  point: patternOf('\\.', '(?:,\\d{3})+|(?:,\\d\\d)+,\\d{3}'),
  comma: patternOf(',', '(?:\\.\\d{3}){1,2}|(?:\\.\\d{3})+(?=,)'),
};

function patternOf(mark: string, ownGroups: string): RegExp {
  const groups = `${ownGroups}|(?:['’\\xa0\\u202f]\\d{3})+|(?: \\d{3})+(?=${mark})`;
  const whole = `0|[1-9]\\d*|[1-9]\\d{0,2}(?:${groups})|(?=${mark})`;
  return new RegExp(`^([-−]?)(${whole})(?:${mark}(\\d+))?([eE][+-]\\d+|(?<=${mark}\\d+)[eE]\\d+)?$`);
}

/** The literal that KGSQL would make of the same number, with every digit kept. */
export function numberIn(cell: string, mark: DecimalMark): Term | undefined {
  const match = PATTERNS[mark].exec(cell);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent] = match;
  const text = `${sign && '-'}${whole.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent ?? ''}`;
  return literal(text, exponent ? XSD.double : fraction ? XSD.decimal : XSD.integer);
}

/** In a column that is declared to hold numbers, `007`, `+5` and `1E3` are numbers too. */
export function asPlainNumber(cell: string): string {
  return cell.replace(/^(?:\+|(-))?(?:0+(?=\d))?/, '$1').replace(/(?<=^-?\d+e)(?=\d+$)/i, '+');
}

/** An infinity as Java, Python and XML Schema write it. */
export function infinityIn(cell: string): Term | undefined {
  const sign = /^(?:\+|(-))?inf(?:inity)?$/i.exec(cell);
  return sign ? literal(`${sign[1] ?? ''}INF`, XSD.double) : undefined;
}
