import { printSchema } from 'graphql';
import { expect, test } from 'vitest';
import type { SchemaModule } from '../../../schema/definitions.js';
import { createSchema } from '../../../schema/schema.js';
import { startService } from '../../support/service.js';
import { emptyEngine } from '../../support/stores.js';

const greeting: SchemaModule = ({ builder }) => {
  builder.queryField('greeting', (t) => t.string({ resolve: () => 'hello' }));
};

test('a module adds to its own schema, and to no other', async () => {
  const engine = await emptyEngine();
  const before = printSchema(createSchema(engine));
  expect(printSchema(createSchema(engine, [greeting]))).toContain('greeting: String!');
  expect(printSchema(createSchema(engine))).toBe(before);
});

test.each([
  ['short', '{ greeting }'],
  ['long', `{ greeting } #${'.'.repeat(10_000)}`],
])('the route follows a schema that changes between requests, for a %s document', async (_, query) => {
  const engine = await emptyEngine();
  let schema = createSchema(engine);
  const { graphql } = await startService({ engine, schema: () => schema });
  expect((await graphql(query)).errors[0].message).toContain('Cannot query field "greeting"');
  schema = createSchema(engine, [greeting]);
  expect(await graphql(query)).toEqual({ data: { greeting: 'hello' } });
  schema = createSchema(engine);
  expect((await graphql(query)).errors[0].message).toContain('Cannot query field "greeting"');
});
