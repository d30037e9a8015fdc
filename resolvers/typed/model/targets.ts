import { append, unique } from '../../../core/runtime/collections.js';
import { type Term, textOf } from '../../../core/terms/term.js';
import type { Shape, Shapes } from '../../../kgsql/shapes/model.js';
import { sh } from '../../../kgsql/shapes/vocabulary.js';
import { classTargetsOf, type Declaration, declarationsOf, keyOfRange } from './declarations.js';
import { stepOf } from './model.js';
import { CLASS_FIELDS, FACT_FIELDS, Namespace, readableNameOf, typeNameOf, withFacts } from './names.js';

/** For each class that has any, its direct subclasses. */
export type Subclasses = ReadonlyMap<Term, readonly Term[]>;

/** A class or a predicate that shapes describe, with its fields named and inherited. */
export interface Target {
  readonly id: Term;
  /** Whether some shape has it as a path, which makes its instances facts. */
  readonly isPredicate: boolean;
  /** The name that its type should have. */
  readonly name: string;
  readonly isNamed: boolean;
  readonly description: string | undefined;
  /** Itself, and then its subclasses at any depth. */
  readonly classes: readonly Term[];
  /** The superclasses whose fields it has, under the same names and with the same types. */
  readonly interfaces: Target[];
  readonly fields: Map<string, Declaration>;
}

/** The targets, each after its superclasses. */
export function targetsOf(shapes: Shapes, subclasses: Subclasses, notes: string[]): Target[] {
  const shapesByTarget = new Map<Term, Shape[]>();
  for (const shape of shapes.targeted) for (const id of classTargetsOf(shape)) append(shapesByTarget, id, shape);
  const declared = new Map([...shapesByTarget].map(([id, own]) => [id, declarationsOf(own)]));
  const declarations = [...declared.values()].flat();
  const predicates = new Set(declarations.map(({ path }) => stepOf(path)?.predicate));
  const givenNames = new Map(
    shapes.triples.filter(({ predicate }) => predicate === sh('name')).map((each) => [each.subject, each.object]),
  );

  // A class without a shape is an interface, if a link leads to it and some subclass has a shape.
  const linked = declarations.flatMap(({ range }) => (range.kind === 'instances' ? range.of : []));
  const ids = unique([...declared.keys(), ...linked]).sort();
  const targets = ids.flatMap((id): Target[] => {
    const isPredicate = predicates.has(id);
    const classes = isPredicate ? [id] : withSubclasses(id, subclasses);
    if (!classes.some((each) => declared.has(each))) return [];
    const own = (shapesByTarget.get(id) ?? []).filter(({ kind }) => kind === 'node');
    // `names` may hold a label such as "Supplier shape", which describes the shape and not its class.
    const [name] = own.filter((shape) => givenNames.has(shape.id)).flatMap(({ names }) => names);
    const [description] = own.flatMap(({ descriptions }) => descriptions);
    return [
      {
        id,
        isPredicate,
        name: typeNameOf(name === undefined ? readableNameOf(id) : textOf(name)),
        isNamed: name !== undefined,
        description: description && textOf(description),
        classes,
        interfaces: [],
        fields: new Map(),
      },
    ];
  });

  // A superclass has more subclasses than any of those, so it comes first. In a cycle, the first is the superclass.
  targets.sort((left, right) => right.classes.length - left.classes.length);
  const above = new Map<Term, Target[]>();
  for (const target of targets) {
    const superclasses = target.isPredicate ? [] : (above.get(target.id) ?? []);
    for (const superclass of superclasses) implement(target, superclass, notes);
    addFields(
      target,
      [...superclasses, target].flatMap(({ id }) => declared.get(id) ?? []),
      notes,
    );
    for (const id of target.classes.slice(1)) append(above, id, target);
  }
  return targets;
}

function withSubclasses(id: Term, subclasses: Subclasses): Term[] {
  const classes = new Set([id]);
  for (const each of classes) for (const subclass of subclasses.get(each) ?? []) classes.add(subclass);
  return [...classes];
}

function implement(target: Target, superclass: Target, notes: string[]): void {
  const ownNames = new Set([...target.fields.keys()].flatMap(withFacts));
  const clash = [...superclass.fields].find(([name, field]) => {
    const own = target.fields.get(name);
    return own ? !areAlike(own, field) : withFacts(name).some((each) => ownNames.has(each));
  });
  if (clash) {
    const cause = `another superclass gives it a different field ${clash[0]}. A sh:name on either tells them apart`;
    notes.push(`<${target.id}> does not implement the interface of <${superclass.id}>, as ${cause}.`);
  } else if (superclass.interfaces.every((each) => target.interfaces.includes(each))) {
    target.interfaces.push(superclass);
    for (const [name, field] of superclass.fields) {
      if (!target.fields.get(name)?.isRequired) target.fields.set(name, field);
    }
  }
}

function areAlike(left: Declaration, right: Declaration): boolean {
  const signatureOf = ({ key, range, isMany, isPerLanguage }: Declaration): string =>
    [key, keyOfRange(range), isMany, isPerLanguage].join(' ');
  return signatureOf(left) === signatureOf(right);
}

/** An inherited field keeps its name and its type. A subclass can only make it required. */
function addFields({ id, isPredicate, fields }: Target, declarations: readonly Declaration[], notes: string[]): void {
  const reserved = isPredicate ? FACT_FIELDS : CLASS_FIELDS;
  const names = new Namespace([...reserved, ...[...fields.keys()].flatMap(withFacts)], notes);
  const nameOfPath = new Map([...fields].map(([name, { key }]) => [key, name]));
  const byPriority = declarations.toSorted((left, right) => Number(right.isNamed) - Number(left.isNamed));
  for (const { key, name } of byPriority) {
    if (nameOfPath.has(key)) continue;
    if (name === undefined) notes.push(`The path ${key} of <${id}> has no field. A sh:name gives it one.`);
    else nameOfPath.set(key, names.claim(name, `The property ${key} of <${id}>`, withFacts));
  }
  for (const declaration of declarations) {
    const name = nameOfPath.get(declaration.key);
    if (name === undefined) continue;
    const field = fields.get(name) ?? declaration;
    fields.set(name, declaration.isRequired && !field.isRequired ? { ...field, isRequired: true } : field);
  }
}
