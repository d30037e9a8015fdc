import { groupBy, unique } from '../../../core/runtime/collections.js';
import { serialize } from '../../../core/terms/serialize.js';
import { type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { type Constraint, formatPath, type Path, type PropertyShape, type Shape } from '../../../kgsql/shapes/model.js';
import { sh } from '../../../kgsql/shapes/vocabulary.js';
import { ANY_NODE, stepOf } from './model.js';
import { capitalized, fieldNameOf, readableNameOf } from './names.js';
import { ANY_VALUE, type ScalarType, scalarOf, TEXT } from './scalars.js';

/** All that the shapes of one target say about one path. */
export interface Declaration {
  readonly path: Path;
  /** The path as text. */
  readonly key: string;
  /** The name that its field should have. A path of several steps has one only by `sh:name`. */
  readonly name: string | undefined;
  readonly isNamed: boolean;
  readonly description: string;
  readonly range: Range;
  readonly isRequired: boolean;
  readonly isMany: boolean;
  readonly isPerLanguage: boolean;
  readonly defaultValue: Term | undefined;
}

/** What the values are, before there are types to refer to. */
export type Range =
  | ScalarType
  | typeof ANY_NODE
  | { readonly kind: 'instances'; readonly of: readonly Term[] }
  | { readonly kind: 'listed'; readonly values: readonly Term[] };

type ConstraintOf<Kind> = Constraint & { readonly kind: Kind };

export function declarationsOf(shapes: readonly Shape[]): Declaration[] {
  const properties = withConjuncts(shapes).flatMap((shape) => (shape.kind === 'property' ? [shape] : shape.properties));
  const active = unique(properties).filter(({ deactivated }) => !deactivated);
  return [...groupBy(active, ({ path }) => formatPath(path, serialize))].map(([key, own]) => declare(key, own));
}

export function keyOfRange(range: Range): string {
  if (range.kind === 'scalar') return `${range.name} ${range.datatype}`;
  if (range.kind === 'node') return range.name;
  return JSON.stringify([range.kind, range.kind === 'listed' ? range.values : range.of]);
}

export function classTargetsOf({ targets }: Shape): Term[] {
  return targets.flatMap((target) => (target.kind === 'class' ? [target.class] : []));
}

/** The shapes, and those that their focus nodes must also conform to. */
function withConjuncts(shapes: readonly Shape[]): Shape[] {
  const all = new Set(shapes);
  for (const { kind, constraints } of all) {
    if (kind === 'node') for (const shape of constraints.flatMap(conjunctsOf)) all.add(shape);
  }
  return [...all];
}

function conjunctsOf(constraint: Constraint): Shape[] {
  const shapes = constraint.kind === 'node' ? [constraint.shape] : constraint.kind === 'and' ? constraint.shapes : [];
  return shapes.filter(({ deactivated }) => !deactivated);
}

function declare(key: string, shapes: readonly PropertyShape[]): Declaration {
  const [{ path }] = shapes;
  const constraints = shapes.flatMap((shape) => shape.constraints);
  // A mere warning does not keep a value from missing, or a second one from being there.
  const enforced = shapes.filter(({ severity }) => severity === sh('Violation')).flatMap((shape) => shape.constraints);
  const range = rangeOf(constraints, path);
  const isSingle = ofKind(enforced, 'maxCount').some(({ count }) => count <= 1);
  const isPerLanguage = !isSingle && range === TEXT && ofKind(enforced, 'uniqueLang').length > 0;
  const [name] = shapes.flatMap(({ names }) => names);
  const [description] = shapes.flatMap(({ descriptions }) => descriptions);
  return {
    path,
    key,
    name: name === undefined ? defaultNameOf(path) : fieldNameOf(textOf(name)),
    isNamed: name !== undefined,
    description: description === undefined ? `The property ${key}.` : textOf(description),
    range,
    isRequired: ofKind(enforced, 'minCount').some(({ count }) => count >= 1),
    isMany: !isSingle && !isPerLanguage,
    isPerLanguage,
    defaultValue: shapes.find(({ defaultValue }) => defaultValue !== undefined)?.defaultValue,
  };
}

function defaultNameOf(path: Path): string | undefined {
  const step = stepOf(path);
  const name = step && fieldNameOf(readableNameOf(step.predicate));
  return name && step?.isInverse ? `inverse${capitalized(name)}` : name;
}

function rangeOf(own: readonly Constraint[], path: Path): Range {
  const valueShapes = withConjuncts(own.flatMap(conjunctsOf)).filter(({ kind }) => kind === 'node');
  const constraints = [...own, ...valueShapes.flatMap((shape) => shape.constraints)];
  const [listed] = ofKind(constraints, 'in');
  if (listed?.values.length) return { kind: 'listed', values: unique(listed.values) };
  const [typed] = ofKind(constraints, 'datatype');
  if (typed) return scalarOf(typed.datatype);
  const classes = [...ofKind(constraints, 'class').map((each) => each.class), ...valueShapes.flatMap(classTargetsOf)];
  if (classes.length > 0) return { kind: 'instances', of: unique(classes) };
  if (constraints.some(({ kind }) => kind === 'languageIn' || kind === 'uniqueLang')) return TEXT;

  const choices = [...ofKind(constraints, 'or'), ...ofKind(constraints, 'xone')].at(0)?.shapes ?? [];
  const parts = choices.map((choice) => (choice.kind === 'node' ? choice.constraints : []));
  if (parts.length > 0 && parts.every(allowsOnlyText)) return TEXT;
  const isNode =
    stepOf(path)?.isInverse ||
    allowsOnlyNodes(constraints) ||
    valueShapes.some(({ properties }) => properties.length > 0) ||
    (parts.length > 0 && parts.every(allowsOnlyNodes));
  return isNode ? ANY_NODE : ANY_VALUE;
}

function allowsOnlyText(constraints: readonly Constraint[]): boolean {
  return ofKind(constraints, 'datatype').some(({ datatype }) => datatype === XSD.string || scalarOf(datatype) === TEXT);
}

function allowsOnlyNodes(constraints: readonly Constraint[]): boolean {
  return constraints.some(
    (each) => each.kind === 'class' || (each.kind === 'nodeKind' && !each.allowed.includes('literal')),
  );
}

function ofKind<Kind extends Constraint['kind']>(constraints: readonly Constraint[], kind: Kind): ConstraintOf<Kind>[] {
  return constraints.filter((constraint): constraint is ConstraintOf<Kind> => constraint.kind === kind);
}
