// A typed mutation is a tree of inputs, each about one node or fact. `Edit` goes through it a level at a time, compares
// each property that an input gives with what is stored, and collects the statements to delete and to add. A statement
// is never changed in place: a new value is a new fact, and the old one is deleted with its annotations.

import { randomUUID } from 'node:crypto';
import { groupBy } from '../../../core/runtime/collections.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Statement } from '../../../core/terms/statement.js';
import { iri, isIri, type Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Writer } from '../../../kgsql/api.js';
import { SHAPES_GRAPH } from '../../../kgsql/shapes/vocabulary.js';
import { statementsWith, termsMatching } from '../../nodes/lookups.js';
import type { Ids } from '../../request/ids.js';
import { badArgument } from '../../request/inputs.js';
import type { ClassType, EntityType, Facts, FactType, Property } from '../model/model.js';
import { InputPlaces } from './input-places.js';
import {
  compareValues,
  hasSameLanguage,
  inLanguageOf,
  matchFacts,
  readValue,
  repeats,
  replacedByText,
} from './values.js';

/** The value of an `…Input` or a `…Patch`. */
export type Input = Readonly<Record<string, unknown>>;

/** A node or a fact that new statements are about. They go in its graph. */
export interface Subject {
  readonly id: Term;
  readonly graph: Term | null;
}

interface Pending extends Subject {
  readonly type: EntityType;
  readonly input: Input;
  /** Names the input, as in `patch.shipmentFacts[0]`. */
  readonly at: string;
  readonly isNew: boolean;
}

type Writable = Property & { readonly facts: Facts };

export class Edit {
  readonly places = new InputPlaces();
  readonly #added: Statement[] = [];
  readonly #removed = new Set<Term>();
  /** The ids that inputs chose for new nodes, each with the name of its field. */
  readonly #chosenIds = new Map<Term, string>();
  #pending: Pending[] = [];

  constructor(
    private readonly writer: Writer,
    private readonly ids: Ids,
  ) {}

  createNode(type: ClassType, input: Input, at: string, graph: Term | null = null): Term {
    const id = input.id == null ? iri(`urn:uuid:${randomUUID()}`) : this.#chooseId(input.id as string, `${at}.id`);
    this.#add(id, RDF.type, type.classes[0], graph);
    this.#pending.push({ id, graph, type, input, at, isNew: true });
    return id;
  }

  createFact(type: FactType, subject: Subject, input: Input, at: string, replaced?: Statement): Statement {
    const { create, value } = input;
    if ((create == null) === (value == null)) {
      throw badArgument(
        `${at}.value`,
        create == null ? 'A new fact needs a value.' : 'Give "value" or "create", not both.',
      );
    }
    const { graph } = replaced ?? subject;
    const object =
      create == null
        ? inLanguageOf(
            replaced?.object,
            readValue(value, type.value.type, `${at}.value`, this.ids),
            type.value.type,
            value,
          )
        : this.createNode(type.value.type as ClassType, create as Input, `${at}.create`, graph);
    const fact = this.#add(subject.id, type.predicate, object, graph);
    this.places.addValue(subject.id, type.predicate, object, `${at}.value`);
    this.#pending.push({ id: fact.id, graph, type, input, at, isNew: true });
    return fact;
  }

  update(type: EntityType, { id, graph }: Subject, input: Input, at: string): void {
    this.#pending.push({ id, graph, type, input, at, isNew: false });
  }

  /** Gives the same fact if its value stays, and otherwise the one that replaces it. */
  updateFact(type: FactType, fact: Statement, input: Input, at: string): Statement {
    if (input.value === null && input.create == null) {
      throw badArgument(`${at}.value`, 'A fact cannot be without a value. Delete the fact instead.');
    }
    const value = input.value == null ? undefined : readValue(input.value, type.value.type, `${at}.value`, this.ids);
    if (input.create == null && (value === undefined || repeats(fact.object, value))) {
      this.update(type, fact, input, at);
      return fact;
    }
    this.#removed.add(fact.id);
    return this.createFact(type, { id: fact.subject, graph: fact.graph }, input, at, fact);
  }

