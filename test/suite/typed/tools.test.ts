import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { parse, printSchema } from 'graphql';
import { expect, test, vi } from 'vitest';
import { root, startService } from '../../support/service.js';
import { storeKind, temporaryFolder } from '../../support/stores.js';
import { typedExampleApi } from './support.js';

const require = createRequire(import.meta.url);

// The compilers see only the schema's text, which is the same on both stores.
const testOnce = test.runIf(storeKind === 'embedded');

const OPERATIONS = `
  query Suppliers($where: SupplierWhere) {
    supplierList(where: $where, orderBy: { name: ASC }) {
      totalCount aggregate { rating { avg } }
      nodes { id version name rating shipmentFacts { nodes {
        date quantity value { __typename name material ... on Assembly { contains { totalCount } } }
        quantityFacts { nodes { confidence source { name } } }
      } } }
    }
  }
  mutation Create($input: SupplierInput!) { createSupplier(input: $input) { id } }
  subscription Part($id: ID!) { part(id: $id) { name weight } }`;

const USAGE = `
  import type { CreateMutationVariables, SuppliersQuery } from './graph';
  declare const data: SuppliersQuery;
  const [supplier] = data.supplierList.nodes;
  export const name: string = supplier.name;
  export const source: string | undefined = supplier.shipmentFacts.nodes[0].quantityFacts.nodes[0].source?.name;
  export const good: CreateMutationVariables = { input: { name: 'Acme', shipmentFacts: [{ value: ':bolt', quantity: 5 }] } };
  // @ts-expect-error A supplier needs a name.
  export const nameless: CreateMutationVariables = { input: {} };
  // @ts-expect-error A date is no number.
  export const date: number = supplier.shipmentFacts.nodes[0].date;
  // @ts-expect-error No material has this name.
  export const isWood = supplier.shipmentFacts.nodes[0].value.material === 'wood';`;

testOnce("graphql-codegen's types compile under strict TypeScript, with no any or unknown", async () => {
  const { default: ts } = await import('typescript');
  const { schema } = await typedExampleApi();
  const generated = await require('@graphql-codegen/core').codegen({
    filename: 'graph.ts',
    schema: parse(printSchema(schema)),
    documents: [{ document: parse(OPERATIONS) }],
    config: JSON.parse(readFileSync(`${root}examples/codegen.json`, 'utf8')).config,
    plugins: [{ types: {} }, { operations: {} }],
    pluginMap: {
      types: require('@graphql-codegen/typescript'),
      operations: require('@graphql-codegen/typescript-operations'),
    },
  });
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'graph.ts'), generated);
  writeFileSync(join(folder, 'usage.ts'), USAGE);
  const program = ts.createProgram([join(folder, 'usage.ts')], { strict: true, types: [], lib: ['lib.es5.d.ts'] });
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);

  const vague: string[] = [];
  const visit = (node: any, alias: string): void => {
    if (node.kind === ts.SyntaxKind.AnyKeyword || node.kind === ts.SyntaxKind.UnknownKeyword) vague.push(alias);
    node.forEachChild((child: any) => visit(child, alias));
  };
  const aliases = program.getSourceFile(join(folder, 'graph.ts'))!.statements.filter(ts.isTypeAliasDeclaration);
  expect(aliases.length).toBeGreaterThan(200);
  // The generator's own generic helpers, such as `Exact<T>`, are the same for every schema.
  for (const alias of aliases) if (!alias.typeParameters) visit(alias, alias.name.text);
  expect(vague).toEqual([]);
});

testOnce("Relay's compiler accepts the connections, forwards and backwards and nested", async () => {
  const { schema } = await typedExampleApi();
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'src'));
  writeFileSync(join(folder, 'schema.graphql'), printSchema(schema));
  writeFileSync(
    join(folder, 'relay.config.json'),
    JSON.stringify({ src: 'src', schema: 'schema.graphql', language: 'typescript' }),
  );
  const documents = [
    'query PageQuery { ...Page_list }',
    `fragment Page_list on Query @refetchable(queryName: "PageMoreQuery")
       @argumentDefinitions(first: { type: "Int", defaultValue: 10 }, after: { type: "String" }) {
       supplierList(first: $first, after: $after, orderBy: [{ name: ASC }]) @connection(key: "Page_supplierList") {
         edges { node { name ...Page_supplier } }
       }
     }`,
    `fragment Page_supplier on Supplier {
       shipmentFacts(last: 5) @connection(key: "Page_shipmentFacts") { edges { node { quantity value { name } } } }
       shipment(first: 5) @connection(key: "Page_shipment") { edges { node { name } } }
     }`,
    `mutation PageAddMutation($input: SupplierInput!, $lists: [ID!]!) {
       createSupplier(input: $input) @appendNode(connections: $lists, edgeTypeName: "SupplierEdge") { name }
     }`,
    'mutation PageDeleteMutation($id: ID!, $lists: [ID!]!) { deleteSupplier(id: $id) { id @deleteEdge(connections: $lists) } }',
  ];
  writeFileSync(join(folder, 'src/Page.ts'), documents.map((text) => `graphql\`${text}\`;\n`).join(''));
  await promisify(execFile)(require('relay-compiler'), [], {
    cwd: folder,
    env: { ...process.env, FORCE_NO_WATCHMAN: '1' },
  });
  const artifacts = join(folder, 'src/__generated__');
  expect(readdirSync(artifacts)).toHaveLength(6);
  expect(readFileSync(join(artifacts, 'Page_list.graphql.ts'), 'utf8')).toContain('"direction": "forward"');
});

test("Apollo's cache shows an edit in both a list and a detail view, with no further request", async () => {
  const { url } = await startService({ engine: (await typedExampleApi()).engine });
  const counted = vi.fn(fetch);
  const client = new ApolloClient({
    cache: new InMemoryCache(),
    link: new HttpLink({ uri: `${url}/graphql`, fetch: counted }),
  });
  const shown: Record<string, any> = {};
  const views = Object.entries({
    list: gql`{ supplierList(orderBy: { name: ASC }) { nodes { id name shipmentFacts(orderBy: { id: ASC }) { nodes { id quantity } } } } }`,
    detail: gql`{ supplier(id: ":acme") { id name } shipmentFact(id: ":shipment1") { id quantity } }`,
  }).map(([name, query]) => client.watchQuery({ query }).subscribe(({ data }) => (shown[name] = data)));
  const expectViews = (name: string, quantity: number) =>
    vi.waitFor(() => {
      const [first] = shown.list.supplierList.nodes;
      expect([first.name, first.shipmentFacts.nodes[0].quantity]).toEqual([name, quantity]);
      expect([shown.detail.supplier.name, shown.detail.shipmentFact.quantity]).toEqual([name, quantity]);
    }, 20_000);

  await expectViews('Acme Fasteners', 500);
  await client.mutate({
    mutation: gql`mutation {
      updateSupplier(id: ":acme", patch: { name: "Acme Bolts" }) { id name }
      updateShipmentFact(id: ":shipment1", patch: { quantity: 499 }) { id quantity }
    }`,
  });
  await expectViews('Acme Bolts', 499);
  expect(counted).toHaveBeenCalledTimes(3);
  for (const view of views) view.unsubscribe();
});
