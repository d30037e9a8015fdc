import { text } from 'node:stream/consumers';
import type { Quad, Term as RdfTerm } from '@rdfjs/types';
import { Parser, Store } from 'n3';
import { expect } from 'vitest';
import { localNameOf, newBlankNodeScope } from '../../../core/terms/term.js';
import { writeReport } from '../../../formats/shapes/report.js';
import { replaceShapes } from '../../../formats/shapes/shapes-file.js';
import type { Engine, Reader } from '../../../kgsql/api.js';
import type { Shapes, Triple } from '../../../kgsql/shapes/model.js';
import { readShapes } from '../../../kgsql/shapes/read-shapes.js';
import type { ValidationResult } from '../../../kgsql/shapes/validate/results.js';
import { validate } from '../../../kgsql/shapes/validate/validate.js';
import { InvalidError } from '../../../kgsql/shapes/violations.js';
import { SHACL_NAMESPACE } from '../../../kgsql/shapes/vocabulary.js';
import { PROLOGUE, shortTerm } from '../../support/short-terms.js';
import { toTerm } from '../../support/w3c/graphs.js';

export const SHAPES_PROLOGUE = `${PROLOGUE}PREFIX sh: <${SHACL_NAMESPACE}>\n`;
const PREFIXES = new Map([['', 'http://example.org/']]);

export const SUPPLIERS = `
  :SupplierShape sh:targetClass :Supplier ; sh:property
    [ sh:path :name ; sh:datatype xsd:string ; sh:minCount 1 ; sh:maxCount 1 ] ,
    [ sh:path :shipment ; sh:class :Part ] .
  :ShipmentShape sh:targetClass :shipment ; sh:property
    [ sh:path :quantity ; sh:datatype xsd:integer ; sh:minInclusive 1 ; sh:minCount 1 ; sh:maxCount 1 ] .
  :QuantityShape sh:targetClass :quantity ; sh:property [ sh:path :source ; sh:minCount 1 ] .`;

export function quadsOf(turtle: string): Quad[] {
  return new Parser().parse(SHAPES_PROLOGUE + turtle);
}

export function triplesOf(quads: readonly Quad[], scope = newBlankNodeScope()): Triple[] {
  return quads.map(({ subject, predicate, object }) => ({
    subject: toTerm(subject, scope),
    predicate: toTerm(predicate, scope),
    object: toTerm(object, scope),
  }));
}

export function shapesOf(turtle: string): Shapes {
  return readShapes(triplesOf(quadsOf(turtle)), PREFIXES);
}

export function setShapes(engine: Engine, turtle: string): Promise<void> {
  return engine.write((writer) => replaceShapes(writer, { shapes: shapesOf(turtle), prefixes: PREFIXES }));
}

export async function reading<T>(engine: Engine, work: (reader: Reader) => Promise<T>): Promise<T> {
  const reader = await engine.read();
  return work(reader).finally(() => reader.close());
}

export async function resultsIn(reader: Reader, shapes: Shapes): Promise<ValidationResult[]> {
  const results: ValidationResult[] = [];
  for await (const batch of validate(reader, shapes)) results.push(...batch);
  return results;
}

/** Each result as `:node Component value`, sorted. */
export async function resultLines(engine: Engine, turtle: string): Promise<string[]> {
  const results = await reading(engine, (reader) => resultsIn(reader, shapesOf(turtle)));
  const lineOf = ({ node, component, value }: ValidationResult) =>
    `${shortTerm(node)} ${localNameOf(component).replace('ConstraintComponent', '')} ${value ? shortTerm(value) : ''}`;
  return results.map((result) => lineOf(result).trim()).sort();
}

/** The error of a write that must be refused. */
export async function refusal(write: Promise<unknown>): Promise<InvalidError> {
  const outcome = await write.catch((error) => error);
  expect(outcome).toBeInstanceOf(InvalidError);
  return outcome as InvalidError;
}

/** Our report, as a third party's parser reads it. */
export async function reportOf(engine: Engine, shapes: Shapes): Promise<Store> {
  const turtle = await reading(engine, (reader) => text(writeReport(validate(reader, shapes), 'turtle', PREFIXES)));
  return new Store(new Parser().parse(turtle));
}

/**
 * A row for the verdict of the graph's report, and one for each result, with all that it says but for the properties
 * named. A path is written out, as two results may or may not share its blank nodes.
 */
export function reportRows(graph: Store, leftOut: readonly string[] = []): string[][] {
  const objects = (node: RdfTerm, name: string) => graph.getObjects(node, SHACL_NAMESPACE + name, null);
  const spelt = (node: RdfTerm): string => {
    if (node.termType !== 'BlankNode') return node.value;
    const parts = graph.getQuads(node, null, null, null).map((quad) => `${quad.predicate.value} ${spelt(quad.object)}`);
    return `[${parts.sort().join('; ')}]`;
  };
  const names = [
    'focusNode',
    'resultPath',
    'value',
    'resultSeverity',
    'resultMessage',
    'sourceShape',
    'sourceConstraint',
    'sourceConstraintComponent',
  ];
  const cellOf = (result: RdfTerm, name: string) =>
    objects(result, name)
      .map((term) => (name === 'resultPath' ? spelt(term) : toTerm(term)))
      .sort()
      .join(' ');
  const [{ subject: report, object: conforms }] = graph.getQuads(null, `${SHACL_NAMESPACE}conforms`, null, null);
  const rows = objects(report, 'result').map((result) =>
    names.filter((name) => !leftOut.includes(name)).map((name) => cellOf(result, name)),
  );
  return [[conforms.value], ...rows];
}
