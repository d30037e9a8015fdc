import { isTripleTerm } from '../../../core/terms/term.js';
import { partsOf } from '../../../core/terms/triple-term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Algebra, Operand, Variable } from '../algebra.js';
import { call, constant, filter, pattern } from '../build.js';
import { visitAll } from '../traverse.js';
import type { Parts } from './nouns.js';

const PART_FUNCTIONS = ['SUBJECT', 'PREDICATE', 'OBJECT'] as const;

/**
 * The triple terms of a basic pattern that hold a variable. Each is replaced by a hidden variable, and taken apart once
 * a pattern has bound that.
 */
export class OpenTripleTerms {
  readonly #parts = new Map<string, Parts<Operand>>();

  add(holder: Variable, parts: Parts<Operand>): void {
    this.#parts.set(holder.name, parts);
  }

  /** Completes a pattern, or a path, in which such hidden variables may stand. */
  resolve(input: Algebra): Algebra {
    const node = this.#asReification(input) ?? input;
    if (this.#parts.size === 0) return node;
    const bound = variablesIn(node);
    return [...bound].reduce((rows, name) => this.#takeApart(rows, { kind: 'variable', name }, bound), node);
  }

  /** `r rdf:reifies <<( s p o )>>` is matched as the triple with `r` as its id, which the store has indexes for. */
  #asReification(node: Algebra): Algebra | undefined {
    if (node.kind !== 'pattern' || node.id) return undefined;
    const { subject: reifier, predicate, object } = node;
    if (predicate.kind !== 'constant' || predicate.term !== RDF.reifies) return undefined;
    const parts =
      object.kind === 'variable'
        ? this.#parts.get(object.name)
        : isTripleTerm(object.term) && partsOf(object.term).map(constant);
    return parts ? { ...pattern(parts[0], parts[1], parts[2], reifier), reading: 'reifiers' } : undefined;
  }

  #takeApart(input: Algebra, holder: Variable, bound: Set<string>): Algebra {
    const parts = this.#parts.get(holder.name);
    if (!parts) return input;
    let rows = filter(input, call('ISTRIPLE', holder));
    for (const [index, part] of parts.entries()) {
      const expression = call(PART_FUNCTIONS[index], holder);
      if (part.kind === 'constant' || bound.has(part.name)) {
        rows = filter(rows, call('SAMETERM', expression, part));
      } else {
        bound.add(part.name);
        rows = this.#takeApart({ kind: 'extend', input: rows, variable: part.name, expression }, part, bound);
      }
    }
    return rows;
  }
}

function variablesIn(root: Algebra): Set<string> {
  const operands: (Operand | undefined)[] = [];
  visitAll(root, (node) => {
    if (node.kind === 'pattern') operands.push(node.subject, node.predicate, node.object, node.id);
    if (node.kind === 'hasType') operands.push(node.node, node.type);
    if (node.kind === 'repeat') operands.push(node.from, node.to);
  });
  return new Set(operands.flatMap((operand) => (operand?.kind === 'variable' ? [operand.name] : [])));
}
