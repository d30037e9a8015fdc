import { blankNode, isBlankNode, isTripleTerm, type Term, textOf } from '../../core/terms/term.js';
import { partsOf, tripleTerm } from '../../core/terms/triple-term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { asRdfSubject, portableLabel } from '../stand-ins.js';

/** A triple as RDF sees it: once in its graph, however many statements it has. */
export interface Triple {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
  readonly graph: Term | null;
  readonly reifiers: readonly Term[];
  readonly isAsserted: boolean;
}

/** Serializes one document, whose triples have been through `asValidRdf`. */
export interface Syntax {
  start(): string;
  write(triple: Triple): string;
  end(): string;
}

/** Replaces the subjects and the blank node labels that RDF cannot write. */
export function asValidRdf({ subject, predicate, object, graph, reifiers, isAsserted }: Triple): Triple {
  return {
    subject: asSubject(subject),
    predicate,
    object: portable(object),
    graph: graph && portable(graph),
    reifiers: reifiers.length === 0 ? reifiers : reifiers.map(asSubject),
    isAsserted,
  };
}

function asSubject(term: Term): Term {
  return asRdfSubject(portable(term));
}

function portable(term: Term): Term {
  if (isTripleTerm(term)) {
    const [subject, predicate, object] = partsOf(term);
    return tripleTerm(asSubject(subject), predicate, portable(object));
  }
  return isBlankNode(term) ? blankNode(portableLabel(textOf(term))) : term;
}

/** For a syntax whose readers seldom know RDF 1.2: each reifier is written as an `rdf:Statement`. */
export function withClassicReification(syntax: Syntax): Syntax {
  const writeReifier = (triple: Triple, reifier: Term): string => {
    const parts = [
      [RDF.type, RDF.Statement],
      [RDF.subject, triple.subject],
      [RDF.predicate, triple.predicate],
      [RDF.object, triple.object],
    ];
    return parts
      .map(([predicate, object]) => syntax.write({ ...triple, subject: reifier, predicate, object }))
      .join('');
  };
  return {
    start: () => syntax.start(),
    write: (triple) =>
      (triple.isAsserted ? syntax.write(triple) : '') +
      triple.reifiers.map((reifier) => writeReifier(triple, reifier)).join(''),
    end: () => syntax.end(),
  };
}
