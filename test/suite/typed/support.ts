import type { Engine, EngineOptions } from '../../../kgsql/api.js';
import { SchemaFollower } from '../../../schema/typed/schema-follower.js';
import { loadShapedExample } from '../../support/example-shapes.js';
import { emptyEngine } from '../../support/stores.js';
import { apiOf, apiWith, EX } from '../graphql/support.js';

export { EX };

export const PREFIXES = `PREFIX : <${EX}> PREFIX sh: <http://www.w3.org/ns/shacl#>
  PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
  PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>`;

export const ONE = 'sh:minCount 1 ; sh:maxCount 1';
export const NAME = `[ sh:path rdfs:label ; sh:name "name" ; sh:datatype xsd:string ; ${ONE} ]`;

/** Every shipment has one quantity, and every quantity has a source. */
export const SHAPES = `
  :SupplierShape sh:targetClass :Supplier ; sh:property ${NAME} ,
    [ sh:path :founded ; sh:datatype xsd:date ; sh:maxCount 1 ] ,
    [ sh:path :city ; sh:class :City ; sh:maxCount 1 ] ,
    [ sh:path :tag ; sh:datatype xsd:string ] ,
    [ sh:path :shipment ; sh:class :Part ] .
  :CityShape sh:targetClass :City ; sh:property ${NAME} .
  :PartShape sh:targetClass :Part ; sh:property ${NAME} ,
    [ sh:path :price ; sh:datatype xsd:decimal ; sh:maxCount 1 ] ,
    [ sh:path [ sh:inversePath :shipment ] ; sh:name "suppliers" ; sh:class :Supplier ] .
  :ShipmentShape sh:targetClass :shipment ; sh:property
    [ sh:path :quantity ; sh:datatype xsd:integer ; sh:minInclusive 1 ; ${ONE} ] .
  :QuantityShape sh:targetClass :quantity ; sh:property [ sh:path :source ; sh:datatype xsd:string ; ${ONE} ] .`;

export const DATA = `
  [:lyon :City] rdfs:label "Lyon" . [:essen :City] rdfs:label "Essen" .
  [:bolt :Part] rdfs:label "Bolt" ; :price 0.10 . [:nut :Part] rdfs:label "Nut" ; :price 0.20 . [:rim :Part] rdfs:label "Rim" .
  [:zeiss :Supplier] rdfs:label "Zeiss" ; :founded "1846-11-17"^^xsd:date ; :city :essen ; :tag "optics", "old" .
  [:bosch :Supplier] rdfs:label "Bosch" ; :founded "1886-11-15"^^xsd:date ; :city :lyon ; :tag "old" .
  [:ebay :Supplier] rdfs:label "eBay" .
  [:edf :Supplier] rdfs:label "Électricité" ; :city :lyon .
  :zeiss [:s1 :shipment] :bolt . :s1 [:q1 :quantity] 500 . :q1 :source "Note 1" .
  :zeiss [:s2 :shipment] :bolt . :s2 [:q2 :quantity] 50 . :q2 :source "Note 2" .
  :zeiss [:s3 :shipment] :nut . :s3 [:q3 :quantity] 50 . :q3 :source "Note 3" .
  :bosch [:s4 :shipment] :nut . :s4 [:q4 :quantity] 200 . :q4 :source "Note 4" .`;

export function shapesUpdate(shapes: string): string {
  return `${PREFIXES} DROP SILENT GRAPH <urn:kgsql:shapes> ; INSERT DATA { GRAPH <urn:kgsql:shapes> { ${shapes} } }`;
}

export async function setShapes(engine: Engine, shapes: string): Promise<void> {
  await engine.execute(shapesUpdate(shapes), { dialect: 'sparql' });
}

/** The typed API for the shapes that the engine holds now. */
export async function typedApiOf(engine: Engine) {
  const follower = new SchemaFollower(engine);
  await follower.refresh();
  return { ...apiOf(engine, follower.known.schema), ...follower.known };
}

export async function typedApi(shapes = SHAPES, data = DATA, options?: EngineOptions) {
  const { engine } = await apiWith(data, options);
  await setShapes(engine, shapes);
  return typedApiOf(engine);
}

export async function typedExampleApi() {
  const engine = await emptyEngine();
  await loadShapedExample(engine);
  return typedApiOf(engine);
}

export function names({ nodes }: { nodes: { name: string }[] }): string[] {
  return nodes.map(({ name }) => name);
}
