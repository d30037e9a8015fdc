import { isIri, literal } from '../../../core/terms/term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import type { Span, TermNode } from '../../syntax/ast/terms.js';
import type { Collection, Multiplicity, Noun, Property, Triples, TypedNoun } from '../../syntax/ast/triples.js';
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

/** Expands `;`, `,`, brackets and lists into single statements. Patterns and templates each have a subclass. */
export abstract class NounLowering<Slot> {
  constructor(protected readonly context: Context) {}

  protected abstract term(node: TermNode): Slot | Constant;

  protected abstract newBlankNode(): Slot;

  protected abstract addStatement(subject: Slot | Constant, predicate: Constant, object: Target<Slot | Constant>): void;

  protected abstract addProperty(
    subject: Slot | Constant,
    property: Property,
    object: Target<Slot | Constant>,
    walk: Walk | undefined,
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
    for (const property of properties) {
      const { multiplicity } = property;
      for (const object of property.objects) {
        if (object.kind === 'walked') {
          const walk: Walk = { multiplicity: object.multiplicity, along: 'objects' };
          this.addProperty(subject, property, this.target(object.noun), walk);
        } else {
          this.addProperty(
            subject,
            property,
            this.target(object),
            multiplicity && { multiplicity, along: 'statements' },
          );
        }
      }
    }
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
