import type { KgsqlError } from '../../../core/runtime/errors.js';
import { whyInvalidIri } from '../../checked-terms.js';
import { syntaxError } from '../../staging/document-sink.js';

export interface N3Error extends Error {
  readonly context: { readonly line: number };
}

export function isN3Error(error: unknown): error is N3Error {
  return error instanceof Error && 'context' in error;
}

/** N3's message in plain words and without its line number, which is not always the file's. `text` holds the fault. */
export function fromN3Error(error: N3Error, hint: string, text: string): KgsqlError {
  const unreadable = /^Unexpected "(<[^<].*)" on line/s.exec(error.message)?.[1];
  const badIri = unreadable === undefined ? undefined : badIriIn(text, unreadable);
  if (badIri) return syntaxError(badIri);
  const cause = error.message
    .replace(/ on line \d+\.$/, '')
    .replace(/\beof\b/, 'the end of the text')
    .replace('Expected entity', 'Expected an IRI, a blank node or a literal');
  return syntaxError(cause + hint);
}

/** N3 quotes an IRI that it cannot read only up to the first space. */
function badIriIn(text: string, start: string): string | undefined {
  const beginning = start.split('>')[0].slice(0, 40);
  for (let at = text.indexOf(beginning); at >= 0; at = text.indexOf(beginning, at + 1)) {
    const iri = /^<([^<>\r\n]*)>/.exec(text.slice(at))?.[1];
    const cause = iri === undefined ? undefined : whyInvalidIri(iri.replace(/\\u/gi, 'u'));
    if (cause) return cause;
  }
  return undefined;
}
