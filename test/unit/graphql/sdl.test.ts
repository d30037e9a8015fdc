import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges, isIntrospectionType, isSpecifiedScalarType, printSchema } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';

// Building the schema does not touch the engine.
const schema = createSchema(undefined as any);

test('the committed SDL is that of the schema (vitest -u rewrites it)', async () => {
  await expect(`${printSchema(schema)}\n`).toMatchFileSnapshot('../../../schema/schema.graphql');
});

test('the fixed core is intact', () => {
  const core = buildSchema(readFileSync(new URL('core.graphql', import.meta.url), 'utf8'));
  expect(findBreakingChanges(core, schema)).toEqual([]);
});

test('every type, field, argument and enum value has a description', () => {
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
  );
  const parts = types.flatMap((type: any) => {
    const members: any[] = type.getValues?.() ?? Object.values(type.getFields?.() ?? {});
    return [type, ...members, ...members.flatMap((member) => member.args ?? [])].map((part) => ({ type, part }));
  });
  expect(parts.length).toBeGreaterThan(300);
  expect(parts.filter(({ part }) => !part.description).map(({ type, part }) => `${type}.${part.name}`)).toEqual([]);
});

test('only nodes have an id, so a cache cannot confuse one with anything else', () => {
  const withId = Object.values(schema.getTypeMap()).filter((type: any) => type.getInterfaces && type.getFields().id);
  expect(withId.map(String).sort()).toEqual(['Literal', 'Node', 'Resource', 'Statement']);
});
