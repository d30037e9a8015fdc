import { expect } from 'vitest';
import type { CommandOptions, Engine, Result } from '../../kgsql/api.js';
import { lines, run } from './commands.js';
import { replaceContents } from './shared-engine.js';
import { PROLOGUE } from './short-terms.js';

/** A graph to try commands on. Rows are written as lines of short terms, with `-` for an unbound value. */
export class Example {
  private constructor(
    private readonly engine: Engine,
    private readonly options: CommandOptions,
  ) {}

  /** Empties the store, then runs the command that fills it. */
  static async after(engine: Engine, command: string, options: CommandOptions = {}): Promise<Example> {
    await replaceContents(engine, (writer) => writer.execute(PROLOGUE + command, options));
    return new Example(engine, options);
  }

  run(command: string): Promise<Result> {
    return run(this.engine, command, this.options);
  }

  lines(query: string): Promise<string[]> {
    return lines(this.engine, query, this.options);
  }

  /** The order counts only where the query ends in an ORDER BY. */
  async expectRows(query: string, expected: readonly string[]): Promise<void> {
    const found = await this.lines(query);
    if (/ORDER BY[^}]*$/.test(query)) expect(found, query).toEqual(expected);
    else expect(found.sort(), query).toEqual(expected.toSorted());
  }

  async expectAsk(pattern: string, expected: boolean): Promise<void> {
    expect((await this.run(`ASK { ${pattern} }`)).boolean, pattern).toBe(expected);
  }
}
