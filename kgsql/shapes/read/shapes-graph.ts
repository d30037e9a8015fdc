import { append } from '../../../core/runtime/collections.js';
import type { Abbreviate } from '../../../core/terms/abbreviate.js';
import {
  datatypeOf,
  isBlankNode,
  isIri,
  isLiteral,
  isResource,
  languageOf,
  type Term,
  textOf,
} from '../../../core/terms/term.js';
import { RDF, RDFS, XSD } from '../../../core/terms/vocabulary.js';
import { isIllTyped } from '../../functions/lexical.js';
import type { Triple } from '../model.js';
import { InvalidError } from '../violations.js';
import { sh } from '../vocabulary.js';

/** What the values of a property must be. */
export interface ValueRule {
  readonly description: string;
  accepts(term: Term): boolean;
}

function literalOf(datatype: Term, description: string): ValueRule {
  return { description, accepts: (term) => isLiteral(term) && datatypeOf(term) === datatype && !isIllTyped(term) };
}

export const ANY: ValueRule = { description: 'a term', accepts: () => true };
export const IRI: ValueRule = { description: 'an IRI', accepts: isIri };
export const NODE: ValueRule = { description: 'an IRI or a blank node', accepts: isResource };
export const LITERAL: ValueRule = { description: 'a literal', accepts: isLiteral };
export const STRING = literalOf(XSD.string, 'a string');
export const BOOLEAN = literalOf(XSD.boolean, 'true or false');
export const INTEGER = literalOf(XSD.integer, 'an integer');
export const TEXT: ValueRule = {
  description: 'a string',
  accepts: (term) => STRING.accepts(term) || (isLiteral(term) && languageOf(term) !== ''),
};

/** How many steps a message takes from a blank node towards a node with a name. */
const MAX_PLACE_STEPS = 6;

/** The triples that shapes are read from. Its lookups refuse what SHACL's syntax rules do not allow. */
export class ShapesGraph {
  readonly #outgoing = new Map<Term, Map<Term, Term[]>>();
  readonly #incoming = new Map<Term, Triple[]>();

  /** No triple may be there twice. */
  constructor(
    readonly triples: readonly Triple[],
    readonly abbreviate: Abbreviate,
  ) {
    for (const triple of triples) {
      const properties = this.#outgoing.get(triple.subject) ?? new Map<Term, Term[]>();
      this.#outgoing.set(triple.subject, properties);
      append(properties, triple.predicate, triple.object);
      append(this.#incoming, triple.object, triple);
    }
  }

  predicatesOf(node: Term): Term[] {
    return [...(this.#outgoing.get(node)?.keys() ?? [])];
  }

  subjects(predicate: Term, object: Term): Term[] {
    return (this.#incoming.get(object) ?? []).flatMap((triple) =>
      triple.predicate === predicate ? triple.subject : [],
    );
  }

  /** The instances of the class and of its subclasses. */
  instancesOf(type: Term): Set<Term> {
    const classes = new Set([type]);
    for (const each of classes) for (const subclass of this.subjects(RDFS.subClassOf, each)) classes.add(subclass);
    return new Set([...classes].flatMap((each) => this.subjects(RDF.type, each)));
  }

  values(node: Term, predicate: Term, rule: ValueRule = ANY): readonly Term[] {
    const values = this.#outgoing.get(node)?.get(predicate) ?? [];
    const wrong = values.find((value) => !rule.accepts(value));
    if (wrong === undefined) return values;
    throw this.illFormed(node, predicate, `must be ${rule.description}, but is ${this.abbreviate(wrong)}`, wrong);
  }

  optional(node: Term, predicate: Term, rule: ValueRule = ANY): Term | undefined {
    const values = this.values(node, predicate, rule);
    if (values.length > 1) throw this.illFormed(node, predicate, `may have one value, but has ${values.length}`);
    return values[0];
  }

  required(node: Term, predicate: Term, rule: ValueRule = ANY): Term {
    const value = this.optional(node, predicate, rule);
    if (value === undefined) throw this.illFormed(node, predicate, 'is missing');
    return value;
  }

  /** The literals among the values: those without a language, then the English ones, then the others. */
  texts(node: Term, predicate: Term, rule: ValueRule = ANY): Term[] {
    const rank = (text: Term): number => (languageOf(text) === '' ? 0 : /^en(-|$)/.test(languageOf(text)) ? 1 : 2);
    return this.values(node, predicate, rule)
      .filter(isLiteral)
      .sort((left, right) => rank(left) - rank(right));
  }

  isList(node: Term): boolean {
    return node === RDF.nil || this.values(node, RDF.first).length > 0;
  }

  /** The members of the list `head`, which is a value of the node's `predicate`. */
  list(node: Term, predicate: Term, head: Term, rule: ValueRule = ANY): Term[] {
    const members = new Map<Term, Term>();
    for (let cell = head; cell !== RDF.nil; ) {
      const [first, rest] = [this.values(cell, RDF.first), this.values(cell, RDF.rest)];
      if (first.length !== 1 || rest.length !== 1 || members.has(cell)) {
        throw this.illFormed(node, predicate, 'must be a well-formed list, as in ( :a :b )', head);
      }
      if (!rule.accepts(first[0])) {
        const cause = `lists ${this.abbreviate(first[0])}, which is not ${rule.description}`;
        throw this.illFormed(node, predicate, cause, first[0]);
      }
      members.set(cell, first[0]);
      cell = rest[0];
    }
    return [...members.values()];
  }

  /** The error for a node whose `predicate` is at fault. `cause` goes on from the predicate's name. */
  illFormed(node: Term, predicate: Term, cause: string, value?: Term): InvalidError {
    const message = `In ${this.#placeOf(node)}, ${this.abbreviate(predicate)} ${cause}.`;
    const violation = { node, path: { kind: 'predicate', predicate } as const, value, message };
    return new InvalidError(`The shapes are ill-formed. ${message}`, [violation]);
  }

  /** A blank node's label tells the reader nothing, so it is described by what leads to it. */
  #placeOf(node: Term, steps = MAX_PLACE_STEPS): string {
    if (!isBlankNode(node)) return this.abbreviate(node);
    const path = this.values(node, sh('path')).find(isIri);
    const link = this.#linkTo(node);
    const role = link ? `the ${this.abbreviate(link.predicate)}` : 'the shape';
    const own = path ? `the shape for ${this.abbreviate(path)}` : role;
    if (link && steps > 0) return `${own} of ${this.#placeOf(link.subject, steps - 1)}`;
    const [target] = this.values(node, sh('targetClass'));
    return target ? `${own} that targets ${this.abbreviate(target)}` : `${own} _:${textOf(node)}`;
  }

  /** A triple that leads to the node, or to the list that has it. */
  #linkTo(node: Term): Triple | undefined {
    const cells = new Set([node]);
    for (const cell of cells) {
      const [link] = this.#incoming.get(cell) ?? [];
      if (link?.predicate !== RDF.first && link?.predicate !== RDF.rest) return link;
      cells.add(link.subject);
    }
    return undefined;
  }
}
