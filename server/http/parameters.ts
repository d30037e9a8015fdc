import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { budgetFor, type Exchange } from './exchange.js';

const MAX_FIELDS = 10_000;
const CHARACTERS_PER_PIECE = 2 ** 18;
const CHARACTER_START = /%(?![89ab])|(?<!%.?)[^%\uDC00-\uDFFF]/gi;
const PLUS = 0x2b;
const SPACE = 0x20;

/** The fields of query strings and forms. Unlike `URLSearchParams`, it refuses bytes that are not UTF-8. */
export class Parameters {
  readonly #values = new Map<string, string[]>();

  constructor(search = '') {
    for (const [name, value] of fieldsOf(search)) this.add(decode(name), decode(value));
  }

  /** A form can be megabytes long, so it is decoded in pieces, with pauses for other requests. */
  async addForm(form: string, exchange: Exchange): Promise<void> {
    let budget: Budget | undefined;
    for (const [name, value] of fieldsOf(form)) {
      let decoded = '';
      for (let start = 0, end = 0; start < value.length; start = end) {
        if (start > 0) {
          budget ??= budgetFor(exchange);
          await budget.pause();
        }
        end = nextCharacter(value, start + CHARACTERS_PER_PIECE);
        decoded += decode(value.slice(start, end));
      }
      this.add(decode(name), decoded);
    }
  }

  add(name: string, value: string): void {
    const values = this.#values.get(name);
    if (values) values.push(value);
    else this.#values.set(name, [value]);
  }

  all(name: string): readonly string[] {
    return this.#values.get(name) ?? [];
  }

  /** The value of a parameter that may be given once at most. */
  one(name: string): string | undefined {
    const values = this.all(name);
    if (values.length > 1) throw badInput(`The parameter "${name}" may be given only once.`);
    return values[0];
  }
}

function fieldsOf(encoded: string): [name: string, value: string][] {
  const fields = encoded.split('&', MAX_FIELDS + 1);
  if (fields.length > MAX_FIELDS) throw badInput(`A request may have ${MAX_FIELDS} parameters at most.`);
  return fields.filter(Boolean).map((field) => {
    const equals = field.indexOf('=');
    return equals < 0 ? [field, ''] : [field.slice(0, equals), field.slice(equals + 1)];
  });
}

/** The first offset from `from` on where the text can be cut without splitting an escape or a character. */
function nextCharacter(encoded: string, from: number): number {
  if (from >= encoded.length) return encoded.length;
  CHARACTER_START.lastIndex = from;
  return CHARACTER_START.exec(encoded)?.index ?? encoded.length;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text.includes('+') ? withSpaces(text) : text);
  } catch {
    throw badInput('A parameter is not percent-encoded UTF-8. A "%" of its own is written "%25".');
  }
}

/** `replaceAll` would make an object for each match, which for a large form is more than the heap holds. */
function withSpaces(text: string): string {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === PLUS) bytes[at] = SPACE;
  return bytes.toString();
}
