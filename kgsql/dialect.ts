export type Dialect = 'kgsql' | 'sparql';
