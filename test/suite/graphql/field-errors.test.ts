import { buildSchema, graphql, printSchema } from 'graphql';
import { expect, test } from 'vitest';
import { badInput } from '../../../core/runtime/errors.js';
import { batched } from '../../../resolvers/request/batch.js';
import type { SchemaModule } from '../../../schema/definitions.js';
import { createSchema } from '../../../schema/schema.js';
import { startService } from '../../support/service.js';
import { emptyEngine } from '../../support/stores.js';
import { apiOf, apiWith, times } from './support.js';

const pathsOf = ({ errors = [] }: any) => errors.map(({ path }: any) => path.join('.'));

test('an error below a root field has its full path, and nulls only the nearest nullable field', async () => {
  const { engine } = await apiWith(':a :p :b, :c');
  const { graphql: send } = await startService({ engine });
  const source = `{
    node(id: ":a") { label related(predicate: ":p") { label value(predicate: "?") } }
    kgsql(query: "SELECT ?x { VALUES ?x { :a UNDEF } }") { variables nodes(variable: "x") { values(predicate: "?") } }
    whole: node(id: ":a") { label outgoing(after: "nonsense") { totalCount } }
  }`;
  for (const result of [await send(source), await graphql({ schema: createSchema(engine), source })]) {
    expect(result.data).toEqual({
      node: { label: 'a', related: ['b', 'c'].map((label) => ({ label, value: null })) },
      kgsql: { variables: ['x'], nodes: [null, null] },
      whole: null,
    });
    expect(pathsOf(result)).toEqual([
      'node.related.0.value',
      'node.related.1.value',
      'kgsql.nodes.0.values',
      'whole.outgoing',
    ]);
    expect(result.errors[1]).toMatchObject({
      locations: [{ line: 2, column: 61 }],
      extensions: { code: 'BAD_INPUT', argument: 'predicate' },
    });
  }
});

test('an error in the result of a write keeps the rest of that result, and the next write runs', async () => {
  const { send } = await apiWith(':a [:e :p] 1');
  const result = await send(`mutation {
    updateStatement(id: ":e", value: 2) { object { value } value(predicate: "?") }
    deleteNode(id: ":a") { deleted }
  }`);
  expect(result.data).toEqual({ updateStatement: { object: { value: 2 }, value: null }, deleteNode: { deleted: 1 } });
  expect(pathsOf(result)).toEqual(['updateStatement.value']);
});

test('an internal error below a root field is masked at each path, and logged once', async () => {
  const { engine } = await apiWith(':a :p :b, :c');
  const broken: SchemaModule = ({ builder }) => {
    const resolve = batched<unknown, object, string>(() => Promise.reject(new TypeError('a private detail')));
    builder.interfaceField('Node', 'broken', (t) => t.string({ nullable: true, resolve }));
  };
  const schema = createSchema(engine, [broken]);
  const { graphql: send, logs } = await startService({ engine, schema: () => schema });
  const result = await send('{ node(id: ":a") { related(predicate: ":p") { broken } } }');
  expect(pathsOf(result)).toEqual(['node.related.0.broken', 'node.related.1.broken']);
  expect(JSON.stringify(result)).not.toContain('private');
  expect(logs.filter(({ msg }) => msg === 'internal error')).toMatchObject([{ err: { message: 'a private detail' } }]);
});

test('errors count towards the cost of a response', async () => {
  const statements = times(200, (index) => `:a :p :n${index} .`);
  const { send } = await apiWith(statements, { limits: { maxCost: 2000 } });
  const ask = (predicate: string) =>
    send(`{ node(id: ":a") { related(predicate: ":p") { value(predicate: "${predicate}") } } }`);
  expect((await ask(':p')).errors).toBeUndefined();
  expect((await ask('?')).errors).toMatchObject([{ path: ['node'], extensions: { limit: 'maxCost' } }]);
});

// A small API of numbers, whose fields fail for some parents. Each comes with every kind of nullability.
const unless = (divisor: number, value: (n: number) => unknown) => (n: number) =>
  n % divisor === 0 ? badInput(`${n} is divisible by ${divisor}`) : value(n);
