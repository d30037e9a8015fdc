import type { Aggregate, Algebra, Expression, Operand, PathSearch } from '../../algebra/algebra.js';
import type {
  CombineOperator,
  DistinctOperator,
  ProjectOperator,
  PruneOperator,
  ReduceOperator,
  SliceOperator,
  SortOperator,
} from './modifiers.js';
import type { MatchOperator, ServiceOperator, SolveOperator, UnnestOperator, ValuesOperator } from './patterns.js';
import type { JoinKeys, Merge, Register } from './registers.js';

// A plan, and the operators that have pipelines inside them. These types refer to each other, and so share a file.

/**
 * How a query is to be evaluated. A plan is plain, immutable data: it has terms and never their ids, and nothing of a
 * request or a snapshot. So any number of requests can run it, at once and on different states of the graph.
 */
export interface Plan extends Subplan {
  readonly registers: ReadonlyMap<string, Register>;
  /** The registers of the variables that were asked for, in their order. */
  readonly output: readonly Register[];
  /** Whether an undefined filter could still end the rows with an error, so that stopping early would hide it. */
  readonly canFail: boolean;
  /** The query's patterns, by their numbers, in the order in which they were planned. It tells two plans apart. */
  readonly patternOrder: readonly number[];
}

export interface Subplan {
  readonly pipeline: Pipeline;
  /** Their right sides can fail, so they are evaluated first, whether or not any row reaches the join. */
  readonly eagerJoins: readonly HashJoinOperator[];
  readonly shared?: readonly SharedRows[];
}

/**
 * Operators in a row, each of which takes the rows of the one before. The first takes the one empty row, or in a nested
 * pipeline the rows that its operator passes in.
 */
export type Pipeline = readonly Stage[];

export interface Stage {
  readonly operator: PhysicalOperator;
  readonly estimatedRows: number;
}

export type PhysicalOperator =
  | MatchOperator
  | SolveOperator
  | ValuesOperator
  | RepeatOperator
  | PathSearchOperator
  | UnnestOperator
  | GraphOperator
  | ServiceOperator
  | HashJoinOperator
  | GroupJoinOperator
  | SharedOperator
  | EqualTermsOperator
  | NestedJoinOperator
  | SemiJoinOperator
  | UnionOperator
  | FilterOperator
  | ExtendOperator
  | GroupOperator
  | ProjectOperator
  | DistinctOperator
  | ReduceOperator
  | CombineOperator
  | PruneOperator
  | SortOperator
  | SliceOperator;

/** Joins rows with the ends of walks, which it finds breadth first. */
export interface RepeatOperator {
  readonly kind: 'repeat';
  /** The end that the walks start at, the other end, and whether they go the way that the steps do. */
  readonly first: Operand;
  readonly last: Operand;
  readonly isForward: boolean;
  /** Bound in every incoming row: where the walks start, and then the carried variables. */
  readonly origin: readonly Register[];
  readonly end: Register;
  readonly isEndBound: boolean;
  /** Given the carried registers, `stepStart` and `stepTag`, it binds `stepEnd`. */
  readonly step: Pipeline;
  readonly stepStart: Register;
  readonly stepEnd: Register;
  readonly stepTag: Register;
  readonly min: number;
  readonly max: number;
  /** One row for each walk, as opposed to one for each pair of ends. */
  readonly counted: boolean;
  /** The walks are the left side, and the incoming rows the right. */
  readonly merge: Merge;
}

/** Joins rows with the paths between their ends. */
export interface PathSearchOperator {
  readonly kind: 'pathSearch';
  readonly search: PathSearch;
  /** An incoming row may bind both, one or neither. */
  readonly from: Register;
  readonly to: Register;
  /** Each is absent if nothing reads it. */
  readonly path: Register | undefined;
  readonly length: Register | undefined;
  readonly cost: Register | undefined;
  /** Given a tag and the step's `from` or its `to`, these bind the rest of it. Each is absent if no row can need it. */
  readonly forward: Pipeline | undefined;
  readonly backward: Pipeline | undefined;
  /** Binds the `from` of every step, for rows that bind neither end. */
  readonly starts: Pipeline | undefined;
  readonly step: StepRegisters;
  /** The incoming rows are the left side, and the paths the right. */
  readonly merge: Merge;
}

export interface StepRegisters {
  readonly tag: Register;
  readonly from: Register;
  readonly statement: Register;
  readonly to: Register;
  readonly cost: Register | undefined;
}

/** Runs its body in one named graph after another. */
export interface GraphOperator {
  readonly kind: 'graph';
  readonly name: Operand;
  /** Receives the graph's name. A row that binds it already goes to that graph alone. */
  readonly register: Register;
  readonly body: Subplan;
  readonly passed: readonly Register[];
  readonly kept: readonly Register[];
}

/** Joins rows with those of a pipeline that runs once, by itself. */
export interface HashJoinOperator {
  readonly kind: 'hashJoin';
  readonly right: Pipeline;
  readonly join: JoinKeys;
}

