import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import type { Engine } from '../../../kgsql/api.js';
import { draftShapes } from '../../../kgsql/shapes/draft/draft-shapes.js';
import { setShapesFrom } from '../../support/example-shapes.js';
import { loadExample, root, runCli, startService } from '../../support/service.js';
import { emptyEngine, emptyLocation, locationFlags, storeKind, temporaryFolder } from '../../support/stores.js';
import { apiWith, times } from '../graphql/support.js';
import { typedApiOf } from './support.js';

/** Drafts shapes and sets them, which fails unless the data satisfies them. */
async function adoptDraft(engine: Engine) {
  const reader = await engine.read();
  const draft = await draftShapes(reader).finally(() => reader.close());
  await engine.write((writer) => setShapesFrom(draft, writer));
  return { draft, ...(await typedApiOf(engine)) };
}

test('three commands lead from CSV files to a typed API', async () => {
  const location = await emptyLocation();
  const run = async (command: string) => {
    const { code, stdout, stderr } = await runCli([...command.split(' '), ...locationFlags(location)]);
    expect(code, stderr).toBe(0);
    return stdout;
  };
  const manual = readFileSync(`${root}docs/typed-api.md`, 'utf8');
  const [load, draft, set] = [...manual.matchAll(/^npx kgsql (.*?)( > shapes.ttl)?$/gm)].map(([, command]) => command);
  const file = join(temporaryFolder(), 'shapes.ttl');
  await run(load);
  writeFileSync(file, await run(draft));
  await run(set.replace('shapes.ttl', file));

  const { graphql } = await startService({ location });
  expect(
    await graphql('{ partList(where: { weight: { lt: 2 } }, orderBy: { name: ASC }) { nodes { name code weight } } }'),
  ).toEqual({
    data: {
      partList: {
        nodes: [
          { name: 'Bolt', code: '00124', weight: 0.25 },
          { name: 'Tube', code: '00123', weight: 1.6 },
        ],
      },
    },
  });
  expect(
    (await graphql('mutation { createPart(input: { name: "x", code: "1", weight: "banana" }) { id } }')).errors[0]
      .message,
  ).toContain('banana');
});

