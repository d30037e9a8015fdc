import { append, unique } from '../../../core/runtime/collections.js';
import { isIri, type Term, textOf } from '../../../core/terms/term.js';
import type { Shapes } from '../../../kgsql/shapes/model.js';
import { type Declaration, keyOfRange, type Range } from './declarations.js';
import {
  ANY_NODE,
  type ClassType,
  type EntityType,
  type EnumType,
  type FactType,
  type Field,
  isLink,
  type Property,
  type StatementEnd,
  stepOf,
  type TypedModel,
  type ValueType,
} from './model.js';
import {
  capitalized,
  enumValueNameOf,
  Namespace,
  readableNameOf,
  typeNameOf,
  typeNamespace,
  withCompanions,
  withCompanionsAndRootFields,
} from './names.js';
import { ANY_VALUE } from './scalars.js';
import { type Subclasses, type Target, targetsOf } from './targets.js';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A fact type under construction. */
interface Variant {
  readonly type: Mutable<FactType>;
  range: Range;
  readonly subjects: Range[];
  /** Whether a subject can have several. */
  isMany: boolean;
}

/** `takenNames` has the names of the types that the schema has anyway, and those of its root fields as in `Query.node`. */
export function buildModel(shapes: Shapes, subclasses: Subclasses, takenNames: Iterable<string>): TypedModel {
  const notes: string[] = [];
  const targets = targetsOf(shapes, subclasses, notes);
  return { ...new ModelBuilder(targets, typeNamespace(takenNames, notes)).build(), notes: unique(notes) };
}

/** Types refer to each other in cycles, so each is made empty first and filled in once all exist. */
class ModelBuilder {
  readonly #targets: ReadonlyMap<Term, Target>;
  readonly #classes = new Map<Term, Mutable<ClassType>>();
  readonly #variants = new Map<Term, Variant[]>();
  readonly #variantOfField = new Map<unknown, Variant>();
  readonly #enums = new Map<string, EnumType>();
  readonly #plainNames = new Map<string, string>();
  readonly #properties = new Map<Declaration, Map<string, Property>>();

  constructor(
    targets: readonly Target[],
    private readonly names: Namespace,
  ) {
    this.#targets = new Map(targets.map((target) => [target.id, target]));
  }

