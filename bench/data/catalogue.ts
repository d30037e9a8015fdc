import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { scratchFolder } from '../cache.js';
import { Random } from './random.js';

export const CATALOGUE_PROLOGUE = `PREFIX : <http://example.org/catalogue/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
`;

/** A supplier has 8 statements, and a part has 6. There are twice as many parts. */
const STATEMENTS_PER_SUPPLIER = 20;

/**
 * Plain SHACL, as other validators cannot target statements. The catalogue conforms to it. The subclass is repeated here
 * because shacl-engine looks for it among the shapes.
 */
export const CATALOGUE_SHAPES = `${CATALOGUE_PROLOGUE}
:Screw rdfs:subClassOf :Part .
:SupplierShape a sh:NodeShape ; sh:targetClass :Supplier ; sh:property
  [ sh:path rdfs:label ; sh:datatype xsd:string ; sh:minLength 2 ; sh:minCount 1 ; sh:maxCount 1 ] ,
  [ sh:path :founded ; sh:datatype xsd:date ; sh:maxCount 1 ] ,
  [ sh:path :email ; sh:pattern "^[^@]+@[^@]+$" ; sh:minCount 1 ] ,
  [ sh:path :shipment ; sh:class :Part ] .
:PartShape a sh:NodeShape ; sh:targetClass :Part ; sh:property
  [ sh:path rdfs:label ; sh:datatype xsd:string ; sh:minCount 1 ; sh:maxCount 1 ] ,
  [ sh:path :colour ; sh:in ( "red" "green" "blue" ) ; sh:maxCount 1 ] ,
  [ sh:path :weight ; sh:datatype xsd:integer ; sh:minInclusive 1 ; sh:maxCount 1 ] ,
  [ sh:path :cost ; sh:datatype xsd:decimal ; sh:lessThan :price ] ,
  [ sh:path [ sh:inversePath :shipment ] ; sh:class :Supplier ] .
`;

/** One part in a hundred breaks this, so that validators have results to agree on. */
export const STRICTER_SHAPES = `${CATALOGUE_SHAPES}
:LightShape a sh:NodeShape ; sh:targetClass :Part ; sh:property [ sh:path :weight ; sh:maxInclusive 990 ] .
`;

export function partCount(statements: number): number {
  return 2 * Math.round(statements / STATEMENTS_PER_SUPPLIER);
}

/** Writes suppliers and the parts that they ship as Turtle, and gives the file's path. */
export async function catalogueFile(statements: number): Promise<string> {
  const path = join(scratchFolder(), 'catalogue.ttl');
  await pipeline(catalogue(partCount(statements)), createWriteStream(path));
  return path;
}

/** A supplier with its name, date, address and the given number of different parts. */
export function supplier(name: string, shipments: number, parts: number, random: Random): string {
  const shipped = new Set<string>();
  while (shipped.size < shipments) shipped.add(`:part${random.below(parts)}`);
  const founded = `${1900 + random.below(120)}-0${1 + random.below(9)}-${10 + random.below(18)}`;
  return `:${name} a :Supplier ; rdfs:label "Supplier ${name}" ; :founded "${founded}"^^xsd:date ;
  :email "${name}@example.org" ; :shipment ${[...shipped].join(', ')} .\n`;
}

function* catalogue(parts: number): Iterable<string> {
  const random = new Random(7);
  yield `${CATALOGUE_PROLOGUE}:Screw rdfs:subClassOf :Part .\n`;
  for (let part = 0; part < parts; part++) {
    const cost = 1 + random.below(500);
    yield `:part${part} a ${random.pick([':Part', ':Screw'])} ; rdfs:label "Part ${part}" ;
  :colour "${random.pick(['red', 'green', 'blue'])}" ; :weight ${1 + random.below(1000)} ; :cost ${cost}.25 ; :price ${2 * cost}.95 .\n`;
    if (part % 2 === 0) yield supplier(`supplier${part}`, 4, parts, random);
  }
}
