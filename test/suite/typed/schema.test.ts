import { graphql, printSchema, printType, validateSchema } from 'graphql';
import { createClient } from 'graphql-ws';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createSchema } from '../../../schema/schema.js';
import { openGraph } from '../../../server/index.js';
import { runCli, startService } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags } from '../../support/stores.js';
import { NAME, ONE, PREFIXES, SHAPES, setShapes, shapesUpdate, typedApi } from './support.js';

const fieldsOf = (schema: any, type: string): Record<string, string> =>
  Object.fromEntries(
    Object.values<any>(schema.getType(type).getFields()).map(({ name, type }) => [name, String(type)]),
  );

test('counts give lists and non-null fields, datatypes give scalars, and descriptions carry over', async () => {
  const { schema } = await typedApi(
    `:S sh:targetClass :Thing ; sh:description "A thing." ; rdfs:label "Thing shape" ; sh:node :Named ; sh:property
      [ sh:path :size ; sh:datatype xsd:long ; ${ONE} ; sh:description "How large." ] ,
      [ sh:path :seen ; sh:datatype xsd:dateTime ] , [ sh:path :any ; sh:maxCount 1 ] , [ sh:path :link ; sh:nodeKind sh:IRI ] ,
      [ sh:path :soft ; sh:datatype xsd:double ; sh:maxCount 1 ] , [ sh:path :soft ; sh:minCount 1 ; sh:severity sh:Warning ] ,
      [ sh:path :off ; sh:deactivated true ] .
     :Named sh:property ${NAME} . :E sh:targetClass :Empty .`,
    '',
  );
  expect(validateSchema(schema)).toEqual([]);
  const fields = fieldsOf(schema, 'Thing');
  expect(fields).toMatchObject({
    id: 'ID!',
    version: 'Int!',
    node: 'Node!',
    name: 'String!',
    size: 'Integer!',
    seen: '[DateTime!]!',
    any: 'Value',
    link: 'NodeConnection!',
    soft: 'Float',
    sizeFacts: 'PlainLongFactConnection!',
  });
  expect(fields).not.toHaveProperty('off');
  expect(printType(schema.getType('Thing')!)).toMatch(/^"""A thing\."""[\s\S]*"""How large\."""\s+size:/);
});

test('with no shapes, or none with a target class, the schema is the untyped one', async () => {
  const { engine, schema } = await typedApi(':S sh:targetNode :a ; sh:nodeKind sh:IRI .', '');
  expect(printSchema(schema)).toBe(printSchema(createSchema(engine)));
});

test('names that clash get a number, and a note says how to choose another', async () => {
  const text = (path: string) => `[ sh:path ${path} ; sh:datatype xsd:string ; sh:maxCount 1 ]`;
  const { schema, notes, one } = await typedApi(
    `:A sh:targetClass :Statement , :Date , :Item , <urn:other:Item> , :ItemConnection , <urn:x:my%20café> , <urn:x:类> ; sh:property
       ${[':id', ':constructor', ':a', ':aFacts', '<urn:other:a>', ':first-name', '<urn:x:2nd>'].map(text).join(',')} ,
       [ sh:path :kind ; sh:in ("true" "a b" "a-b") ] , [ sh:path (:a :a) ] .
     :B sh:targetClass <urn:z:Thing> ; sh:name "Item" .
     :L sh:targetClass :Left ; sh:property ${text(':code')} . :R sh:targetClass :Right ; sh:property [ sh:path :code ; sh:minLength 1 ] .
     :Both sh:targetClass :Both . :Code sh:targetClass :code ; sh:property ${text(':issuer')} .`,
    ':Both rdfs:subClassOf :Left, :Right . [:x :Statement] :id "7" ; <urn:other:a> "other" .',
  );
  expect(validateSchema(schema)).toEqual([]);
  const types = Object.keys(schema.getTypeMap());
  expect(types).toEqual(
    expect.arrayContaining([
      'Statement_2',
      'Date_2',
      'Item',
      'Item_2',
      'Item_3',
      'ItemConnection_2',
      'MyCafe',
      'Unnamed',
      'CodeStringFact',
      'CodeValueFact',
    ]),
  );
  expect(schema.getType('Item')!.description).toContain('urn:z:Thing');
  expect(Object.keys(fieldsOf(schema, 'Item_2'))).toEqual(
    expect.arrayContaining(['id_2', 'constructor_2', 'a', 'a_2', 'aFacts_2', 'firstName', '_2nd']),
  );
  expect(await one('{ statement_2(id: ":x") { id_2 a a_2 } }')).toEqual({ id_2: '7', a: null, a_2: 'other' });
  expect(notes).toContain(
    'The class <http://example.org/Statement> is named Statement_2, as Statement is taken. A sh:name gives it another name.',
  );
  expect(notes.join('\n')).toMatch(/has no field\. A sh:name/);
  expect(notes.join('\n')).toMatch(/Both> does not implement the interface of <http:\/\/example.org\/Right>/);
});

test('a service follows the shapes and the subclasses that another engine writes, over HTTP and WebSocket', async () => {
  const location = await emptyLocation();
  const [{ graphql: post, url }, other] = [await startService({ location }), await engineAt(location)];
  const client = createClient({
    url: `${url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    lazy: false,
    onNonLazyError() {},
  });
  onTestFinished(() => client.dispose());
  const query = '{ partList { totalCount } }';
  const both = async () => [
    await post(query),
    await client
      .iterate({ query })
      .next()
      .then(
        ({ value }) => value,
        (errors) => ({ errors }),
      ),
  ];
  const expectUnknown = async () => {
    for (const { errors } of await both()) expect(errors[0].message).toContain('Cannot query field "partList"');
  };
  const counted = (totalCount: number) => Array(2).fill({ data: { partList: { totalCount } } });

  await expectUnknown();
  await setShapes(other, SHAPES);
  expect(await both()).toEqual(counted(0));
  await other.execute(`${PREFIXES} INSERT DATA { :Screw rdfs:subClassOf :Part . :m4 a :Screw ; rdfs:label "M4" }`);
  expect(await both()).toEqual(counted(1));
  await setShapes(other, '');
  await expectUnknown();
});

test('the library and the command line give the same schema, which stays the same object until the shapes change', async () => {
  const location = await emptyLocation();
  const graph = await openGraph(location);
  onTestFinished(() => graph.close());
  expect(graph.schema.getType('Supplier')).toBeUndefined();
  await graph.run(shapesUpdate(SHAPES), { dialect: 'sparql' });
  const { schema } = graph;
  expect(await graphql({ schema, source: 'mutation { createPart(input: { name: "Bolt" }) { name } }' })).toEqual({
    data: { createPart: { name: 'Bolt' } },
  });
  expect(await graph.currentSchema()).toBe(schema);
  expect(await runCli(['graphql-schema', ...locationFlags(location)])).toEqual({
    code: 0,
    stdout: `${printSchema(schema)}\n`,
    stderr: '',
  });

  await setShapes(await engineAt(location), '');
  expect((await graph.currentSchema()).getType('Supplier')).toBeUndefined();
});