  async apply(): Promise<void> {
    while (this.#pending.length > 0) await this.#visit(this.#pending.splice(0));
    const taken = await termsMatching(this.writer, [...this.#chosenIds.keys()], (id) => [{ subject: id }, { id }]);
    for (const id of taken) {
      const argument = this.#chosenIds.get(id) as string;
      throw new KgsqlError('CONFLICT', `In ${argument}: ${this.ids.abbreviate(id)} exists already.`, { argument });
    }
    if (this.#removed.size > 0) await this.writer.delete([...this.#removed], { cascade: true });
    if (this.#added.length > 0) await this.writer.insert(this.#added);
  }

  /** One store call for each property that the level's patches give. */
  async #visit(level: readonly Pending[]): Promise<void> {
    for (const { id, type, input, at } of level) this.places.addEntity(id, type, input, at);
    const changes = level.flatMap((entity) => changedProperties(entity).map((property) => ({ entity, property })));
    for (const [property, group] of groupBy(changes, (change) => change.property)) {
      const { type, isInverse } = property.facts;
      const slot = isInverse ? 'object' : 'subject';
      const existing = group.filter(({ entity }) => !entity.isNew).map(({ entity }) => entity.id);
      const stored = await statementsWith(this.writer, slot, existing, type.predicate);
      const byEntity = groupBy(
        stored.filter(({ graph }) => graph !== SHAPES_GRAPH),
        (fact) => fact[slot],
      );
      for (const { entity } of group) {
        if (this.writer.budget.shouldPause()) await this.writer.budget.pause();
        this.#set(entity, property, byEntity.get(entity.id) ?? []);
      }
    }
  }

  #set(entity: Pending, property: Writable, stored: readonly Statement[]): void {
    const { input, at } = entity;
    const [values, facts] = [input[property.name], input[property.facts.name]];
    if (values != null && facts != null) {
      throw badArgument(`${at}.${property.name}`, `Give "${property.name}" or "${property.facts.name}", not both.`);
    }
    if (facts != null) this.#setFacts(entity, property.facts, facts as Input[], stored);
    else if (values != null) this.#setValues(entity, property, values, stored);
    else if (values === null || facts === null) for (const { id } of stored) this.#removed.add(id);
    else this.#addValue(entity, property, property.defaultValue as Term, `${at}.${property.name}`);
  }

  #setValues(entity: Pending, property: Writable, given: unknown, stored: readonly Statement[]): void {
    const { name, type, isMany, isPerLanguage, facts } = property;
    const endOf = (fact: Statement): Term => (facts.isInverse ? fact.subject : fact.object);
    const wanted = new Map<Term, string>();
    for (const [index, input] of (isMany ? (given as unknown[]) : [given]).entries()) {
      const at = `${entity.at}.${name}${isMany ? `[${index}]` : ''}`;
      const value = readValue(input, type, at, this.ids);
      wanted.set(isMany ? value : inLanguageOf(replacedByText(stored, value)?.object, value, type, input), at);
    }
    const [first] = wanted.keys();
    const replaceable = isPerLanguage ? stored.filter(({ object }) => hasSameLanguage(object, first)) : stored;
    const { kept, missing } = compareValues(replaceable, endOf, [...wanted.keys()]);
    for (const fact of replaceable) if (!kept.has(fact)) this.#removed.add(fact.id);
    const { graph } = replaceable[0] ?? entity;
    for (const value of missing) this.#addValue({ ...entity, graph }, property, value, wanted.get(value) as string);
  }

  #setFacts(entity: Pending, { name, type }: Facts, inputs: readonly Input[], stored: readonly Statement[]): void {
    const placeOf = (index: number): string => `${entity.at}.${name}[${index}]`;
    const matches = matchFacts(stored, inputs, type, placeOf, this.ids);
    const kept = new Set(matches);
    for (const fact of stored) if (!kept.has(fact)) this.#removed.add(fact.id);
    for (const [index, fact] of matches.entries()) {
      if (fact) this.updateFact(type, fact, inputs[index], placeOf(index));
      else this.createFact(type, entity, inputs[index], placeOf(index));
    }
  }

  #addValue({ id, graph }: Subject, { facts: { type, isInverse } }: Writable, value: Term, at: string): void {
    const [subject, object] = isInverse ? [value, id] : [id, value];
    const fact = this.#add(subject, type.predicate, object, graph);
    this.places.addValue(subject, type.predicate, object, at);
    this.places.addWhole(fact.id, at);
    for (const property of type.properties) {
      if (property.defaultValue === undefined || !property.facts || property.facts.isInverse) continue;
      this.#add(fact.id, property.facts.type.predicate, property.defaultValue, graph);
    }
  }

  #add(subject: Term, predicate: Term, object: Term, graph: Term | null): Statement {
    const statement = { subject, predicate, object, graph, id: this.writer.mint() };
    this.#added.push(statement);
    return statement;
  }

  #chooseId(text: string, at: string): Term {
    const id = this.ids.vocabularyTerm(text, at);
    if (!isIri(id)) throw badArgument(at, 'The id of a new node must be an IRI.');
    if (this.#chosenIds.has(id)) throw badArgument(at, `${this.#chosenIds.get(id)} has the same id.`);
    this.#chosenIds.set(id, at);
    return id;
  }
}

function changedProperties({ type, input, isNew }: Pending): Writable[] {
  return type.properties.filter((property): property is Writable => {
    const { name, facts, defaultValue } = property;
    if (!facts) return false;
    return input[name] !== undefined || input[facts.name] !== undefined || (isNew && defaultValue !== undefined);
  });
}
