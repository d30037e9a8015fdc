import { badInput } from '../../storage/errors.js';

/** The fields of query strings and forms. Unlike `URLSearchParams`, it refuses bytes that are not UTF-8. */
export class Parameters {
  readonly #values = new Map<string, string[]>();

  constructor(encoded: string) {
    this.read(encoded);
  }

  read(encoded: string): void {
    for (const field of encoded.split('&')) {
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
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw badInput('A parameter is not percent-encoded UTF-8. A "%" of its own is written "%25".');
  }
}