const FIELDS: Record<string, { isLeaf?: boolean; isList?: boolean; of(n: number): unknown }> = {
  value: { isLeaf: true, of: unless(5, (n) => n) },
  huge: { isLeaf: true, of: (n) => (n % 7 === 0 ? 2 ** 40 : n) },
  next: { of: unless(11, (n) => (n % 13 === 0 ? null : n + 1)) },
  children: { isList: true, of: unless(17, (n) => [2 * n, 2 * n + 1].map(unless(19, (child) => child))) },
};
const VARIANTS = Object.entries(FIELDS).flatMap(([name, field]) =>
  (field.isList ? [0, 1, 2, 3] : [0, 1]).map((variant) => ({ ...field, name: name + variant, variant })),
);

const numbers =
  (style: string): SchemaModule =>
  ({ builder }: any) => {
    const orThrow = (value: unknown) => {
      if (value instanceof Error) throw value;
      return value;
    };
    const resolverOf = (of: (n: number) => unknown) =>
      ({
        plain: (n: number) => orThrow(of(n)),
        async: async (n: number) => orThrow(of(n)),
        batched: batched(async (parents: readonly number[]) => parents.map(of)),
      })[style];
    const type = builder.objectRef('Number');
    const fieldOf = (t: any, { isLeaf, isList, variant, of }: (typeof VARIANTS)[number]) =>
      t.field({
        type: isLeaf ? 'Int' : isList ? [type] : type,
        nullable: isList ? { list: variant % 2 === 0, items: variant < 2 } : variant === 0,
        resolve: resolverOf(of),
      });
    type.implement({ fields: (t: any) => Object.fromEntries(VARIANTS.map((each) => [each.name, fieldOf(t, each)])) });
    builder.queryField('number', (t: any) =>
      t.field({ type, nullable: true, args: { n: t.arg.int() }, resolve: (_: unknown, { n }: any) => n }),
    );
  };

test.each(['plain', 'async', 'batched'])("data and errors are graphql-js's own, with %s resolvers", async (style) => {
  const engine = await emptyEngine();
  const schema = createSchema(engine, [numbers(style)]);
  const { send } = apiOf(engine, schema);
  // The reference shares only the types. It runs depth first, with no code of ours.
  const reference = buildSchema(printSchema(schema));
  const fieldResolver = (n: any, args: any, _: unknown, { fieldName }: any) =>
    args.n ?? VARIANTS.find(({ name }) => name === fieldName)!.of(n);

  let seed = 1;
  const random = (below: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const selection = (depth: number): string =>
    times(1 + random(3), (index) => {
      const { name, isLeaf } = VARIANTS[random(depth === 0 ? 4 : VARIANTS.length)];
      return `f${index}: ${name} ${isLeaf ? '' : `{ ${selection(depth - 1)} }`}`;
    });
  const outline = (result: any) => JSON.stringify([result.data, pathsOf(result)]);

  let partial = 0;
  for (let round = 0; round < 100; round++) {
    const source = `{ number(n: ${1 + random(30)}) { ${selection(3)} } }`;
    const expected = await graphql({ schema: reference, source, fieldResolver });
    expect(outline(await send(source)), source).toBe(outline(expected));
    expect(outline(await graphql({ schema, source })), source).toBe(outline(expected));
    if (expected.errors && expected.data?.number) partial++;
  }
  expect(partial).toBeGreaterThan(20);
});

test('a module may add an interface of its own', async () => {
  const engine = await emptyEngine();
  const pets: SchemaModule = ({ builder }) => {
    const pet = builder.interfaceRef<string>('Pet').implement({
      resolveType: (name) => (name === 'Tom' ? 'Cat' : 'Dog'),
      fields: (t) => ({ name: t.string({ resolve: (name) => name }) }),
    });
    for (const name of ['Cat', 'Dog']) builder.objectRef<string>(name).implement({ interfaces: [pet] });
    builder.queryField('pets', (t) => t.field({ type: [pet], resolve: () => ['Tom', 'Rex'] }));
  };
  expect(await apiOf(engine, createSchema(engine, [pets])).one('{ pets { __typename ... on Dog { name } } }')).toEqual([
    { __typename: 'Cat' },
    { __typename: 'Dog', name: 'Rex' },
  ]);
});
