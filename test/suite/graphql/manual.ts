import { readFileSync } from 'node:fs';
import { parse, validate } from 'graphql';
import { expect } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { typedExampleApi } from '../typed/support.js';

/** Runs a page's GraphQL examples in order on the example graph. There must be more than `least` of them. */
export async function expectGraphqlExamplesToWork(page: string, least: number) {
  const manual = readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8');
  const { engine, data } = await typedExampleApi();
  const examples = [...manual.matchAll(/```graphql\n(.*?)```(?:\s*```json\n(.*?)```)?/gs)];
  expect(examples.length).toBeGreaterThan(least);
  for (const [, document, answer] of examples) {
    expect(validate(createSchema(engine), parse(document)), document).toEqual([]);
    if (document.startsWith('subscription')) continue;
    const actual = await data(document);
    if (answer) expect(actual, document).toEqual(JSON.parse(answer));
    else expect(JSON.stringify(actual), document).not.toMatch(/^{"\w+":(null|\[\]|{"nodes":\[\])/);
  }
}
