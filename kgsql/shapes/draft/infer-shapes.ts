import { append, unique } from '../../../core/runtime/collections.js';
import { isIri, namespaceOf, type Term } from '../../../core/terms/term.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { type Group, mergeUsages, type Profile, type Usage } from './profile.js';

/** A class with more subclasses in use than this heads a taxonomy, whose classes are data and not types of an API. */
const MAX_FAMILY_SIZE = 20;

export interface DraftShape {
  readonly target: Term;
  /** Whether its instances are statements. */
  readonly isPredicate: boolean;
  readonly instances: number;
  readonly properties: readonly DraftProperty[];
  /** The links that lead to its instances, each with the class that all their subjects have. */
  readonly inverses: readonly { readonly predicate: Term; readonly class: Term }[];
}

export interface DraftProperty extends Usage {
  readonly predicate: Term;
  /** The most specific class that all the linked nodes have. */
  readonly class: Term | undefined;
}

/** The shapes that describe a profile. A property is stated once, at the most specific class that has all its uses. */
export function inferShapes(profile: Profile): DraftShape[] {
  return new Inference(profile).shapes();
}

class Inference {
  /** Each class with its superclasses at any depth. */
  readonly #closures = new Map<Term, ReadonlySet<Term>>();
  readonly #classesOfGroup = new Map<Group, ReadonlySet<Term>>();
  readonly #groupsOfClass = new Map<Term, Group[]>();
  readonly #familySizes = new Map<Term, number>();
  /** The classes that get a shape, each with the predicates that it states. */
  readonly #chosen = new Map<Term, readonly Term[]>();

