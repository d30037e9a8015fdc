import { badInput } from '../../storage/errors.js';

const MOST_FIELDS = 10_000;
const PLUS = 0x2b;
const SPACE = 0x20;

/** The fields of query strings and forms. Unlike `URLSearchParams`, it refuses bytes that are not UTF-8. */
export class Parameters {
  readonly #values = new Map<string, string[]>();

  constructor(encoded: string) {
    this.read(encoded);
  }

  read(encoded: string): void {
    const fields = encoded.split('&', MOST_FIELDS + 1);
    if (fields.length > MOST_FIELDS) throw badInput(`A request may have ${MOST_FIELDS} parameters at most.`);
    for (const field of fields) {
      const equals = field.indexOf('=');
      if (equals >= 0) this.add(decode(field.slice(0, equals)), decode(field.slice(equals + 1)));
      else if (field) this.add(decode(field), '');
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
