import type { Slot } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Ranking, Relation } from '../../storage/conjunction.js';
import type { Estimate } from '../../storage/source.js';
import type {
  Aggregate,
  Algebra,
  Expression,
  Operand,
  PathSearch,
  Pattern,
  Service,
  Unnest,
  Values,
} from '../algebra/algebra.js';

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

/** The number of a variable's column, the same in every batch of one query. */
export type Register = number;

/** Joins rows with one pattern. */
export interface MatchOperator {
  readonly kind: 'match';
  readonly pattern: Pattern;
  readonly places: readonly MatchPlace[];
  /** As in `Probe`. */
  readonly distinct: boolean;
  /** One match for each row is enough. */
  readonly firstOnly: boolean;
  /** If present, matches that differ only in dropped variables may come as one row, with their number in `count`. */
  readonly tally?: { readonly count: Register | undefined } | undefined;
  /** After this many incoming rows, it stops probing and reads the whole pattern into a hash table. */
  readonly hashAfter: number;
  /** How many rows it should give. Far more are a reason to plan again. */
  readonly expectedRows: number;
  /** Here and below, the registers that later operators read. The others are dropped. */
  readonly kept: readonly Register[];
}

/** A slot of a pattern that holds a variable. */
export interface Place {
  readonly slot: Slot;
  readonly name: string;
  readonly register: Register;
}

export interface MatchPlace extends Place {
  /** In how many of the incoming rows the variable is bound. */
  readonly bound: 'all' | 'some' | 'none';
}

/** Joins rows with several patterns in one call to the source. It becomes a `Conjunction`, which has the details. */
export interface SolveOperator {
  readonly kind: 'solve';
  readonly parts: readonly PushedPart[];
  readonly hints: PushedHints;
  /** Bound in every incoming row. */
  readonly given: readonly Register[];
  readonly wanted: readonly Register[];
  /** The incoming registers to hand on. */
  readonly passed: readonly Register[];
  readonly repeatsMatter: boolean;
}

export type PushedPart =
  | {
      readonly kind: 'pattern';
      readonly pattern: Pattern;
      readonly places: readonly Place[];
      readonly distinct: boolean;
      readonly estimate: Estimate;
      /** Those that can first be decided after this pattern. */
      readonly filters: readonly PushedCondition[];
    }
  | { readonly kind: 'union'; readonly branches: readonly (readonly PushedPart[])[] }
  | { readonly kind: 'optional' | 'minus' | 'exists' | 'notExists'; readonly parts: readonly PushedPart[] };

/** As `PushedFilter`. */
export interface PushedCondition {
  readonly comparisons: readonly PushedComparison[];
  readonly mustHold: boolean;
}

export interface PushedComparison {
  readonly variable: Register;
  readonly relation: Relation;
  readonly term: Term;
}

/** As `PushdownHints`. */
export interface PushedHints {
  readonly limit?: number | undefined;
  readonly expected?: number | undefined;
  readonly countRepeats?: boolean | undefined;
  readonly best?: PushedRanking | undefined;
}

export interface PushedRanking extends Omit<Ranking, 'provided'> {
  readonly provided?: readonly PushedComparison[] | undefined;
}

/** Joins rows with a table of terms. */
export interface ValuesOperator {
  readonly kind: 'values';
  readonly table: Values;
  /** Of the table's variables, in their order. */
  readonly registers: readonly Register[];
  /** Absent at the start of a query, where the table is all there is. */
  readonly join: JoinKeys | undefined;
}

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

/** Joins each row with the rows of a collection. */
export interface UnnestOperator {
  readonly kind: 'unnest';
  readonly unnest: Unnest;
  /** Hold the values of the arguments. */
  readonly args: readonly Register[];
  /** Of the collection's columns, in their order. One that nothing reads has none. */
  readonly columns: readonly (Register | undefined)[];
  /** Those of the columns that incoming rows may bind too, and the other incoming registers to hand on. */
  readonly shared: readonly Register[];
  readonly passed: readonly Register[];
  /** Numbers the distinct lists of arguments in a batch. */
  readonly tag: Register;
  /** The arguments are the same for all rows, so the collection is read once and kept for later batches. */
  readonly isReused: boolean;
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

/** Joins rows with a pattern at another endpoint. */
export interface ServiceOperator {
  readonly kind: 'service';
  readonly service: Service;
  readonly endpoint: Register;
  /** Of the service's variables, in their order. */
  readonly registers: readonly Register[];
  /** The incoming registers that are still needed, those above among them. */
  readonly passed: readonly Register[];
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

export interface JoinKeys {
  /** Bound in every row of both sides. */
  readonly keys: readonly Register[];
  readonly merge: Merge;
  /** One partner for each row is enough. */
  readonly firstOnly: boolean;
}

/** How the rows of two sides become one. */
export interface Merge {
  readonly fromLeft: readonly Register[];
  readonly fromRight: readonly Register[];
  /** Either side may bind these. Where both do, the values must be the same. */
  readonly unified: readonly Register[];
  /** As in MINUS, the sides must both bind one of these. */
  readonly overlapping?: readonly Register[] | undefined;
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

export interface ProjectOperator {
  readonly kind: 'project';
  /** Those that the query selects, of which later operators may read fewer. */
  readonly variables: readonly string[];
  readonly kept: readonly Register[];
}

/** Projects, and drops repeated rows. */
export interface DistinctOperator extends Omit<ProjectOperator, 'kind'> {
  readonly kind: 'distinct';
}

/** Drops repeated rows between joins. That only saves work, so it gets little memory and may let repeats through. */
export interface ReduceOperator {
  readonly kind: 'reduce';
  readonly kept: readonly Register[];
}

/** Merges the rows that agree in their keys, between joins. As with `reduce`, it need not merge them all. */
export interface CombineOperator {
  readonly kind: 'combine';
  readonly keys: readonly Register[];
  /** Of tallied patterns. The first receives the number of rows that a merged row stands for, and the others are dropped. */
  readonly counts: readonly Register[];
}

export interface OrderKey {
  readonly expression: Expression;
  /** Holds the expression's value. */
  readonly register: Register;
  readonly descending: boolean;
}

/** Drops the rows that a later top-k sort would reject by its first key, before the other keys are computed. */
export interface PruneOperator {
  readonly kind: 'prune';
  readonly sortId: number;
  readonly key: OrderKey;
  readonly kept: readonly Register[];
}

export interface SortOperator {
  readonly kind: 'sort';
  /** Tells the sorts of a plan apart. */
  readonly sortId: number;
  readonly keys: readonly OrderKey[];
  /** Only rows that sort after these values of the keys. */
  readonly after: readonly (Term | undefined)[] | undefined;
  /** Only so many of the first rows. May be `Infinity`. */
  readonly limit: number;
  /** With those of the keys. */
  readonly kept: readonly Register[];
}

export interface SliceOperator {
  readonly kind: 'slice';
  readonly offset: number;
  /** May be `Infinity`. */
  readonly limit: number;
}