test('the draft tells datatypes, counts, classes, inverses and annotations', async () => {
  const { engine } = await apiWith(`
    [:a :Supplier] :name "A" ; :version 1 ; :tag "x", "y" ; [:s1 :shipment] :bolt ; [:s2 :shipment] :bolt .
    [:b :Supplier] :name "B" ; :version 2.5 ; :since "soon"^^xsd:date . [:bolt :Part] :name "Bolt"@en, "Bolzen"@de ; :see :web .
    :s1 [:q1 :quantity] 5 . :s2 :quantity 6 . :q1 :source "Note" .`);
  expect((await adoptDraft(engine)).draft.replace(/^#.*\n/, '')).toBe(`PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>

# 1 instance
:PartShape a sh:NodeShape ; sh:targetClass :Part ; sh:property
  [ sh:path :name ; sh:datatype rdf:langString ; sh:minCount 1 ; sh:uniqueLang true ] ,
  [ sh:path :see ; sh:nodeKind sh:IRI ; sh:minCount 1 ; sh:maxCount 1 ] ,
  [ sh:path [ sh:inversePath :shipment ] ; sh:name "suppliers" ; sh:class :Supplier ] .

# 2 instances
:SupplierShape a sh:NodeShape ; sh:targetClass :Supplier ; sh:property
  [ sh:path :name ; sh:datatype xsd:string ; sh:minCount 1 ; sh:maxCount 1 ] ,
  [ sh:path :shipment ; sh:class :Part ; sh:maxCount 1 ] , # 1 of 2
  [ sh:path :since ; sh:nodeKind sh:Literal ; sh:maxCount 1 ] , # 1 of 2; some values do not fit their datatype
  [ sh:path :tag ; sh:datatype xsd:string ] , # 1 of 2
  [ sh:path :version ; sh:name "supplierVersion" ; sh:or ( [ sh:datatype xsd:decimal ] [ sh:datatype xsd:integer ] ) ; sh:minCount 1 ; sh:maxCount 1 ] .

# 2 statements
:QuantityFactShape a sh:NodeShape ; sh:targetClass :quantity ; sh:property
  [ sh:path :source ; sh:datatype xsd:string ; sh:maxCount 1 ] . # 1 of 2

# 2 statements
:ShipmentFactShape a sh:NodeShape ; sh:targetClass :shipment ; sh:property
  [ sh:path :quantity ; sh:datatype xsd:integer ; sh:minCount 1 ; sh:maxCount 1 ] .
`);
});

test('the draft of the example reaches its deepest annotation, and the shapes do not change the next draft', async () => {
  const engine = await emptyEngine();
  await loadExample(engine);
  const { draft, one, schema } = await adoptDraft(engine);
  expect(String((schema.getType('Supplier') as any).getInterfaces())).toBe('Organization');
  expect(
    await one(
      '{ sourceFact(id: ":source1") { subject { subject { subject { label } } } checkedByFacts { nodes { date } } } }',
    ),
  ).toEqual({
    subject: { subject: { subject: { label: 'Acme Fasteners' } } },
    checkedByFacts: { nodes: [{ date: '2024-03-05' }] },
  });
  expect((await adoptDraft(engine)).draft).toBe(draft);
});

test('a taxonomy gets one shape, and a hierarchy none if another class describes its instances', async () => {
  const { engine } = await apiWith(
    times(
      25,
      (n) => `:Kind${n % 3} rdfs:subClassOf :Kind . [:p${n} :Product] a :Kind${n % 3} ; :price ${n} .
      :Job${n} rdfs:subClassOf :Person . [:w${n} :Job${n}] :age ${n} ; :skill${n % 2} true .`,
    ),
  );
  expect((await adoptDraft(engine)).draft.match(/(?<=targetClass )\S+/g)).toEqual([':Person', ':Product']);
});

test('any data satisfies its draft, and the draft gives a valid schema that reads all of it', async () => {
  const { engine } = await apiWith('');
  const [classes, predicates, ids] = [
    [':A', ':B', ':C'],
    [':p', ':q', ':r'],
    [':e0', ':e1', ':e2', ':e3'],
  ];
  const node = fc.constantFrom(':a', ':b', ':c', '_:x', ...ids);
  const value = fc.oneof(node, fc.constantFrom('1', '2', '1.5', '"x"', '"x"@en', '"y"@en', '"x"^^xsd:date'));
  const graph = fc.constantFrom('', '', 'GRAPH :g');
  const triple = fc.oneof(
    fc.tuple(node, fc.constant('a'), fc.constantFrom(...classes)),
    fc.tuple(node, fc.constantFrom(...predicates), value),
    fc.tuple(node, fc.constantFrom(...predicates), value),
    fc.tuple(fc.constantFrom(...classes), fc.constant('rdfs:subClassOf'), fc.constantFrom(...classes)),
  );
  const property = fc.asyncProperty(
    fc.array(fc.tuple(graph, triple), { minLength: 8, maxLength: 20 }),
    async (statements) => {
      const texts = statements.map(([where, [subject, predicate, object]], index) => {
        const text = `${subject} ${index < ids.length && predicate !== 'a' ? `[${ids[index]} ${predicate}]` : predicate} ${object} .`;
        return where ? `${where} { ${text} }` : text;
      });
      await engine.execute(`CLEAR ALL ; INSERT { ${texts.join(' ')} } WHERE {}`);
      const { schema, data } = await adoptDraft(engine);
      expect(validateSchema(schema)).toEqual([]);
      for (const list of Object.keys(schema.getQueryType()!.getFields()).filter((name) => name.endsWith('List'))) {
        const type: any = schema.getType(
          String(schema.getQueryType()!.getFields()[list].type).replace('Connection!', ''),
        );
        const fields = Object.values<any>(type.getFields()).map(({ name, type }) =>
          /Connection/.test(type)
            ? `${name} { nodes { __typename } }`
            : (schema.getType(String(type).replace(/\W/g, '')) as any).getFields
              ? `${name} { __typename }`
              : name,
        );
        await data(`{ ${list} { nodes { ${fields.join(' ')} } } }`);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: storeKind === 'embedded' ? 30 : 5, endOnFailure: true });
});