/** A hash join with a group, of which it computes only the part that the incoming rows ask for, while that is small. */
export interface GroupJoinOperator extends Omit<HashJoinOperator, 'kind'> {
  readonly kind: 'groupJoin';
  readonly restriction: Restriction;
}

export interface Restriction {
  /** The keys of the group that every incoming row binds. */
  readonly keys: readonly Register[];
  /** Given distinct rows of `keys`, it gives their groups. */
  readonly pipeline: Pipeline;
  /** Once more different keys than this have come, the whole group is computed. */
  readonly maxKeys: number;
}

/** Gives the rows of a join that occurs several times in the query, and is evaluated once. It starts a pipeline. */
export interface SharedOperator {
  readonly kind: 'shared';
  /** Into the `shared` of its subplan. */
  readonly index: number;
  /** For each register that is read here, the one that holds it in the common rows. */
  readonly columns: readonly (readonly [ours: Register, common: Register])[];
}

export interface SharedRows {
  readonly pipeline: Pipeline;
  readonly registers: readonly Register[];
  /** If there prove to be more rows, they are not kept, and each occurrence runs the pipeline for itself. */
  readonly maxRows: number;
}

/**
 * Turns `FILTER(?known = ?target)` into a join, by binding `target` to each term that equals `known`'s. An IRI or a string
 * equals only itself. But 1 = 1.0, and only the data can tell in which ways a number or a date is written.
 */
export interface EqualTermsOperator {
  readonly kind: 'equalTerms';
  readonly known: Register;
  readonly target: Register;
  /** Gives each value that `target` can have, once. It runs when the first such term comes. Absent for `sameTerm`. */
  readonly candidates: Pipeline | undefined;
  /** Free for the operator's own use. */
  readonly key: Register;
  readonly kept: readonly Register[];
}

/** A pipeline that runs on each batch of an enclosing one, and sees only the passed registers. */
export interface Nested {
  readonly pipeline: Pipeline;
  readonly passed: readonly Register[];
  /** Holds the number of each incoming row, by which the results are traced back to it. */
  readonly tag: Register;
}

/** Joins rows with the results of a nested pipeline. */
export interface NestedJoinOperator {
  readonly kind: 'nestedJoin';
  readonly label: 'NestedJoin' | 'LeftJoin' | 'Subquery';
  readonly nested: Nested;
  readonly merge: Merge;
  /** If present, a row without results stays, with these registers. */
  readonly unmatched?: readonly Register[] | undefined;
}

/** Asks whether a nested pipeline has a result for each row. */
export interface ExistenceTest extends Nested {
  /** If so, it runs to its end, and the answer is undefined for a row that makes it fail. */
  readonly canFail: boolean;
}

/** Keeps the rows for which a nested pipeline has a result, or those for which it has none. */
export interface SemiJoinOperator {
  readonly kind: 'semiJoin';
  readonly label: 'SemiJoin' | 'AntiJoin' | 'Minus';
  readonly test: ExistenceTest;
  readonly isNegated: boolean;
  readonly kept: readonly Register[];
}

/** Sends the rows through each branch in turn. */
export interface UnionOperator {
  readonly kind: 'union';
  readonly branches: readonly Pipeline[];
  readonly kept: readonly Register[];
}

/** An expression to be evaluated for each row. */
export interface Computation {
  readonly expression: Expression;
  /** For each EXISTS in the expression, by its pattern. */
  readonly tests: ReadonlyMap<Algebra, ExistenceTest>;
  /** Present where the value depends on these registers alone, and is worth remembering for each of their values. */
  readonly dependsOn: readonly Register[] | undefined;
}

export interface FilterOperator {
  readonly kind: 'filter';
  readonly condition: Computation;
  /** What becomes of a row for which the condition is undefined. */
  readonly ifUndefined: 'drop' | 'keep' | FilterFailure;
  readonly kept: readonly Register[];
}

/** The command fails, with an error that quotes the filter's text and the row's values of these variables. */
export interface FilterFailure {
  readonly text: string;
  readonly variables: readonly string[];
}

/** Binds a register to the value of an expression. */
export interface ExtendOperator {
  readonly kind: 'extend';
  readonly target: Register;
  readonly value: Computation;
  /** Some rows may bind the target already. They stay only if the two values agree. */
  readonly mayBeBound: boolean;
  readonly kept: readonly Register[];
}

export interface GroupOperator {
  readonly kind: 'group';
  readonly keys: readonly Register[];
  readonly aggregations: readonly Aggregation[];
  /** As in `Group`. Like a tag, each holds a plain number and no id. */
  readonly weights: readonly Register[];
}

export interface Aggregation {
  readonly aggregate: Aggregate;
  /** The register of the argument; for `COUNT(DISTINCT *)` those of the whole row, and for `COUNT(*)` none. */
  readonly arguments: readonly Register[];
  /** In place of a register, for an argument that the group computes itself. */
  readonly summand?: Computation | undefined;
  readonly result: Register;
}
