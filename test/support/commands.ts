import type { CommandOptions, Engine, RequestOptions, Result } from '../../kgsql/api.js';
import { PROLOGUE, shortTerm } from './short-terms.js';

export function run(engine: Engine, text: string, options?: CommandOptions & RequestOptions): Promise<Result> {
  return engine.execute(PROLOGUE + text, options);
}

/** A query's rows in their order, each as one line of short terms, with `-` for unbound. */
export async function lines(
  engine: Engine,
  text: string,
  options?: CommandOptions & RequestOptions,
): Promise<string[]> {
  const { rows } = await run(engine, text, options);
  return rows.map((row) => row.map((term) => (term ? shortTerm(term) : '-')).join(' '));
}

export function times(count: number, make: (index: number) => string, separator = ' . '): string {
  return Array.from({ length: count }, (_, index) => make(index)).join(separator);
}
