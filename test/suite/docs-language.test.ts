import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Engine, Result } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import { parseTerm } from '../../kgsql/syntax/term.js';
import { emptyEngine } from '../support/stores.js';

const page = readFileSync(new URL('../../docs/language.md', import.meta.url), 'utf8');

/** A fenced example, or the rows of a table of patterns with the values of `?x`. */
const EXAMPLE = /^```(kgsql|sparql|text)\n([^`]*)```|^\| pattern \| `\?x` .*\n.*\n((?:\|.*\n)+)/gm;

function termsIn(text: string): string[] {
  return (text.match(/[^\s`]+/g) ?? []).map((written) => parseTerm(written, new Map()));
}

function summaryOf(result: Result): string {
  if (result.kind === 'boolean') return String(result.boolean);
  const counts = (['inserted', 'updated', 'deleted'] as const).filter((name) => result[name] > 0);
  return counts.map((name) => `${result[name]} ${name}`).join(', ');
}

async function checkCommand(engine: Engine, text: string, dialect: Dialect): Promise<void> {
  const stated = [...text.matchAll(/^# → (.*)/gm)].map(([, line]) => line);
  const running = engine.execute(text, { dialect });
  if (/^[A-Z_]+$/.test(stated[0])) return expect(running, text).rejects.toMatchObject({ code: stated[0] });
  const result = await running;
  if (result.kind === 'rows') expect(result.rows, text).toEqual(stated.map(termsIn));
  else expect([summaryOf(result)], text).toEqual(stated);
}

async function checkTable(engine: Engine, table: string): Promise<void> {
  for (const row of table.trim().split('\n')) {
    const [, pattern, values] = row.split(/(?<!\\)\|/);
    const { rows } = await engine.execute(`SELECT ?x { ${pattern.replace(/[`\\]/g, '')} } ORDER BY ?x`);
    expect(rows.flat(), row).toEqual(termsIn(values));
  }
}

async function checkMessage(engine: Engine, message: string): Promise<void> {
  const [, command] = /1 \| (.*)/.exec(message)!;
  await expect(engine.execute(command)).rejects.toMatchObject({ message: message.trimEnd() });
}

test('the examples of docs/language.md give their stated results', async () => {
  const engine = await emptyEngine();
  const examples = [...page.matchAll(EXAMPLE)];
  expect(examples.length).toBeGreaterThan(15);
  for (const [, language, text, table] of examples) {
    if (table) await checkTable(engine, table);
    else if (language === 'text') await checkMessage(engine, text);
    else await checkCommand(engine, text, language as Dialect);
  }
});
