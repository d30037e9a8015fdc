import type { Term } from '../../../../core/terms/term.js';
import { labelledBlankNode } from '../../../staging/blank-node-scopes.js';
import type { DocumentPlace } from '../../../staging/document-sink.js';
import { isIllTypedLiteral } from '../../../staging/ill-typed-literals.js';
import { type SpooledStatements, StatementSpool } from '../../../staging/statement-spool.js';
import { restored } from '../../../stand-ins.js';
import { FastTerms } from '../fast-terms.js';
import { matchAt, PLAIN_LINE } from './simple-lines.js';

export interface PackSettings extends DocumentPlace {
  readonly hasGraphs: boolean;
}

/** A part of a document: the triples of its first lines, one for each line, and the blocks of lines that are left. */
export interface PackedPart {
  readonly triples: SpooledStatements;
  readonly rest: readonly string[];
}

/**
 * Spools the lines that mean the same wherever they stand, so any thread can read them at any time. It stops at any other
 * line, and at one that needs a warning or an error. It leaves the last plain line too, as a reifier may follow that.
 */
export class LinePacker {
  readonly #terms: FastTerms;
  readonly #spool = new StatementSpool();
  #last: { readonly line: RegExpExecArray; readonly object: Term } | undefined;
  #rest: string[] = [];

  constructor(private readonly settings: PackSettings) {
    this.#terms = new FastTerms({ labelled: (label) => labelledBlankNode(settings.scope, label) });
    this.#spool.setSource(settings.source);
  }

  add(block: string): void {
    const packed = this.#rest.length === 0 && block.isWellFormed() ? this.#pack(block) : 0;
    if (packed < block.length) this.#rest.push(block.slice(packed));
  }

  /** Ends the part. */
  take(): PackedPart {
    const rest = this.#last ? [this.#last.line[0], ...this.#rest] : this.#rest;
    [this.#last, this.#rest] = [undefined, []];
    return { triples: this.#spool.takeAll(), rest };
  }

  /** Tells how far it came. */
  #pack(block: string): number {
    for (let position = 0; ; ) {
      const line = matchAt(PLAIN_LINE, block, position);
      const object = line && (this.settings.hasGraphs || line[4] === undefined) && this.#terms.termOf(line[3]);
      if (!object || isIllTypedLiteral(object)) return position;
      if (this.#last) this.#spoolLine(this.#last.line, this.#last.object);
      this.#last = { line, object };
      position += line[0].length;
    }
  }

  #spoolLine(line: RegExpExecArray, object: Term): void {
    const terms = this.#terms;
    const graph = line[4] === undefined ? this.settings.defaultGraph : (terms.termOf(line[4]) as Term);
    this.#spool.add(restored(terms.termOf(line[1]) as Term), terms.termOf(line[2]) as Term, object, graph);
  }
}
