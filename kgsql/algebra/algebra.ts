import type { Term } from '../../core/terms/term.js';
import type { Reading } from '../../storage/source.js';
import type { Builtin } from './builtins.js';

/** A name that starts with `#` is hidden: it was made up in lowering, and no user can write it. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
}

export interface Constant {
  readonly kind: 'constant';
  readonly term: Term;
}

export type Operand = Variable | Constant;

export type Expression =
  | Operand
  | { readonly kind: 'call'; readonly name: Builtin; readonly args: readonly Expression[] }
  /** A function named by an IRI, such as a cast. An unknown one is undefined. */
  | { readonly kind: 'extension'; readonly iri: Term; readonly args: readonly Expression[] }
  | { readonly kind: 'exists'; readonly pattern: Algebra };

export interface Condition {
  readonly expression: Expression;
  /** As the user wrote it, for errors and plans. Without it, an undefined condition drops the row in both dialects. */
  readonly text?: string;
  /** Set by the planner on an early copy of a later condition. It drops a row only if false, not if undefined. */
  readonly isPrefilter?: boolean;
}

/** What a WHERE clause means, in SPARQL's terms where it has them. */
export type Algebra =
  | Pattern
  | HasType
  | Repeat
  | PathSearch
  | Unnest
  | Lateral
  | Values
  | Join
  | LeftJoin
  | Union
  | Minus
  | Filter
  | Extend
  | Graph
  | Service
  | Group
  | OrderBy
  | Project
  | Distinct
  | Slice;

export interface Pattern {
  readonly kind: 'pattern';
  readonly subject: Operand;
  readonly predicate: Operand;
  readonly object: Operand;
  readonly id?: Operand | undefined;
  /** Only the planner sets this, when it moves the name of a `Graph` node into the patterns below it. */
  readonly graph?: Operand | undefined;
  /** Goes to the source with each probe. Such a source has no other way to answer a pattern than `match`. */
  readonly reading?: Reading | undefined;
  /** Only the planner sets this. */
  readonly tally?: Tally | undefined;
}

/** Allows the matches of a pattern that differ only in the `unread` variables to come as one row. */
export interface Tally {
  readonly unread: readonly string[];
  /** Receives their number, unless repeats do not matter. A row that leaves it unbound is one match. */
  readonly count: string | undefined;
}

/** `[node type]`: by a stored statement, by a statement's predicate or by a literal's datatype. */
export interface HasType {
  readonly kind: 'hasType';
  readonly node: Operand;
  readonly type: Operand;
  /** Set by the planner alone: whether the type can be a predicate, and whether a datatype. */
  readonly roles?: { readonly predicate: boolean; readonly datatype: boolean };
  /** Set by the planner alone: the type is `rdfs:Literal`, which every literal has. */
  readonly isAnyLiteral?: boolean;
}

/** `to` is reached from `from` by `min` to `max` steps. Multiplicities and the paths `*`, `+` and `?` lower to this. */
export interface Repeat {
  readonly kind: 'repeat';
  readonly from: Operand;
  readonly to: Operand;
  /** One step, from the hidden variable `stepFrom` to `stepTo`. Its other variables are local, except for `carried`. */
  readonly step: Algebra;
  readonly stepFrom: string;
  readonly stepTo: string;
  /** Variables of the step that keep one value along a walk, and are bound by it. */
  readonly carried: readonly string[];
  /** May be 0. */
  readonly min: number;
  /** May be `Infinity`, unless `counted`. */
  readonly max: number;
  /** Gives a row for each walk. Otherwise each distinct row comes once. */
  readonly counted: boolean;
  /** A walk of zero steps matches only subjects and objects of the graph. SPARQL requires this between two variables. */
  readonly onlyGraphNodes: boolean;
}

export type PathMode = 'shortest' | 'allShortest' | 'cheapest' | 'all';

/** The paths of 1 to `max` steps between `from` and `to` that the mode asks for. */
export interface PathSearch {
  readonly kind: 'pathSearch';
  readonly mode: PathMode;
  readonly from: Operand;
  readonly to: Operand;
  /** Each distinct row of `stepFrom`, `stepStatement` and `stepTo` is a step. All its variables are local. */
  readonly step: Algebra;
  readonly stepFrom: string;
  readonly stepStatement: string;
  readonly stepTo: string;
  /** Without it, each step costs 1. */
  readonly stepCost?: string | undefined;
  /** May be `Infinity`. */
  readonly max: number;
  /** A path may start or end at a literal, but not pass through one. */
  readonly endsAtLiterals?: boolean;
  /** The variables that receive the path, its number of steps and its total cost. */
  readonly path?: string;
  readonly length?: string;
  readonly cost?: string;
}

