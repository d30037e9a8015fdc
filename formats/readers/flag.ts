import { badInput } from '../../core/runtime/errors.js';
import { isValidIri } from '../../core/terms/term.js';

/** A flag of `kgsql import` that only some formats use. `--header-line` reaches the reader as `headerLine`. */
export interface Flag {
  /** As the help shows it: `--key <column>`. */
  readonly usage: string;
  readonly description: string;
  /** The heading that the help lists it under. */
  readonly group: string;
  readonly choices?: readonly string[];
  /** Whether it may be given several times, which gives the reader an array. */
  readonly repeatable?: boolean;
  /** Turns the text into the option's value, or throws an error that says what to give. */
  readonly parse?: (text: string) => unknown;
}

export function parseIri(text: string): string {
  if (isValidIri(text)) return text;
  throw badInput('Give a full IRI, such as http://example.org/.');
}

/** The flags among these that the options set, as the user typed them. */
export function givenFlags(flags: readonly Flag[], options: object): string[] {
  const values: ReadonlyMap<string, unknown> = new Map(Object.entries(options));
  return flags
    .map(({ usage }) => usage.split(' ')[0])
    .filter((name) => {
      const value = values.get(name.replace(/^--(?:no-)?/, '').replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
      if (name.startsWith('--no-')) return value === false;
      return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
    });
}
