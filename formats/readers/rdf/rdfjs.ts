import type * as Rdf from '@rdfjs/types';
import { badInput } from '../../../core/runtime/errors.js';
import { isResource, literal, needsLanguage, type Term } from '../../../core/terms/term.js';
import { checkTripleTermDepth, depthOf, tripleTerm } from '../../../core/terms/triple-term.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { checkedIri, checkedLanguageLiteral, checkedText, excerpt } from '../../checked-terms.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { restored } from '../../stand-ins.js';

/** As much of an RDF/JS term as the parsing libraries use. It is checked only when a statement needs it. */
export class ParsedNode {
  #term: Term | undefined;

  constructor(
    readonly termType: 'NamedNode' | 'BlankNode' | 'Literal' | 'DefaultGraph',
    readonly value: string,
    /** A literal's datatype or language tag. */
    readonly qualifier?: ParsedNode | string,
  ) {}

  /** N3 names terms by this in its messages. */
  get id(): string {
    return this.termType === 'BlankNode' ? 'a blank node' : this.value;
  }

  get term(): Term {
    this.#term ??= checkedTermOf(this);
    return this.#term;
  }

  equals(other: ParsedNode | null | undefined): boolean {
    return other?.termType === this.termType && other.value === this.value;
  }
}

/** A blank node that the document gives no label. */
class AnonymousNode extends ParsedNode {
  #chosen: Term | undefined;

  override get term(): Term {
    this.#chosen ??= this.value as Term;
    return this.#chosen;
  }

  /** Lets the node become another, unless a statement has used it already. */
  choose(term: (own: Term) => Term): void {
    this.#chosen ??= term(this.value as Term);
  }
}

export interface ParsedQuad {
  readonly termType: 'Quad';
  readonly subject: ParsedNode | ParsedQuad;
  readonly predicate: ParsedNode;
  readonly object: ParsedNode | ParsedQuad;
  readonly graph: ParsedNode;
}

const DEFAULT_GRAPH = new ParsedNode('DefaultGraph', '');

/** The factory to give a parsing library, whose quads are then `ParsedQuad`s. */
export function termFactory(sink: DocumentSink): Rdf.DataFactory {
  const factory = {
    namedNode(value: string): ParsedNode {
      sink.noteExpansion(value.length);
      return new ParsedNode('NamedNode', value);
    },
    blankNode: (label?: string) =>
      label === undefined
        ? new AnonymousNode('BlankNode', sink.blankNodes.fresh())
        : new ParsedNode('BlankNode', sink.blankNodes.labelled(label)),
    literal: (value: unknown, qualifier?: ParsedNode | string | Rdf.DirectionalLanguage) =>
      new ParsedNode('Literal', String(value), qualifierOf(qualifier)),
    defaultGraph: () => DEFAULT_GRAPH,
    quad: (subject: ParsedNode, predicate: ParsedNode, object: ParsedNode, graph = DEFAULT_GRAPH): ParsedQuad => ({
      termType: 'Quad',
      subject,
      predicate,
      object,
      graph,
    }),
  };
  return factory as unknown as Rdf.DataFactory;
}

function qualifierOf(
  given: ParsedNode | string | Rdf.DirectionalLanguage | undefined,
): ParsedNode | string | undefined {
  if (!given || typeof given === 'string' || given instanceof ParsedNode) return given || undefined;
  return given.language && given.direction ? `${given.language}--${given.direction}` : given.language || undefined;
}

export function addQuad(sink: DocumentSink, { subject, predicate, object, graph }: ParsedQuad): void {
  const graphName = graph.termType === 'DefaultGraph' ? null : termOf(graph);
  if (object.termType === 'Quad' && predicate.value === RDF.reifies) {
    const triple = [termOf(object.subject), termOf(object.predicate), termOf(object.object)] as const;
    if (subject instanceof AnonymousNode)
      subject.choose((own) => sink.anonymousReifiers.choose(own, ...triple, graphName));
    addRdfReifier(sink, termOf(subject), ...triple, graphName);
  } else {
    addRdfTriple(sink, termOf(subject), termOf(predicate), termOf(object), graphName);
  }
}

export function addRdfTriple(
  sink: DocumentSink,
  subject: Term,
  predicate: Term,
  object: Term,
  graph: Term | null,
): void {
  const becomesSubject = sink.collapsesReification && predicate === RDF.subject;
  sink.addTriple(restored(subject), predicate, becomesSubject ? restored(object) : object, graph);
}

export function addRdfReifier(
  sink: DocumentSink,
  reifier: Term,
  subject: Term,
  predicate: Term,
  object: Term,
  graph: Term | null,
): void {
  const id = restored(reifier);
  if (!isResource(id)) throw badInput('A literal cannot be a reifier, and nor can a triple term.');
  sink.addReifier(id, restored(subject), predicate, object, graph);
}

/** No file changes what `rdf:` and the other standard prefixes mean in queries. */
export function declareRdfPrefix(sink: DocumentSink, name: string, namespace: string): void {
  if (!Object.hasOwn(STANDARD_PREFIXES, name)) sink.declarePrefix(name, namespace);
}

export function termOf(node: ParsedNode | ParsedQuad): Term {
  if (node.termType !== 'Quad') return node.term;
  const term = tripleTerm(restored(termOf(node.subject)), termOf(node.predicate), termOf(node.object));
  checkTripleTermDepth(depthOf(term));
  return term;
}

function checkedTermOf({ termType, value, qualifier }: ParsedNode): Term {
  if (termType === 'BlankNode') return value as Term;
  if (termType !== 'Literal') return checkedIri(value);
  if (typeof qualifier === 'string') return checkedLanguageLiteral(value, qualifier);
  if (qualifier && needsLanguage(qualifier.value))
    throw badInput(`${excerpt(value)} needs a language tag in place of the datatype <${qualifier.value}>.`);
  return literal(checkedText(value), qualifier && checkedIri(qualifier.value));
}
