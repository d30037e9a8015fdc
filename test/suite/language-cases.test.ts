import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { datatypeOf, iri, isLiteral, literal, type Term, textOf } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import type { Engine } from '../../kgsql/api.js';
import { replaceContents, sharedEngine } from '../support/shared-engine.js';
import { shortTerm } from '../support/short-terms.js';

interface Step {
  readonly run: string;
  readonly params?: Record<string, string | { value: string }>;
  readonly entailment?: 'RDFS';
  readonly error?: string;
  readonly rows?: unknown[][];
}

const cases: { name: string; steps: Step[] }[] = ['language-cases.json', 'language-next-cases.json'].flatMap((file) =>
  JSON.parse(readFileSync(new URL(`../${file}`, import.meta.url), 'utf8')),
);

describe('The language cases', () => {
  const engine = sharedEngine();

  it.each(cases)('$name', async ({ steps }) => {
    await replaceContents(engine(), async () => undefined);
    for (const step of steps) await check(engine(), step);
  });
});

async function check(engine: Engine, { run, params = {}, entailment, error, rows, ...fields }: Step): Promise<void> {
  const parameters = new Map(
    Object.entries(params).map(([name, value]) => [
      name,
      typeof value === 'string' ? literal(value) : iri(value.value),
    ]),
  );
  const running = engine.execute(`PREFIX : <http://example.org/>\n${run}`, {
    parameters,
    entailment: entailment && 'rdfs',
  });
  if (error) return expect(running, run).rejects.toMatchObject({ code: error });
  const result = await running;
  expect(result, run).toMatchObject(fields);
  if (rows) expect(asBag(result.rows.map((row) => row.map(plainValue))), run).toEqual(asBag(rows));
}

function plainValue(term: Term | undefined): unknown {
  if (term === undefined) return null;
  if (!isLiteral(term)) return shortTerm(term);
  const datatype = datatypeOf(term);
  if (datatype === XSD.boolean) return textOf(term) === 'true';
  return datatype === XSD.integer || datatype === XSD.decimal ? Number(textOf(term)) : textOf(term);
}

function asBag(rows: unknown[][]): string[] {
  return rows.map((row) => JSON.stringify(row)).sort();
}
