/** One request of a public benchmark, in standard SPARQL. */
export interface Task {
  readonly name: string;
  readonly form: 'select' | 'graph' | 'update';
  readonly text: string;
  /** Where the query leaves a choice of rows: the columns that every right answer shares. With none, rows are counted. */
  readonly comparedColumns?: readonly string[];
  /** Where it leaves a choice that no column shows: the query with its ties broken, asked off the clock for the check. */
  readonly tiesBroken?: string;
  /** Why right answers may differ between stores, so that a difference is no fault. */
  readonly disputed?: string;
}
