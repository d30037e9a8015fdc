import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { Quad, Term as RdfTerm } from '@rdfjs/types';
import { parse as parseCsv } from 'csv-parse/sync';
import { Parser, Store } from 'n3';
import { SparqlXmlParser } from 'sparqlxml-parse';
import { blankNode, iri, languageLiteral, literal, type Term } from '../../../core/terms/term.js';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import { readQuads, toTerm } from './graphs.js';
import { type ManifestNode, nodesOfType, pathOf } from './manifest.js';

type Solution = Readonly<Record<string, Term | undefined>>;

export type Results =
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'statements'; readonly triples: readonly Term[][] }
  | {
      readonly kind: 'rows';
      readonly variables: readonly string[];
      readonly solutions: readonly Solution[];
      /** A result set written as a graph has an order only if it numbers its solutions. */
      readonly isSequence: boolean;
    };

export const RESULT_PARSERS: Readonly<Record<string, (text: string) => Results | Promise<Results>>> = {
  srx: fromXml,
  srj: fromJson,
  csv: fromCsv,
  tsv: fromTsv,
};

/** Reads an expected result in any of the suites' formats. */
export async function readResults(fileIri: string): Promise<Results> {
  const parse = RESULT_PARSERS[fileIri.slice(fileIri.lastIndexOf('.') + 1)];
  return parse ? parse(readFileSync(pathOf(fileIri), 'utf8')) : fromGraph(await readQuads(fileIri));
}

async function fromXml(text: string): Promise<Results> {
  const parser = new SparqlXmlParser();
  if (/<boolean[\s>]/.test(text)) {
    return { kind: 'boolean', value: await parser.parseXmlBooleanStream(Readable.from([text])) };
  }
  const stream = parser.parseXmlResultsStream(Readable.from([text])) as Readable;
  const variables: string[] = [];
  stream.on('variables', (found: RdfTerm[]) => variables.push(...found.map((variable) => variable.value)));
  const solutions = (await stream.toArray()).map((bindings) => mapValues(bindings, (term) => toTerm(term)));
  return { kind: 'rows', variables, solutions, isSequence: true };
}

function fromJson(text: string): Results {
  const { head, boolean, results } = JSON.parse(text);
  if (boolean !== undefined) return { kind: 'boolean', value: boolean };
  const solutions = results.bindings.map((bindings: object) => mapValues(bindings, fromJsonTerm));
  return { kind: 'rows', variables: head.vars, solutions, isSequence: true };
}

function fromJsonTerm({ type, value, datatype, 'xml:lang': language, 'its:dir': direction }: any): Term {
  if (type === 'triple')
    return tripleTerm(fromJsonTerm(value.subject), fromJsonTerm(value.predicate), fromJsonTerm(value.object));
  if (type === 'uri') return iri(value);
  if (type === 'bnode') return blankNode(value);
  return language
    ? languageLiteral(value, direction ? `${language}--${direction}` : language)
    : literal(value, datatype);
}

/** CSV keeps no more than a term's text, so every cell but a blank node is read as a string. */
function fromCsv(text: string): Results {
  const [variables, ...records]: string[][] = parseCsv(text);
  return fromCells(variables, records, (cell) => (cell.startsWith('_:') ? blankNode(cell.slice(2)) : literal(cell)));
}

function fromTsv(text: string): Results {
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/);
  const [header, ...records] = lines.map((line) => line.split('\t'));
  const variables = header.map((name) => name.slice(1));
  return fromCells(variables, records, (cell) =>
    toTerm(new Parser({ blankNodePrefix: '' }).parse(`<urn:s> <urn:p> ${cell} .`)[0].object),
  );
}

function fromCells(variables: string[], records: string[][], read: (cell: string) => Term): Results {
  const solutions = records.map((cells) =>
    Object.fromEntries(cells.map((cell, column) => [variables[column], cell === '' ? undefined : read(cell)])),
  );
  return { kind: 'rows', variables, solutions, isSequence: true };
}

function fromGraph(quads: Quad[]): Results {
  const [resultSet] = nodesOfType(new Store(quads), 'rs:ResultSet');
  if (!resultSet) {
    const triples = [...new Store(quads)].map((quad) => [quad.subject, quad.predicate, quad.object]);
    return { kind: 'statements', triples: triples.map((triple) => triple.map((term) => toTerm(term))) };
  }
  const boolean = resultSet.optional('rs:boolean');
  if (boolean) return { kind: 'boolean', value: boolean.value === 'true' };

  const indexOf = (solution: ManifestNode): number => Number(solution.optional('rs:index')?.value);
  const solutions = resultSet.all('rs:solution').sort((left, right) => indexOf(left) - indexOf(right));
  return {
    kind: 'rows',
    variables: resultSet.all('rs:resultVariable').map((variable) => variable.value),
    solutions: solutions.map((solution) => Object.fromEntries(solution.all('rs:binding').map(bindingEntry))),
    isSequence: solutions.every((solution) => solution.optional('rs:index')),
  };
}

function bindingEntry(binding: ManifestNode): [string, Term] {
  return [binding.one('rs:variable').value, toTerm(binding.one('rs:value').term)];
}

function mapValues(bindings: object, convert: (value: any) => Term): Solution {
  return Object.fromEntries(Object.entries(bindings).map(([name, value]) => [name, convert(value)]));
}
