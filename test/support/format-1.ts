import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { cypher, wipedNeo4j } from './neo4j.js';
import { storeKind, temporaryFolder } from './stores.js';

export const INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';
const STRING = 'http://www.w3.org/2001/XMLSchema#string';
export const LONG = `"${'Très long. '.repeat(50)}"`;
export const MINTED = 'urn:kgsql:00112233445566778899aabb:0';

/** Format 1, as stores in the field hold it. This text never changes. */
const FORMAT_1 = `
  CREATE (:KgsqlStore {name: 'kgsql', format: 1, datatypes: ['${INTEGER}', '${STRING}'], prefixes: '{"x":"urn:x:"}'})
  CREATE (fred:KgsqlTerm {key: 'urn:x:fredBloggs', nameWords: 'fredbloggs fred bloggs'})
  CREATE (age:KgsqlTerm {key: '"42"^^${INTEGER}'})
  CREATE (long:KgsqlTerm {key: $hash, term: '${LONG}', textWords: 'tres long'})
  CREATE (:KgsqlTerm {key: 'urn:x:age', nameWords: 'age'}), (:KgsqlTerm {key: 'urn:x:note', nameWords: 'note'})
  CREATE (:KgsqlTerm {key: 'urn:x:g', nameWords: 'g'})
  CREATE (e1:KgsqlTerm:KgsqlStatement:Statement
    {key: '${MINTED}', subject: fred.key, predicate: 'urn:x:age', object: age.key, number: 42.0})
  CREATE (e2:KgsqlTerm:KgsqlStatement:Statement
    {key: 'urn:x:e2', nameWords: 'e2', subject: e1.key, predicate: 'urn:x:note', object: $hash, graph: 'urn:x:g'})
  CREATE (fred)<-[:SUBJECT]-(e1)-[:OBJECT]->(age), (e1)<-[:SUBJECT]-(e2)-[:OBJECT]->(long)`;

export async function neo4jOfFormat1() {
  const location = await wipedNeo4j();
  await cypher(FORMAT_1, { hash: `#${createHash('sha256').update(LONG).digest('hex')}` });
  return location;
}

/** The fixture was written by the first release. It must never be made again. */
export function folderOfFormat1(): string {
  const folder = temporaryFolder();
  const fixture = new URL('../fixtures/embedded-format-1.mdb.gz', import.meta.url);
  writeFileSync(join(folder, 'data.mdb'), gunzipSync(readFileSync(fixture)));
  return folder;
}

/** A store of the kind under test, as the first release left it. */
export async function storeOfFormat1() {
  return storeKind === 'embedded'
    ? { location: { data: folderOfFormat1() }, statements: 307 }
    : { location: await neo4jOfFormat1(), statements: 2 };
}
