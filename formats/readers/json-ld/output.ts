import type { Term } from '../../../core/terms/term.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { restoredObject } from '../../stand-ins.js';
import { addRdfTriple } from '../rdf/rdfjs.js';
import type { MaybeTerm } from './terms.js';

/** `null` is the default graph. */
export type Graph = MaybeTerm | null;

/** Takes the statements of a JSON-LD file, and counts what gives none. */
export class Output {
  /** Where the object that is being read starts. */
  line = 1;
  /** While bad nodes are being skipped, the statements of the nodes that may yet turn out bad. */
  readonly #pending: [Term, Term, Term, Term | null][] = [];
  #ignored = 0;
  #firstIgnored: { readonly what: string; readonly line: number } | undefined;

  constructor(
    private readonly sink: DocumentSink,
    /** Whether an error is one that would recur at every node, so that skipping is no use. */
    private readonly isFatal: (error: unknown) => boolean,
  ) {}

  add(subject: MaybeTerm, predicate: MaybeTerm, object: MaybeTerm, graph: Graph): void {
    if (subject === undefined || predicate === undefined || object === undefined || graph === undefined) return;
    if (this.sink.skipsInvalid) this.#pending.push([subject, predicate, object, graph]);
    else this.#write(subject, predicate, object, graph);
  }

  /** Runs the work for one node of a graph. If it fails and bad nodes are skipped, it leaves no statements. */
  async attempt(work: () => Promise<void>): Promise<void> {
    const start = this.#pending.length;
    try {
      await work();
      if (this.sink.skipsInvalid) for (const quad of this.#pending.splice(start)) this.#write(...quad);
    } catch (error) {
      this.#pending.length = start;
      if (this.isFatal(error)) throw error;
      this.sink.reject(error, this.line);
    }
  }

  readonly ignore = (what: string, line = this.line): void => {
    this.#ignored++;
    this.#firstIgnored ??= { what, line };
  };

  finish(): void {
    if (!this.#firstIgnored) return;
    const { what, line } = this.#firstIgnored;
    const more = this.#ignored > 1 ? `, and ${(this.#ignored - 1).toLocaleString('en')} more` : '';
    this.sink.warn(`JSON-LD ignores what does not map to RDF: ${what}${more}.`, line);
  }

  #write(subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    addRdfTriple(this.sink, subject, predicate, restoredObject(object, this.sink.blankNodes.labelled), graph);
  }
}
