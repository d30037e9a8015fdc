/**
 * The oracle's own model of graphs and commands. It shares no code with the engine: a command is generated in this
 * form, printed for the engine, and interpreted here as it stands.
 */

/** A constant or a variable, as written in a query: `:a`, `2`, `"x"`, `?v`. A new id is `_:n`. */
export type Atom = string;

export interface Edge {
  readonly subject: Atom;
  readonly predicate: Atom;
  readonly object: Atom;
  readonly id: Atom;
  readonly graph: Atom | null;
}

export type Solution = Readonly<Record<Atom, Atom>>;

export type Noun = Atom | TypedNoun | List;

/** `[instance id classes]` */
export interface TypedNoun {
  readonly kind: 'typed';
  readonly instance: Atom;
  readonly id?: Atom;
  readonly classes: readonly Atom[];
}

/** `[(items) property]`. A nested list without a property takes that of the list around it. */
export interface List {
  readonly kind: 'list';
  readonly items: readonly (Atom | List)[];
  readonly property?: Atom;
}

/** The ends may be infinite. */
export interface Multiplicity {
  readonly follows: 'objects' | 'ids';
  readonly min: number;
  readonly max: number;
}

export interface Triple {
  readonly kind: 'triple';
  readonly subject: Noun;
  readonly id?: Atom;
  readonly predicates: readonly Atom[];
  readonly object: Noun;
  readonly multiplicity?: Multiplicity;
}

export type Clause =
  | Triple
  | TypedNoun
  | { readonly kind: 'filter'; readonly expression: Expression }
  | { readonly kind: 'group' | 'optional' | 'minus'; readonly group: Group }
  | { readonly kind: 'union'; readonly left: Group; readonly right: Group }
  | { readonly kind: 'graph'; readonly name: Atom; readonly group: Group };

export type Group = readonly Clause[];

export type Expression =
  | Atom
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'ask'; readonly group: Group };

export interface Query {
  readonly form: 'all' | 'distinct' | 'count' | 'ask';
  readonly variables: readonly Atom[];
  readonly where: Group;
}

export type Template = readonly (Triple | TypedNoun)[];

export type Update =
  | {
      readonly kind: 'insert' | 'deleteTriples';
      readonly template: Template;
      readonly graph?: Atom;
      readonly where: Group;
    }
  | {
      readonly kind: 'deleteIds';
      readonly variables: readonly Atom[];
      readonly cascade: boolean;
      readonly where: Group;
    };

/** The command must fail with this code. */
export class Failure extends Error {
  constructor(readonly code: 'UNDEFINED_FILTER' | 'BAD_INPUT') {
    super(code);
  }
}

/** The case is of no use: the language leaves it open, or it is too large to evaluate naively. */
export class Discarded extends Error {}

export function isVariable(atom: Atom): boolean {
  return atom.startsWith('?');
}

/** `undefined` for anything but a literal. */
export function datatypeOf(atom: Atom): Atom | undefined {
  if (atom.startsWith('"')) return 'xsd:string';
  if (atom === 'true' || atom === 'false') return 'xsd:boolean';
  if (/^-?\d/.test(atom)) return atom.includes('.') ? 'xsd:decimal' : 'xsd:integer';
  return undefined;
}

/** A variable's value, if it has one, or the constant itself. */
export function resolve(atom: Atom, solution: Solution): Atom | undefined {
  return isVariable(atom) ? solution[atom] : atom;
}
