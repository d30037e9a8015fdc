import type { Term } from '../../core/terms/term.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import type { DocumentSink } from '../staging/document-sink.js';
import type { Names } from './names.js';

/** Writes the KGSQL list `[(x y z) :item]` as its items come: `c [a :item] x . a [b :item] y . b [c :item] z`. */
export class ListWriter {
  readonly #property: Term;
  #open: { readonly list: Term; readonly subject: Term; readonly item: Term } | undefined;

  constructor(
    private readonly sink: DocumentSink,
    names: Names,
  ) {
    this.#property = names.exact('item');
  }

  add(item: Term): void {
    const link = this.sink.blankNodes.fresh();
    if (this.#open) this.sink.addStatement(link, this.#open.subject, this.#property, this.#open.item);
    this.#open = { list: this.#open?.list ?? link, subject: link, item };
  }

  /** Links the last item back to the first, and returns the list. */
  close(): Term {
    if (!this.#open) return KGSQL.empty;
    const { list, subject, item } = this.#open;
    this.sink.addStatement(list, subject, this.#property, item);
    return list;
  }
}

export function listOf(items: readonly Term[], sink: DocumentSink, names: Names): Term {
  const list = new ListWriter(sink, names);
  for (const item of items) list.add(item);
  return list.close();
}
