import { readFileSync } from 'node:fs';
import { parse, subscribe } from 'graphql';
import { expect, test } from 'vitest';
import { root } from '../../support/service.js';
import { typedExampleApi } from './support.js';

test('the examples of docs/typed-api.md run in order on the example graph, and give the answers shown', async () => {
  const manual = readFileSync(`${root}docs/typed-api.md`, 'utf8');
  const { data, error, schema, notes } = await typedExampleApi();
  expect(notes).toEqual([]);
  const examples = [...manual.matchAll(/```graphql\n(.*?)```(?:\s*```(json|text)\n(.*?)```)?/gs)];
  expect(examples.length).toBeGreaterThan(8);
  for (const [, document, language, answer] of examples) {
    if (language === 'json') expect(await data(document), document).toEqual(JSON.parse(answer));
    else if (language === 'text') {
      const { violations } = await error(document);
      expect(violations.map(({ field }: any) => field).sort()).toEqual(answer.trim().split('\n'));
    } else {
      const results: any = await subscribe({ schema, document: parse(document) });
      expect((await results.next()).value.data.supplierList.nodes).toHaveLength(4);
      await results.return();
    }
  }
});
