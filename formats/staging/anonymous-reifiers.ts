import { createHash } from 'node:crypto';
import { blankNode, type Term } from '../../core/terms/term.js';
import { someLeaf } from '../../core/terms/triple-term.js';
import { FingerprintMap } from '../fingerprints.js';
import { type BlankNodeScope, isProvisional } from './blank-node-scopes.js';

/**
 * The reifiers of one document that have no name: `<< s p o >>` and `s p o {| … |}`. In RDF 1.2 each is a new node. In
 * the older RDF-star, which has the same syntax, all those of one triple were the same node.
 */
export class AnonymousReifiers {
  /** How many were for a triple that had one already. */
  repeats = 0;
  readonly #triples = new FingerprintMap();

  constructor(
    private readonly scope: BlankNodeScope,
    private readonly defaultGraph: Term | null,
    readonly areMerged: boolean,
  ) {}

  /** The node to use as the reifier, in place of the fresh one that the parser made. */
  choose(fresh: Term, subject: Term, predicate: Term, object: Term, graph: Term | null): Term {
    if (!this.areMerged) {
      this.note(subject, predicate, object, graph);
      return fresh;
    }
    const parts = [subject, predicate, object, graph ?? this.defaultGraph];
    const label = `t${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24)}`;
    // A triple with no blank node of this document is the same in every document, and so is its reifier.
    return parts.some((part) => part && someLeaf(part, isProvisional)) ? this.scope.labelled(label) : blankNode(label);
  }

  note(subject: Term, predicate: Term, object: Term, graph: Term | null): void {
    if (this.#triples.add([subject, predicate, object, graph], 0) !== undefined) this.repeats++;
  }
}
