import { isIri, isResource, literal } from '../../../core/terms/term.js';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import type { Span, TermNode } from '../../syntax/ast/terms.js';
import type {
  AnnotatedObject,
  Choice,
  Collection,
  Multiplicity,
  Noun,
  Path,
  Property,
  ReifiedTriple,
  Triples,
  TripleTerm,
  TypedNoun,
} from '../../syntax/ast/triples.js';
import type { Constant } from '../algebra.js';
import { constant } from '../build.js';
import type { Context } from './context.js';

/** The object of a statement. If it was written `[v t C]`, `occurrence` holds `t`, the id of its type statement. */
export interface Target<Slot> {
  readonly slot: Slot;
  readonly occurrence?: { readonly id: TermNode; readonly noun: TypedNoun } | undefined;
}

/** A multiplicity, with whether each step continues from the previous statement's object or from that statement. */
export interface Walk {
  readonly multiplicity: Multiplicity;
  readonly along: 'objects' | 'statements';
}

export interface Verb<Slot> {
  readonly path: Path;
  readonly id?: Slot | undefined;
}

export type Parts<Slot> = readonly [subject: Slot, predicate: Slot, object: Slot];

/** Expands `;`, `,`, brackets, annotations and lists into single statements. Patterns and templates each have a subclass. */
export abstract class NounLowering<Slot extends { readonly kind: string }> {
  constructor(protected readonly context: Context) {}

  protected abstract term(node: TermNode): Slot | Constant;

  protected abstract newBlankNode(): Slot;

  protected abstract addStatement(subject: Slot | Constant, predicate: Constant, object: Target<Slot | Constant>): void;

  /** Stands for the id of a statement that has no name. */
  protected abstract newId(): Slot;

  protected abstract idOf(node: TermNode): Slot | Constant;

  /** A triple term with a part that is not constant. */
  protected abstract openTripleTerm(parts: Parts<Slot | Constant>): Slot;

  protected abstract addProperty(
    subject: Slot | Constant,
    verb: Verb<Slot | Constant>,
    object: Target<Slot | Constant>,
    walk?: Walk,
  ): void;

  protected abstract addType(node: Slot | Constant, noun: TypedNoun): void;

  /** Adds a non-empty KGSQL list, which is a circle of statements, and returns the id that stands for the list. */
  protected abstract addCircle(items: readonly Target<Slot | Constant>[], property: Constant, at: Span): Slot;

  addTriples(triples: readonly Triples[]): void {
    for (const { subject, properties } of triples) {
      const { slot, occurrence } = this.target(subject);
      if (occurrence) this.addType(slot, occurrence.noun);
      this.addProperties(slot, properties);
    }
  }

  private addProperties(subject: Slot | Constant, properties: readonly Property[]): void {
    for (const { id, path, multiplicity, objects } of properties) {
      for (const object of objects) {
        if (object.kind === 'annotated') {
          this.addAnnotated(subject, path as Choice, object);
          continue;
        }
        const isWalked = object.kind === 'walked';
        const target = this.target(isWalked ? object.noun : object);
        const walk: Walk | undefined = isWalked
          ? { multiplicity: object.multiplicity, along: 'objects' }
          : multiplicity && { multiplicity, along: 'statements' };
        this.addProperty(subject, { path, id: id && this.idOf(id) }, target, walk);
      }
    }
  }

  /** In KGSQL each reifier is the id of a statement. In SPARQL the triple is stated once, and `rdf:reifies` links them. */
  private addAnnotated(subject: Slot | Constant, path: Choice, { noun, annotations }: AnnotatedObject): void {
    const object = this.target(noun);
    if (this.context.command.dialect === 'kgsql' || path.kind === 'union') {
      for (const { reifier, properties } of annotations) {
        const id = reifier ? this.idOf(reifier) : this.newId();
        this.addProperty(subject, { path, id }, object);
        this.addProperties(id, properties);
      }
      return;
    }
    this.addProperty(subject, { path }, object);
    for (const { reifier, properties } of annotations)
      this.addProperties(this.reify([subject, this.term(path), object.slot], reifier), properties);
  }

  /** Adds `reifier rdf:reifies <<( parts )>>`, and returns the reifier. */
  private reify(parts: Parts<Slot | Constant>, name: TermNode | undefined): Slot | Constant {
    const reifier = name ? this.idOf(name) : this.newBlankNode();
    this.addStatement(reifier, constant(RDF.reifies), { slot: this.tripleTerm(parts) });
    return reifier;
  }

  private tripleTerm(parts: Parts<Slot | Constant>): Slot | Constant {
    const [subject, predicate, object] = parts.map((part) =>
      part.kind === 'constant' ? (part as Constant).term : undefined,
    );
    return subject && predicate && object && isResource(subject) && isIri(predicate)
      ? constant(tripleTerm(subject, predicate, object))
      : this.openTripleTerm(parts);
  }

  private partsOf({ subject, predicate, object }: TripleTerm | ReifiedTriple): Parts<Slot | Constant> {
    return [this.target(subject).slot, this.term(predicate), this.target(object).slot];
  }

  /** If the noun is an item of a list, `listProperty` is that list's property, which a nested list inherits. */
  private target(noun: Noun, listProperty?: Constant): Target<Slot | Constant> {
    switch (noun.kind) {
      case 'typedNoun':
        return this.typedNoun(noun);
      case 'blankNode': {
        const slot = this.newBlankNode();
        this.addProperties(slot, noun.properties);
        return { slot };
      }
      case 'collection':
        return { slot: listProperty ? this.circle(noun.items, listProperty, noun) : this.collection(noun) };
      case 'circle':
        return { slot: this.circle(noun.items, constant(this.context.term(noun.property)), noun) };
      case 'tripleTerm':
        return { slot: this.tripleTerm(this.partsOf(noun)) };
      case 'reifiedTriple':
        return { slot: this.reify(this.partsOf(noun), noun.reifier) };
      default:
        return { slot: this.term(noun) };
    }
  }

  private typedNoun(noun: TypedNoun): Target<Slot | Constant> {
    const typedLiteral = this.typedLiteral(noun);
    const slot = typedLiteral ?? this.term(noun.term);
    if (noun.id) return { slot, occurrence: { id: noun.id, noun } };
    if (!typedLiteral) this.addType(slot, noun);
    return { slot };
  }

  /** `["500" xsd:decimal]` is `"500"^^xsd:decimal`. */
  private typedLiteral({ term, type }: TypedNoun): Constant | undefined {
    if (term.kind !== 'literal' || term.language || term.datatype || type.kind === 'union') return undefined;
    const datatype = this.context.operand(type);
    return datatype.kind === 'constant' && isIri(datatype.term)
      ? constant(literal(term.text, datatype.term))
      : undefined;
  }

  private circle(items: readonly Noun[], property: Constant, at: Span): Slot | Constant {
    if (items.length === 0) return constant(KGSQL.empty);
    this.context.countUnlessData(at, items.length);
    const targets = items.map((item) => this.target(item, property));
    return this.addCircle(targets, property, at);
  }

  private collection(collection: Collection): Slot | Constant {
    const { items } = collection;
    this.context.countUnlessData(collection, items.length);
    const cells = [...items.map(() => this.newBlankNode()), constant(RDF.nil)];
    for (const [index, item] of items.entries()) {
      this.addStatement(cells[index], constant(RDF.first), this.target(item));
      this.addStatement(cells[index], constant(RDF.rest), { slot: cells[index + 1] });
    }
    return cells[0];
  }
}