  constructor(private readonly profile: Profile) {
    for (const group of profile.groups)
      for (const type of this.#classesOf(group)) append(this.#groupsOfClass, type, group);
    for (const type of this.#groupsOfClass.keys()) {
      for (const above of this.#closureOf(type)) this.#familySizes.set(above, (this.#familySizes.get(above) ?? 0) + 1);
    }
  }

  shapes(): DraftShape[] {
    const candidates = [...this.#groupsOfClass.keys()].filter((type) => isIri(type) && !isBuiltIn(type));
    for (const type of candidates.sort((left, right) => this.#compareGenerality(left, right))) this.#consider(type);
    const inverses = this.#inverses();
    return [...this.#chosen].map(([target, predicates]) => {
      const groups = this.#groupsOf(target);
      return {
        target,
        isPredicate: this.profile.predicates.has(target),
        instances: groups.reduce((sum, { size }) => sum + size, 0),
        properties: predicates.map((predicate) => this.#propertyOf(groups, predicate)),
        inverses: inverses.get(target) ?? [],
      };
    });
  }

  #consider(type: Term): void {
    const [groups, closure] = [this.#groupsOf(type), this.#closureOf(type)];
    const used = unique(groups.flatMap(({ usages }) => [...usages.keys()]))
      .filter(isDescribed)
      .sort();
    const unstatedBy = (classes: readonly Term[]): Term[] => {
      const stated = new Set(classes.flatMap((each) => this.#chosen.get(each) ?? []));
      return used.filter((predicate) => !stated.has(predicate));
    };
    // A hierarchy may only sort the instances of a class outside it, whose shape then describes them.
    const familySize = Math.max(...[...closure].map((above) => this.#familySizes.get(above) ?? 0));
    const outsiders = this.#commonClasses(groups).filter((each) => !closure.has(each) && this.#chosen.has(each));
    if (familySize > 1 && outsiders.length > 0 && unstatedBy(outsiders).length === 0) return;

    // The top of a taxonomy states all its properties, as a rare one is not worth a shape for some small class.
    const isInTaxonomy = familySize > MAX_FAMILY_SIZE;
    const own = unstatedBy([...closure]).filter((predicate) => isInTaxonomy || !this.#belongsBelow(type, predicate));
    const isPlainClass =
      !isInTaxonomy && !this.profile.predicates.has(type) && groups.some(({ types }) => types.includes(type));
    if (own.length > 0 || isPlainClass) this.#chosen.set(type, own);
  }

  /** Whether one subclass has all the class's instances that use the predicate. */
  #belongsBelow(type: Term, predicate: Term): boolean {
    const holders = this.#commonClasses(this.#groupsOf(type).filter(({ usages }) => usages.has(predicate)));
    return holders.some(
      (each) => isIri(each) && !isBuiltIn(each) && !this.#closureOf(type).has(each) && this.#closureOf(each).has(type),
    );
  }

  #propertyOf(groups: readonly Group[], predicate: Term): DraftProperty {
    const usage = mergeUsages(groups.flatMap(({ usages }) => usages.get(predicate) ?? []));
    return { ...usage, predicate, class: usage.datatypes.size === 0 ? this.#bestClassOf([...usage.links]) : undefined };
  }

  /** A predicate gets an inverse if, in all the data, it leads from one class with a shape to one other or the same. */
  #inverses(): Map<Term, DraftShape['inverses'][number][]> {
    const inverses = new Map<Term, DraftShape['inverses'][number][]>();
    const isEntity = (type: Term | undefined): type is Term => type !== undefined && this.#chosen.has(type);
    for (const predicate of unique([...this.#chosen.values()].flat()).sort()) {
      const subjects = this.profile.groups.filter(({ usages }) => usages.has(predicate));
      const [from, to] = [this.#bestClassOf(subjects), this.#propertyOf(subjects, predicate).class];
      if (isEntity(from) && isEntity(to)) append(inverses, to, { predicate, class: from });
    }
    return inverses;
  }

  /** One with a shape if there is any, as only that gives a link a type. */
  #bestClassOf(groups: readonly Group[]): Term | undefined {
    const common = this.#commonClasses(groups)
      .filter(isIri)
      .sort((left, right) => this.#compareGenerality(right, left));
    return common.find((type) => this.#chosen.has(type)) ?? common[0];
  }

  /** Superclasses come first. Of two classes with the same instances, the one with fewer subclasses does. */
  #compareGenerality(left: Term, right: Term): number {
    return (
      this.#groupsOf(right).length - this.#groupsOf(left).length ||
      this.#closureOf(left).size - this.#closureOf(right).size ||
      (this.#familySizes.get(left) ?? 0) - (this.#familySizes.get(right) ?? 0) ||
      (left < right ? -1 : 1)
    );
  }

  #commonClasses([first, ...others]: readonly Group[]): Term[] {
    return [...(first ? this.#classesOf(first) : [])].filter((type) =>
      others.every((group) => this.#classesOf(group).has(type)),
    );
  }

  #groupsOf(type: Term): readonly Group[] {
    return this.#groupsOfClass.get(type) ?? [];
  }

  #classesOf(group: Group): ReadonlySet<Term> {
    const classes =
      this.#classesOfGroup.get(group) ?? new Set(group.types.flatMap((type) => [...this.#closureOf(type)]));
    this.#classesOfGroup.set(group, classes);
    return classes;
  }

  #closureOf(type: Term): ReadonlySet<Term> {
    const known = this.#closures.get(type);
    if (known) return known;
    const closure = new Set([type]);
    for (const each of closure) for (const above of this.profile.superclasses.get(each) ?? []) closure.add(above);
    this.#closures.set(type, closure);
    return closure;
  }
}

/** The terms of RDF, RDFS, OWL, XSD and kgsql itself describe the data, and are not its subject. */
function isBuiltIn(type: Term): boolean {
  const { kgsql, ...others } = STANDARD_PREFIXES;
  return Object.values(others).some((namespace) => type.startsWith(namespace)) || namespaceOf(type) === kgsql;
}

function isDescribed(predicate: Term): boolean {
  return predicate !== RDF.type && namespaceOf(predicate) !== STANDARD_PREFIXES.kgsql;
}
