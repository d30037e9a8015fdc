import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';

const EX = 'http://example.org/';
const { rdf: RDF, xsd: XSD } = STANDARD_PREFIXES;

export const STATEMENTS_PER_PERSON = 9;
export const CONTEXT = { '@vocab': EX, ex: EX, knows: { '@type': '@id' }, born: { '@type': `${XSD}date` } };

/** A node of JSON-LD, in `CONTEXT`. */
export interface Person {
  readonly '@id': string;
  readonly '@type': 'Person';
  readonly name: string;
  readonly age: number;
  readonly born: string;
  readonly knows: readonly string[];
  readonly address: { readonly city: string };
}

/** A plain graph that every format can say in the same way. */
export function people(count: number): Person[] {
  return Array.from({ length: count }, (_, index) => ({
    '@id': `ex:p${index}`,
    '@type': 'Person',
    name: `Person ${index}`,
    age: index % 90,
    born: new Date(Date.UTC(1930, 0, (index * 37) % 30_000)).toISOString().slice(0, 10),
    knows: [7, 13, 31].map((step) => `ex:p${(index * step + step) % count}`),
    address: { city: `City ${index % 500}` },
  }));
}

export function toTurtle(graph: readonly Person[]): string {
  const statements = graph.map(
    ({ '@id': id, name, age, born, knows, address }) =>
      `${id} a ex:Person ; ex:name "${name}" ; ex:age ${age} ; ex:born "${born}"^^xsd:date ;\n` +
      `  ex:knows ${knows.join(', ')} ; ex:address [ ex:city "${address.city}" ] .\n`,
  );
  return `PREFIX ex: <${EX}>\nPREFIX xsd: <${XSD}>\n${statements.join('')}`;
}

export function toNTriples(graph: readonly Person[]): string {
  const full = (id: string): string => `<${id.replace('ex:', EX)}>`;
  const lines = graph.flatMap(({ '@id': id, name, age, born, knows, address }, index) => [
    `${full(id)} <${RDF}type> <${EX}Person>`,
    `${full(id)} <${EX}name> "${name}"`,
    `${full(id)} <${EX}age> "${age}"^^<${XSD}integer>`,
    `${full(id)} <${EX}born> "${born}"^^<${XSD}date>`,
    ...knows.map((other) => `${full(id)} <${EX}knows> ${full(other)}`),
    `${full(id)} <${EX}address> _:a${index}`,
    `_:a${index} <${EX}city> "${address.city}"`,
  ]);
  return `${lines.join(' .\n')} .\n`;
}
