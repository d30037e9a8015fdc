export const COLUMN_TYPES = ['text', 'number', 'boolean', 'date', 'iri', 'skip'] as const;

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface TableOptions {
  readonly namespace?: string | undefined;
  /** The class of each node, or the predicate of each edge. */
  readonly type?: string | undefined;
  /** The column that names each row. */
  readonly key?: string | undefined;
  /** `COLUMN` or `COLUMN=CLASS`: where each row's edge starts. */
  readonly from?: string | undefined;
  /** Likewise, where it ends. */
  readonly to?: string | undefined;
  /** The column that holds the predicate of each row's edge. */
  readonly predicate?: string | undefined;
  /** `COLUMN` or `COLUMN=CLASS`: the columns that hold the keys of other rows. */
  readonly link?: readonly string[] | undefined;
  /** `COLUMN=TYPE`, with one of `COLUMN_TYPES`. */
  readonly column?: readonly string[] | undefined;
  /** The name of a workbook's sheet, or its position from 1. */
  readonly sheet?: string | undefined;
  readonly delimiter?: string | undefined;
  /** Under a Neo4j header, between the values of an array and between labels. */
  readonly arrayDelimiter?: string | undefined;
  /** `false` if the first row is data. The columns are then named `column1`, `column2` and so on. */
  readonly header?: boolean | undefined;
  readonly headerLine?: number | undefined;
  readonly decimal?: DecimalMark | undefined;
  readonly dateOrder?: DateOrder | undefined;
}
