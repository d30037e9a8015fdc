import { readFileSync } from 'node:fs';
import { parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { exampleApi } from './support.js';

const manual = readFileSync(new URL('../../../docs/graphql.md', import.meta.url), 'utf8');

test('the examples of docs/graphql.md run in order on the example graph, and give the answers shown', async () => {
  const { engine, data } = await exampleApi();
  const examples = [...manual.matchAll(/```graphql\n(.*?)```(?:\s*```json\n(.*?)```)?/gs)];
  expect(examples.length).toBeGreaterThan(15);
  for (const [, document, answer] of examples) {
    expect(validate(createSchema(engine), parse(document)), document).toEqual([]);
    if (document.startsWith('subscription')) continue;
    const actual = await data(document);
    if (answer) expect(actual, document).toEqual(JSON.parse(answer));
    else expect(JSON.stringify(actual), document).not.toMatch(/^{"\w+":(null|\[\]|{"nodes":\[\])/);
  }
});
