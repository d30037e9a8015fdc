import { blankNode, literal, newBlankNodeScope, type Term } from '../../core/terms/term.js';
import { RDF, STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import type { Path, Triple } from '../../kgsql/shapes/model.js';
import type { ValidationResult } from '../../kgsql/shapes/validate/results.js';
import { SHACL_NAMESPACE, sh } from '../../kgsql/shapes/vocabulary.js';
import { nQuadsSyntax } from '../export/n-quads.js';
import { asValidRdf } from '../export/triple.js';
import { TurtleSyntax } from '../export/turtle.js';

export type ReportFormat = 'turtle' | 'ntriples';

/** The standard's validation report, written as the results arrive. */
export async function* writeReport(
  batches: AsyncIterable<readonly ValidationResult[]>,
  format: ReportFormat,
  prefixes: ReadonlyMap<string, string>,
): AsyncIterable<string> {
  const { rdf, rdfs, xsd } = STANDARD_PREFIXES;
  const declared = new Map([...Object.entries({ rdf, rdfs, xsd, sh: SHACL_NAMESPACE }), ...prefixes]);
  const syntax = format === 'turtle' ? new TurtleSyntax(declared) : nQuadsSyntax;
  const write = (triples: readonly Triple[]): string =>
    triples
      .map((triple) => syntax.write(asValidRdf({ ...triple, graph: null, reifiers: [], isAsserted: true })))
      .join('');

  const report = new ReportBuilder();
  let conforms = true;
  for await (const results of batches) {
    if (conforms) yield syntax.start() + write(report.head(false));
    conforms = false;
    yield write(results.flatMap((result) => report.result(result)));
  }
  yield (conforms ? syntax.start() + write(report.head(true)) : '') + syntax.end();
}

class ReportBuilder {
  readonly #scope = newBlankNodeScope();
  readonly #report = blankNode(`${this.#scope}report`);
  #count = 0;

  head(conforms: boolean): Triple[] {
    return about(this.#report, [
      [RDF.type, sh('ValidationReport')],
      [sh('conforms'), literal(String(conforms), XSD.boolean)],
    ]);
  }

  result({ node, path, value, severity, shape, component, constraint, messages, message }: ValidationResult): Triple[] {
    const result = this.#newNode();
    const ofPath: Triple[] = [];
    const own = about(result, [
      [RDF.type, sh('ValidationResult')],
      [sh('resultSeverity'), severity],
      [sh('focusNode'), node],
      [sh('resultPath'), path && this.#path(path, ofPath)],
      [sh('value'), value],
      ...(messages.length > 0 ? messages : [literal(message)]).map((text) => [sh('resultMessage'), text] as const),
      [sh('sourceShape'), shape],
      [sh('sourceConstraint'), constraint],
      [sh('sourceConstraintComponent'), component],
    ]);
    return [...about(this.#report, [[sh('result'), result]]), ...own, ...ofPath];
  }

  /** Gives the path's node, and adds the triples that describe it. */
  #path(path: Path, triples: Triple[]): Term {
    if (path.kind === 'predicate') return path.predicate;
    const operand = 'paths' in path ? this.#list(path.paths, triples) : this.#path(path.path, triples);
    if (path.kind === 'sequence') return operand;
    const subject = this.#newNode();
    triples.push({ subject, predicate: sh(`${path.kind}Path`), object: operand });
    return subject;
  }

  #list(paths: readonly Path[], triples: Triple[]): Term {
    return paths.reduceRight((rest, path) => {
      const cell = this.#newNode();
      const first = this.#path(path, triples);
      triples.push(
        ...about(cell, [
          [RDF.first, first],
          [RDF.rest, rest],
        ]),
      );
      return cell;
    }, RDF.nil);
  }

  #newNode(): Term {
    return blankNode(`${this.#scope}n${++this.#count}`);
  }
}

function about(subject: Term, properties: readonly (readonly [Term, Term | undefined])[]): Triple[] {
  return properties.flatMap(([predicate, object]) => (object === undefined ? [] : { subject, predicate, object }));
}
