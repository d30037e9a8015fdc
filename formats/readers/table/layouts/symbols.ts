import { iri, isValidIri, type Term } from '../../../../core/terms/term.js';
import { excerpt } from '../../../checked-terms.js';
import type { LayoutContext } from './layout.js';

export const PREFIXED_NAME = /^(?:[A-Za-z][\w.-]*|_):\S+$/;

/** Reads the cells of a table that names things itself, with IRIs, prefixed names or plain words. */
export class Symbols {
  #hasWarned = false;

  constructor(private readonly context: LayoutContext) {}

  /**
   * Nothing for a plain word. A name with an unknown prefix is kept as written, as the IRI `<HGNC:1100>`, so that it
   * is the same node in every file.
   */
  identifier(text: string): Term | undefined {
    const { names, warn } = this.context;
    const known = /^_:\S+$/.test(text) ? names.blankNode(text.slice(2)) : names.parse(text);
    if (known || !PREFIXED_NAME.test(text)) return known;
    const term = isValidIri(text) ? iri(text) : names.exact(text);
    if (!this.#hasWarned) {
      warn(
        `The prefix of ${excerpt(text)} is not declared, so it is stored as <${term}>, and other such names likewise. ` +
          'To expand them, name a Turtle file of @prefix lines before this file.',
      );
    }
    this.#hasWarned = true;
    return term;
  }

  node(text: string): Term {
    return this.identifier(text) ?? this.context.names.exact(text);
  }

  /** For a predicate or a class. */
  word(text: string): Term {
    return (text.startsWith('_:') ? undefined : this.identifier(text)) ?? this.context.names.word(text);
  }
}

/** KGX and SSSOM put bars between the values of a cell. */
export function splitAtBars(cell: string): string[] {
  return cell.split('|').map((value) => value.trim());
}