  build(): Pick<TypedModel, 'classes' | 'facts'> {
    const targets = [...this.#targets.values()];
    const classTargets = targets.filter(({ isPredicate }) => !isPredicate);
    for (const target of classTargets.toSorted(namedFirst)) this.#addClass(target);
    for (const target of classTargets) this.#addInterfaces(target);
    for (const isInverse of [false, true]) for (const target of targets) this.#addVariants(target, isInverse);
    const variants = [...this.#variants.values()].flat();
    for (const target of targets) this.#addEnums(target);
    for (const variant of variants) this.#nameFacts(variant);
    for (const variant of variants) this.#completeFacts(variant);
    for (const [id, type] of this.#classes) type.properties = this.#propertiesOf(id);
    return { classes: [...this.#classes.values()], facts: variants.map(({ type }) => type) };
  }

  #addClass({ id, name: wanted, description, classes }: Target): void {
    const name = this.names.claim(wanted, `The class <${id}>`, withCompanionsAndRootFields);
    this.#classes.set(id, {
      kind: 'class',
      name,
      description: description ?? `An instance of <${id}>.`,
      classes,
      properties: [],
      interfaces: [],
      subtypes: [],
      objectName: name,
    });
  }

  #addInterfaces({ id, interfaces }: Target): void {
    const type = this.#classes.get(id) as Mutable<ClassType>;
    const supertypes = interfaces.map((each) => this.#classes.get(each.id) as Mutable<ClassType>);
    type.interfaces = supertypes;
    for (const supertype of supertypes) {
      if (supertype.subtypes.length === 0) supertype.objectName = this.names.claim(`Other${supertype.name}`, undefined);
      supertype.subtypes = [type, ...supertype.subtypes];
    }
  }

  #addVariants(target: Target, areInverse: boolean): void {
    const own: Range = { kind: 'instances', of: [target.id] };
    for (const field of target.fields.values()) {
      const step = stepOf(field.path);
      if (!step || step.isInverse !== areInverse) continue;
      const [subject, range] = areInverse ? [field.range, own] : [own, field.range];
      const variant =
        this.#variantOfField.get(keyOf(field)) ??
        (areInverse ? this.#variantLeadingTo(target, step.predicate) : undefined) ??
        this.#newVariant(step.predicate, range);
      this.#variantOfField.set(keyOf(field), variant);
      variant.subjects.push(subject);
      variant.isMany ||= field.isMany || field.isPerLanguage;
      // Several classes have this inverse, so its facts may lead to any of them.
      if (areInverse && !this.#leadsTo(variant.range, target)) variant.range = ANY_NODE;
    }
  }

  #variantLeadingTo(target: Target, predicate: Term): Variant | undefined {
    return this.#variants.get(predicate)?.find(({ range }) => this.#leadsTo(range, target));
  }

  #leadsTo(range: Range, { classes, interfaces }: Target): boolean {
    if (range.kind !== 'instances') return range === ANY_NODE || range === ANY_VALUE;
    return range.of.some((each) => classes.includes(each) || interfaces.some(({ id }) => id === each));
  }

  #newVariant(predicate: Term, range: Range): Variant {
    const variant = { type: { kind: 'fact', predicate } as Mutable<FactType>, range, subjects: [], isMany: false };
    append(this.#variants, predicate, variant);
    return variant;
  }

  #addEnums(target: Target): void {
    const owner = this.#classes.get(target.id)?.name ?? target.name;
    for (const [fieldName, { range }] of target.fields) {
      if (range.kind !== 'listed' || this.#enums.has(keyOfRange(range))) continue;
      const valueNames = new Namespace(['true', 'false', 'null'], []);
      const nameOf = (term: Term): string =>
        valueNames.claim(enumValueNameOf(isIri(term) ? readableNameOf(term) : textOf(term)), undefined);
      this.#enums.set(keyOfRange(range), {
        kind: 'enum',
        name: this.names.claim(owner + capitalized(fieldName), undefined, withCompanions),
        values: new Map(range.values.map((term) => [nameOf(term), term])),
      });
    }
  }

  #nameFacts({ type, range, isMany }: Variant): void {
    const target = this.#targets.get(type.predicate);
    const values = this.#typeOf(range);
    const isPlain = !target?.fields.size;
    const isShared = isPlain && !isLink(values);
    if (!isShared || isMany) {
      // A predicate whose values differ from class to class has a name for each: `CodeStringFact`, `CodeIntFact`.
      const isOnlyOne = this.#variants.get(type.predicate)?.length === 1;
      const qualifier = isOnlyOne ? '' : values.kind === 'fact' ? 'Fact' : values.name;
      const wanted = `${target?.name ?? typeNameOf(readableNameOf(type.predicate))}${qualifier}Fact`;
      type.mutationName = this.names.claim(wanted, `The fact type of <${type.predicate}>`, withCompanionsAndRootFields);
    }
    type.name = isShared ? this.#plainNameFor(values) : (type.mutationName as string);
  }

  #completeFacts({ type, range, subjects }: Variant): void {
    const isShared = type.name !== type.mutationName;
    const end = (kind: StatementEnd['kind'], name: string, description: string, valueType: ValueType): Field => {
      const path = isShared ? { kind } : { kind, predicate: type.predicate };
      return { name, description, path, type: valueType, isRequired: true, isMany: false, isPerLanguage: false };
    };
    type.description = isShared
      ? 'A statement of a property for which no shape gives annotations.'
      : (this.#targets.get(type.predicate)?.description ?? `A statement of the property <${type.predicate}>.`);
    type.owners = unique(subjects.flatMap((subject) => this.#ownersIn(subject)));
    type.subject = end(
      'subject',
      'subject',
      'What the fact is about.',
      isShared ? ANY_NODE : commonTypeOf(type.owners),
    );
    type.value = end('object', 'value', 'The value that it states.', this.#typeOf(range));
    type.properties = this.#propertiesOf(type.predicate);
    type.inputName = type.properties.length > 0 ? type.name : this.#plainNameFor(type.value.type);
  }

  #plainNameFor(values: ValueType): string {
    const datatype = values.kind === 'scalar' ? values.datatype : undefined;
    const wanted = `Plain${datatype ? typeNameOf(readableNameOf(datatype)) : values.name}Fact`;
    const name = this.#plainNames.get(datatype ?? values.name) ?? this.names.claim(wanted, undefined, withCompanions);
    this.#plainNames.set(datatype ?? values.name, name);
    return name;
  }

  #propertiesOf(target: Term): Property[] {
    return [...(this.#targets.get(target)?.fields ?? [])].map(([name, field]) => {
      // Types that inherit a property share the object, and so its resolvers, which then run once for all of them.
      const byName = this.#properties.get(field) ?? new Map<string, Property>();
      this.#properties.set(field, byName);
      const property = byName.get(name) ?? this.#newProperty(name, field);
      byName.set(name, property);
      return property;
    });
  }

  #newProperty(name: string, field: Declaration): Property {
    const { path, description, isRequired, isMany, isPerLanguage, defaultValue } = field;
    const step = stepOf(path);
    const variant = this.#variantOfField.get(keyOf(field));
    const facts = step && variant && { name: `${name}Facts`, type: variant.type, isInverse: step.isInverse };
    const type = this.#typeOf(field.range);
    return { name, description, path, type, isRequired, isMany, isPerLanguage, defaultValue, facts };
  }

  #typeOf(range: Range): ValueType {
    if (range.kind === 'listed') return this.#enums.get(keyOfRange(range)) as EnumType;
    if (range.kind !== 'instances') return range;
    const candidates = range.of
      .map((id) => this.#entityTypesOf(id))
      .filter(({ length }) => length === 1)
      .flat();
    const depthOf = (type: EntityType): number => (type.kind === 'class' ? type.interfaces.length : 0);
    return candidates.sort((left, right) => depthOf(right) - depthOf(left)).at(0) ?? ANY_NODE;
  }

  #ownersIn(range: Range): FactType['owners'] {
    const types = range.kind === 'instances' ? range.of.flatMap((id) => this.#entityTypesOf(id)) : [];
    return types.length > 0 ? types : [ANY_NODE];
  }

  #entityTypesOf(id: Term): EntityType[] {
    const type = this.#classes.get(id);
    return type ? [type] : (this.#variants.get(id) ?? []).map((variant) => variant.type);
  }
}

/** Fields with one predicate and one range share a fact type. That of an inverse depends on the class that declares it. */
function keyOf({ path, key, range }: Declaration): unknown {
  return stepOf(path)?.isInverse ? path : `${key} ${keyOfRange(range)}`;
}

/** A name that a shape gives wins over one that comes from an IRI. Otherwise the first IRI wins. */
function namedFirst(left: Target, right: Target): number {
  return Number(right.isNamed) - Number(left.isNamed) || (left.id < right.id ? -1 : 1);
}

/** The most specific type that has all the owners. */
function commonTypeOf(owners: FactType['owners']): ValueType {
  const lineOf = (type: FactType['owners'][number]): ValueType[] =>
    type.kind === 'class' ? [type, ...type.interfaces.toReversed()] : [type];
  return lineOf(owners[0]).find((type) => owners.every((owner) => lineOf(owner).includes(type))) ?? ANY_NODE;
}
