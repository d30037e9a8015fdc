import { expect } from 'vitest';
import type { CommandOptions, Engine } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import { shortTerm } from './short-terms.js';

/** Runs a page's examples in order. A query states its rows in `# →` lines, and an update must add something. */
export async function expectExamplesToWork(page: string, engine: Engine, options?: CommandOptions): Promise<void> {
  await engine.write((writer) => writer.set('prefixes', '', 'http://example.org/'));
  const examples = [...page.matchAll(/^```(kgsql|sparql)\n([^`]*)```/gm)];
  expect(examples.length).toBeGreaterThan(1);
  for (const [, dialect, text] of examples) {
    const result = await engine.execute(text, { ...options, dialect: dialect as Dialect });
    const stated = [...text.matchAll(/^# → (.*)/gm)].map(([, line]) => line);
    if (result.kind === 'update') expect(result.inserted, text).toBeGreaterThan(0);
    else
      expect(
        result.rows.map((row) => row.map((term) => shortTerm(term!)).join(' ')),
        text,
      ).toEqual(stated);
  }
}
