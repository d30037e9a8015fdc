import { datatypeOf, isLiteral, localNameOf, type Term, textOf } from '../../core/terms/term.js';
import { isIllTyped } from '../../kgsql/functions/lexical.js';
import { excerpt } from '../checked-terms.js';

const DATE = '[12]\\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30))';
const TIME = '(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?(?:Z|[+-](?:0\\d|1[0-3]):[0-5]\\d)?';
const SIMPLE_FORMS = {
  integer: '-?\\d+',
  '(?:decimal|double|float)': '-?\\d+(?:\\.\\d+)?',
  date: DATE,
  dateTime: `${DATE}T${TIME}`,
};
/** Most typed literals match this, which is certain to be valid and far quicker than working out their values. */
const PLAINLY_VALID = new RegExp(
  `^"(?:${Object.entries(SIMPLE_FORMS)
    .map(([name, form]) => `${form}"\\^\\^http://www\\.w3\\.org/2001/XMLSchema#${name}`)
    .join('|')})$`,
);

export function isIllTypedLiteral(term: Term): boolean {
  return isLiteral(term) && !term.endsWith('"') && !PLAINLY_VALID.test(term) && isIllTyped(term);
}

/** Counts the literals of one document whose text their datatype does not allow. */
export class IllTypedLiterals {
  #count = 0;
  #first = '';

  check(predicate: Term, object: Term): void {
    if (!isIllTypedLiteral(object)) return;
    this.#count++;
    this.#first ||= `${excerpt(textOf(object))} as xsd:${localNameOf(datatypeOf(object))}, a value of <${predicate}>`;
  }

  get warning(): string | undefined {
    if (this.#count === 0) return undefined;
    const literals = this.#count === 1 ? '1 literal does' : `${this.#count.toLocaleString('en')} literals do`;
    const effect = 'Such a literal is stored as it is, but has no value to compare or compute with.';
    return `${literals} not fit the datatype given, first ${this.#first}. ${effect}`;
  }
}