/** The rows of a collection. Its arguments read the row that it is joined with, so it stands on the right of a `Lateral`. */
export interface Unnest {
  readonly kind: 'unnest';
  readonly collection: 'path' | 'xpath' | 'sql';
  /** The path, or the arguments of the function. */
  readonly args: readonly Expression[];
  /** Of the collection's first columns. */
  readonly variables: readonly string[];
  /** The prefixes that an XPath may use. */
  readonly namespaces?: readonly (readonly [prefix: string, namespace: string])[] | undefined;
}

/** A join in a fixed order: each `Unnest` in `right` sees the row of `left`. Those in the `right` of a `LeftJoin` do too. */
export interface Lateral {
  readonly kind: 'lateral';
  readonly left: Algebra;
  readonly right: Algebra;
}

export interface Values {
  readonly kind: 'values';
  readonly variables: readonly string[];
  readonly rows: readonly (readonly (Term | undefined)[])[];
}

/** A join of no inputs gives one row, which binds nothing. */
export interface Join {
  readonly kind: 'join';
  readonly inputs: readonly Algebra[];
}

export interface LeftJoin {
  readonly kind: 'leftJoin';
  readonly left: Algebra;
  readonly right: Algebra;
  readonly conditions: readonly Condition[];
}

/** A union of no inputs gives no rows. */
export interface Union {
  readonly kind: 'union';
  readonly inputs: readonly Algebra[];
}

export interface Minus {
  readonly kind: 'minus';
  readonly left: Algebra;
  readonly right: Algebra;
}

/** The conditions come from one group or one HAVING, and are evaluated in order, as if joined by `&&`. */
export interface Filter {
  readonly kind: 'filter';
  readonly input: Algebra;
  readonly conditions: readonly Condition[];
}

export interface Extend {
  readonly kind: 'extend';
  readonly input: Algebra;
  readonly variable: string;
  readonly expression: Expression;
}

export interface Graph {
  readonly kind: 'graph';
  readonly name: Operand;
  readonly input: Algebra;
}

export interface Service {
  readonly kind: 'service';
  readonly endpoint: Operand;
  readonly silent: boolean;
  /** The BASE and PREFIX lines that `group` needs. */
  readonly prologue: string;
  /** The pattern to send, braces included. */
  readonly group: string;
  /** The variables in scope of `group`. */
  readonly variables: readonly string[];
}

export type AggregateName = 'COUNT' | 'SUM' | 'AVG' | 'MIN' | 'MAX' | 'SAMPLE' | 'GROUP_CONCAT';

export interface Aggregate {
  /** The variable that receives the result. */
  readonly variable: string;
  readonly name: AggregateName;
  /** Absent in `COUNT(*)`. */
  readonly argument?: Expression | undefined;
  readonly distinct: boolean;
  readonly separator?: string | undefined;
}

/** Binds the keys and the aggregates, and nothing else. A key that is an expression is bound by an `Extend` below. */
export interface Group {
  readonly kind: 'group';
  readonly input: Algebra;
  readonly keys: readonly string[];
  readonly aggregates: readonly Aggregate[];
  /** The counts of the tallied patterns below. A row stands for as many rows as the product of those that it binds. */
  readonly weights?: readonly string[] | undefined;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface OrderBy {
  readonly kind: 'orderBy';
  readonly input: Algebra;
  /** Different terms of equal value, such as 1 and 1.0, tie. The last key breaks such ties, so the order is repeatable. */
  readonly keys: readonly SortKey[];
  /** Keeps only the rows that sort after these values of the keys. */
  readonly after?: readonly (Term | undefined)[] | undefined;
}

export interface Project {
  readonly kind: 'project';
  readonly input: Algebra;
  readonly variables: readonly string[];
}

export interface Distinct {
  readonly kind: 'distinct';
  readonly input: Project;
}

export interface Slice {
  readonly kind: 'slice';
  readonly input: Algebra;
  readonly offset: number;
  /** May be `Infinity`. */
  readonly limit: number;
}
