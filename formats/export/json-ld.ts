import { datatypeOf, isLiteral, isTripleTerm, languageOf, type Term, textOf } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { standInFor } from '../stand-ins.js';
import type { Syntax, Triple } from './triple.js';

/** A subject with more values than this is written as several node objects, which a reader merges. */
const MAX_VALUES = 1000;

/** Expanded JSON-LD, a node object a line. It has no context, so no reader has anything to fetch. */
export class JsonLdSyntax implements Syntax {
  #first: Triple | undefined;
  #properties: Record<string, object[]> = {};
  #values = 0;
  #separator = '\n';

  start(): string {
    return '[';
  }

  write(triple: Triple): string {
    const isSameNode = triple.subject === this.#first?.subject && triple.graph === this.#first.graph;
    const text = isSameNode && this.#values < MAX_VALUES ? '' : this.#closeNode();
    this.#first ??= triple;
    this.#properties[triple.predicate] ??= [];
    this.#properties[triple.predicate].push(valueObject(triple.object));
    this.#values++;
    return text;
  }

  end(): string {
    return `${this.#closeNode()}\n]\n`;
  }

  #closeNode(): string {
    if (!this.#first) return '';
    const { subject, graph } = this.#first;
    const node = { '@id': subject, ...this.#properties };
    const text = this.#separator + JSON.stringify(graph === null ? node : { '@id': graph, '@graph': [node] });
    this.#first = undefined;
    this.#properties = {};
    this.#values = 0;
    this.#separator = ',\n';
    return text;
  }
}

function valueObject(term: Term): object {
  if (!isLiteral(term)) return { '@id': isTripleTerm(term) ? standInFor(term) : term };
  const [language, direction] = languageOf(term).split('--');
  if (language) return { '@value': textOf(term), '@language': language, '@direction': direction };
  const datatype = datatypeOf(term);
  return { '@value': textOf(term), '@type': datatype === XSD.string ? undefined : datatype };
}
