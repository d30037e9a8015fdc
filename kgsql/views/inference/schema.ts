import type { Budget } from '../../../core/runtime/budget.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { GraphScope } from '../../../storage/source.js';
import { type Hierarchy, type Implication, statementTyping, typing } from './implication.js';
import { closure, type Links } from './links.js';
import type { SchemaStatements } from './schema-statements.js';

export type Vocabulary = Readonly<
  Record<'type' | 'subClassOf' | 'subPropertyOf' | 'domain' | 'range' | 'Class' | 'Property', TermId>
>;

export function vocabularyOf(terms: TermTable): Vocabulary {
  return {
    type: terms.idOf(RDF.type),
    subClassOf: terms.idOf(RDFS.subClassOf),
    subPropertyOf: terms.idOf(RDFS.subPropertyOf),
    domain: terms.idOf(RDFS.domain),
    range: terms.idOf(RDFS.range),
    Class: terms.idOf(RDFS.Class),
    Property: terms.idOf(RDF.Property),
  };
}

export interface Schema {
  readonly properties: Hierarchy;
  readonly classes: Hierarchy;
  readonly domains: Links;
  readonly ranges: Links;
  /** The classes that a statement's predicate gives to each of its ends. */
  readonly typings: Readonly<Record<'subject' | 'object', Implication>>;
  /** The classes that it gives to the statement itself. */
  readonly statementTyping: Implication;
}

/** The schema of some graphs taken together. Most patterns need only the property hierarchy, so the rest is read on demand. */
export class LazySchema {
  #properties: Promise<Hierarchy> | undefined;
  #whole: Promise<Schema> | undefined;

  constructor(
    private readonly statements: SchemaStatements,
    private readonly scope: GraphScope,
    private readonly vocabulary: Vocabulary,
    private readonly budget: Budget,
  ) {}

  properties(): Promise<Hierarchy> {
    this.#properties ??= this.#readProperties();
    return this.#properties;
  }

  whole(): Promise<Schema> {
    this.#whole ??= this.#readWhole();
    return this.#whole;
  }

  /** Repeats to a fixed point, since a subproperty of `rdfs:subPropertyOf` can itself declare subproperties. */
  async #readProperties(): Promise<Hierarchy> {
    let predicates = new Set([this.vocabulary.subPropertyOf]);
    for (;;) {
      const links = await this.statements.links(predicates, this.scope);
      const found = closure(predicates, links.subjectsOf);
      if (found.size === predicates.size) return this.statements.hierarchyOf(links);
      predicates = found;
    }
  }

  async #readWhole(): Promise<Schema> {
    const { statements, scope, vocabulary, budget } = this;
    const properties = await this.properties();
    const groups = [vocabulary.subClassOf, vocabulary.domain, vocabulary.range].map((id) => [
      ...properties.premises(id),
    ]);
    await statements.read(groups.flat());
    const [classes, domains, ranges] = await Promise.all(groups.map((group) => statements.links(group, scope)));
    return {
      properties,
      classes: statements.hierarchyOf(classes),
      domains,
      ranges,
      typings: {
        subject: typing(domains, properties.links, classes, budget),
        object: typing(ranges, properties.links, classes, budget),
      },
      statementTyping: statementTyping(properties.links, classes, budget),
    };
  }
}
