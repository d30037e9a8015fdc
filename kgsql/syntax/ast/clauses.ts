import type { AggregateName, PathMode } from '../../algebra/algebra.js';
import type { Builtin } from '../../algebra/builtins.js';
import type { Name, Span, TermNode, Value, Variable } from './terms.js';
import type { Triples } from './triples.js';

/** What stands between a pair of braces. A subquery is the only element of its group. */
export interface Group {
  readonly elements: readonly Element[];
}

export type Element =
  | { readonly kind: 'triples'; readonly triples: readonly Triples[] }
  /** One group by itself, or several joined by UNION. */
  | { readonly kind: 'groups'; readonly branches: readonly Group[] }
  | { readonly kind: 'optional' | 'minus'; readonly group: Group }
  | { readonly kind: 'graph'; readonly name: Variable | Name; readonly group: Group }
  | { readonly kind: 'filter'; readonly constraint: Constraint }
  | { readonly kind: 'bind'; readonly expression: Expression; readonly variable: Variable }
  | Service
  | PathSearch
  | Unnest
  | InlineData
  | Select;

export interface Service {
  readonly kind: 'service';
  readonly endpoint: Variable | Name;
  readonly silent: boolean;
  readonly group: Group;
  /** The group as written, braces included. */
  readonly text: string;
  /** Every variable and IRI that is written in the group. */
  readonly mentions: readonly (Variable | Name)[];
}

export interface PathSearch {
  readonly kind: 'pathSearch';
  readonly mode: PathMode;
  readonly path: Variable;
  readonly from: TermNode;
  readonly to: TermNode;
  readonly via: readonly [from: Variable, statement: Variable, to: Variable];
  readonly group: Group;
  readonly cost: Expression | undefined;
  readonly max: number;
}

export interface Unnest {
  readonly kind: 'unnest';
  readonly collection: 'path' | 'xpath' | 'sql';
  readonly args: readonly Expression[];
  readonly variables: readonly Variable[];
}

export interface InlineData {
  readonly kind: 'values';
  readonly variables: readonly Variable[];
  readonly rows: readonly (readonly (Value | undefined)[])[];
}

export interface Constraint {
  readonly expression: Expression;
  readonly text: string;
}

export type Expression =
  | Variable
  | Value
  | Aggregate
  | (Span & { readonly kind: 'call'; readonly name: Builtin; readonly args: readonly Expression[] })
  | (Span & { readonly kind: 'extension'; readonly name: Name; readonly args: readonly Expression[] })
  | (Span & { readonly kind: 'exists'; readonly group: Group });

export interface Aggregate extends Span {
  readonly kind: 'aggregate';
  readonly name: AggregateName;
  readonly distinct: boolean;
  readonly argument: Expression | undefined;
  readonly separator: string | undefined;
}

/** A WHERE clause with the modifiers that follow it. */
export interface Solutions {
  readonly where: Group;
  readonly groupBy: readonly GroupKey[];
  readonly having: readonly Constraint[];
  readonly orderBy: readonly SortKey[];
  readonly offset: number;
  readonly limit: number;
  readonly values: InlineData | undefined;
  /** Whether the query has GROUP BY or an aggregate. */
  readonly grouped: boolean;
}

export interface GroupKey {
  readonly expression: Expression;
  readonly alias: Variable | undefined;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Select {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly columns: readonly Column[] | '*';
  readonly solutions: Solutions;
  /** It is KGRAM's `select unnest(…) as ?x where {}`, which in a group is just that UNNEST, and sees the row outside. */
  readonly isOnlyUnnest?: boolean;
}

export interface Column {
  readonly variable: Variable;
  readonly expression: Expression | undefined;
}
