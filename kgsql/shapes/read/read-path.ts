import { isIri, type Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Path } from '../model.js';
import { sh } from '../vocabulary.js';
import { NODE, type ShapesGraph } from './shapes-graph.js';

const OPERATORS = ['alternative', 'inverse', 'zeroOrMore', 'oneOrMore', 'zeroOrOne'] as const;

/** Ends a path that contains itself, and one that shares its parts so as to grow exponentially. */
const MAX_PATH_PARTS = 256;

/** The path of a shape, if it is a property shape. */
export function readPath(graph: ShapesGraph, shape: Term): Path | undefined {
  const predicate = sh('path');
  let parts = 0;

  const readMembers = (list: Term): Path[] => {
    const members = graph.list(shape, predicate, list, NODE);
    if (members.length < 2) throw graph.illFormed(shape, predicate, 'has a list of fewer than two paths', list);
    return members.map(read);
  };

  const read = (node: Term): Path => {
    if (++parts > MAX_PATH_PARTS) {
      throw graph.illFormed(shape, predicate, `contains itself, or has more than ${MAX_PATH_PARTS} parts`);
    }
    if (isIri(node) && node !== RDF.nil) return { kind: 'predicate', predicate: node };
    if (graph.isList(node)) return { kind: 'sequence', paths: readMembers(node) };
    const kinds = OPERATORS.filter((kind) => graph.values(node, sh(`${kind}Path`)).length > 0);
    if (kinds.length !== 1) {
      const operators = OPERATORS.map((kind) => `sh:${kind}Path`).join(', ');
      throw graph.illFormed(shape, predicate, `must be an IRI, a list, or a blank node with one of ${operators}`, node);
    }
    const [kind] = kinds;
    const operand = graph.required(node, sh(`${kind}Path`), NODE);
    return kind === 'alternative' ? { kind, paths: readMembers(operand) } : { kind, path: read(operand) };
  };

  const root = graph.optional(shape, predicate, NODE);
  return root === undefined ? undefined : read(root);
}
