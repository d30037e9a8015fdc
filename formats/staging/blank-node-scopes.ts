import { blankNode, isTripleTerm, type Term } from '../../core/terms/term.js';
import { mapLeaves } from '../../core/terms/triple-term.js';
import { portableLabel } from '../stand-ins.js';

/** No term starts with this, so it can mark the blank nodes whose labels are not final yet. */
const PROVISIONAL = '?';

/** Whether the term is a blank node of a document, before its label is final. */
export function isProvisional(term: Term): boolean {
  return term.startsWith(PROVISIONAL);
}

/** Whether the term has a label such as a document's blank nodes get in the end. */
export function isScoped(term: Term): boolean {
  return /^_:b[0-9a-f]{16}[_-]/.test(term);
}

/** What `labelled` gives in the scope with this number. */
export function labelledBlankNode(scope: number, label: string): Term {
  return `${PROVISIONAL}${scope}_${portableLabel(label)}` as Term;
}

/** The blank nodes of one document. */
export interface BlankNodeScope {
  readonly number: number;
  labelled(label: string): Term;
  /** `series` goes before the node's number in its label. */
  fresh(series?: string): Term;
  /** Undoes the latest calls of `fresh`, which will give the same nodes again. */
  takeBack(nodes: number): void;
  /** Sets the prefix of every label of the document. */
  settle(prefix: string): void;
}

/**
 * Keeps the blank nodes of each document apart. A document's labels get a prefix that may depend on all of its
 * content, so until it has been read they hold the document's number instead.
 */
export class BlankNodeScopes {
  readonly #prefixes: string[] = [];

  open(): BlankNodeScope {
    const number = this.#prefixes.push('') - 1;
    let count = 0;
    return {
      number,
      labelled: (label) => labelledBlankNode(number, label),
      fresh: (series = '') => `${PROVISIONAL}${number}-${series}${count++}` as Term,
      takeBack: (nodes) => {
        count -= nodes;
      },
      settle: (prefix) => {
        this.#prefixes[number] = prefix;
      },
    };
  }

  resolve(term: Term): Term {
    if (isTripleTerm(term)) return mapLeaves(term, (leaf) => this.resolve(leaf));
    if (!term.startsWith(PROVISIONAL)) return term;
    const end = term.search(/[_-]/);
    return blankNode(this.#prefixes[Number(term.slice(1, end))] + term.slice(end));
  }

  /** For messages. */
  asWritten(term: Term): Term {
    return term.startsWith(PROVISIONAL) ? blankNode(term.slice(term.search(/[_-]/) + 1)) : term;
  }
}
