const MANY = Number.POSITIVE_INFINITY;

/**
 * Every operator and built-in function, with its minimum and maximum number of arguments. The parser and the explorer's
 * editor take their names from here. They are implemented in `functions/`: see `library.ts` and `compile.ts`.
 */
export const ARITIES = {
  '||': [2, MANY],
  '&&': [2, MANY],
  '!': [1, 1],
  /** The effective Boolean value, by the narrower rule of SPARQL 1.2. */
  '!!': [1, 1],
  '=': [2, 2],
  '!=': [2, 2],
  '<': [2, 2],
  '<=': [2, 2],
  '>': [2, 2],
  '>=': [2, 2],
  '+': [1, 2],
  '-': [1, 2],
  '*': [2, 2],
  '/': [2, 2],
  /** `x IN (a, b)` has the arguments `x`, `a` and `b`. */
  IN: [1, MANY],
  BOUND: [1, 1],
  IF: [3, 3],
  COALESCE: [0, MANY],
  SAMETERM: [2, 2],
  ISIRI: [1, 1],
  ISBLANK: [1, 1],
  ISLITERAL: [1, 1],
  ISNUMERIC: [1, 1],
  ISTRIPLE: [1, 1],
  TRIPLE: [3, 3],
  SUBJECT: [1, 1],
  PREDICATE: [1, 1],
  OBJECT: [1, 1],
  STR: [1, 1],
  LANG: [1, 1],
  LANGDIR: [1, 1],
  HASLANG: [1, 1],
  HASLANGDIR: [1, 1],
  DATATYPE: [1, 1],
  /** Lowering passes the base IRI, where there is one, as a second argument. */
  IRI: [1, 1],
  BNODE: [0, 1],
  STRDT: [2, 2],
  STRLANG: [2, 2],
  STRLANGDIR: [3, 3],
  UUID: [0, 0],
  STRUUID: [0, 0],
  STRLEN: [1, 1],
  SUBSTR: [2, 3],
  UCASE: [1, 1],
  LCASE: [1, 1],
  STRSTARTS: [2, 2],
  STRENDS: [2, 2],
  CONTAINS: [2, 2],
  STRBEFORE: [2, 2],
  STRAFTER: [2, 2],
  ENCODE_FOR_URI: [1, 1],
  CONCAT: [0, MANY],
  LANGMATCHES: [2, 2],
  REGEX: [2, 3],
  REPLACE: [3, 4],
  ABS: [1, 1],
  ROUND: [1, 1],
  CEIL: [1, 1],
  FLOOR: [1, 1],
  RAND: [0, 0],
  NOW: [0, 0],
  YEAR: [1, 1],
  MONTH: [1, 1],
  DAY: [1, 1],
  HOURS: [1, 1],
  MINUTES: [1, 1],
  SECONDS: [1, 1],
  TIMEZONE: [1, 1],
  TZ: [1, 1],
  ADJUST: [2, 2],
  MD5: [1, 1],
  SHA1: [1, 1],
  SHA256: [1, 1],
  SHA384: [1, 1],
  SHA512: [1, 1],
  AND: [0, MANY],
  OR: [0, MANY],
  NOT: [1, 1],
  NAMESPACE: [1, 1],
} as const satisfies Record<string, readonly [number, number]>;

export type Builtin = keyof typeof ARITIES;

/** The functions that the SPARQL dialect does not have, each with how to write it there, if it can be. */
export const KGSQL_ONLY: ReadonlyMap<Builtin, string | undefined> = new Map([
  ['AND', 'Write ?a && ?b.'],
  ['OR', 'Write ?a || ?b.'],
  ['NOT', 'Write !(…).'],
  ['NAMESPACE', undefined],
]);

/** Functions that give a new value at each call, and so may not be moved, cached or shared between rows. */
export const VOLATILE: ReadonlySet<Builtin> = new Set(['BNODE', 'RAND', 'UUID', 'STRUUID']);
