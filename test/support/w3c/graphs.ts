import { readFileSync } from 'node:fs';
import type { Quad, Term as RdfTerm } from '@rdfjs/types';
import { Parser } from 'n3';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import type { NewStatement } from '../../../core/terms/statement.js';
import { blankNode, iri, languageLiteral, literal, newBlankNodeScope, type Term } from '../../../core/terms/term.js';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import { pathOf } from './manifest.js';

/** Reads a file of the suites with third-party parsers, so that a fault of our importer cannot hide one here. */
export async function readQuads(fileIri: string): Promise<Quad[]> {
  const text = readFileSync(pathOf(fileIri), 'utf8');
  if (!fileIri.endsWith('.rdf')) return new Parser({ baseIRI: fileIri }).parse(text);
  return new RdfXmlParser({ baseIRI: fileIri }).end(text).toArray();
}

/** A file's triples in the given graph, with blank nodes of their own. */
export async function readStatements(fileIri: string, graph: Term | null = null): Promise<NewStatement[]> {
  return statementsIn(await readQuads(fileIri), graph);
}

export function statementsIn(quads: readonly Quad[], graph: Term | null = null): NewStatement[] {
  const scope = newBlankNodeScope();
  return quads.map((quad) => ({
    subject: toTerm(quad.subject, scope),
    predicate: toTerm(quad.predicate, scope),
    object: toTerm(quad.object, scope),
    graph: quad.graph.termType === 'DefaultGraph' ? graph : toTerm(quad.graph, scope),
  }));
}

export function toTerm(term: RdfTerm, blankNodeScope = ''): Term {
  if (term.termType === 'BlankNode') return blankNode(blankNodeScope + term.value);
  if (term.termType === 'Quad') {
    const [subject, predicate, object] = [term.subject, term.predicate, term.object].map((part) =>
      toTerm(part, blankNodeScope),
    );
    return tripleTerm(subject, predicate, object);
  }
  if (term.termType !== 'Literal') return iri(term.value);
  const tag = term.direction ? `${term.language}--${term.direction}` : term.language;
  return tag ? languageLiteral(term.value, tag) : literal(term.value, iri(term.datatype.value));
}
