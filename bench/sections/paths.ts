import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adminImport, settingsToServe } from '../../scripts/neo4j/admin-import.js';
import { installNeo4j } from '../../scripts/neo4j/jars.js';
import { ARGUMENTS_FILE } from '../../storage/neo4j/admin-export.js';
import { cachedFolder, scratchFolder } from '../cache.js';
import type { Graph } from '../data/graph.js';
import { compareTimes, timeSideBySide } from '../measure/timing.js';
import { keyOf } from '../queries/cypher.js';
import { pathQueries } from '../queries/paths.js';
import { atMost, type Findings, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';
import { cypherClient, type Neo4j, neo4jServer } from '../systems/neo4j.js';
import { using } from '../systems/system.js';

export async function measurePaths(run: Run): Promise<Findings> {
  const title = `Path search on ${run.social.title}, against Neo4j's own SHORTEST, median ms`;
  const missing = await installNeo4j().then(() => undefined, String);
  if (missing) return { title, table: [], targets: [], notes: [`Skipped: ${missing}`] };

  const { cap } = run.options;
  const queries = run.chosen(pathQueries(run.social));
  const { rows, worst, faults } = await using(run.start(kgsql, run.social), (server) =>
    using(plainNeo4j(run.social), async ({ driver }) => {
      const clients = [cypherClient(driver, cap), server.ask] as const;
      // The usual warm-up is too short for a Java machine that has only just started, so a first pass is thrown away.
      for (const query of queries) await timeSideBySide(query, clients, cap);
      return compareTimes(queries, clients, cap, true);
    }),
  );
  return {
    title,
    table: [['search', 'Neo4j', 'kgsql', 'ratio'], ...rows],
    targets: worst ? [atMost(`path search: time over Neo4j's, at worst (${worst.name})`, worst.ratio, 1)] : [],
    faults,
  };
}

/** A Neo4j with the people as nodes and their friendships as relationships, and nothing of kgsql's layout. */
async function plainNeo4j(graph: Graph): Promise<Neo4j> {
  const home = await cachedFolder(`${graph.key}-neo4j-plain`, (empty) => adminImport(writeImportFiles(graph), empty));
  const neo4j = await neo4jServer(settingsToServe(home));
  await neo4j.driver.executeQuery('CREATE CONSTRAINT IF NOT EXISTS FOR (person:Person) REQUIRE person.key IS UNIQUE');
  return neo4j;
}

function writeImportFiles(graph: Graph): string {
  progress(`Neo4j loads the friendships of ${graph.title}`);
  const ages = new Map<string, string>();
  const friendships = [':START_ID,:END_ID,since:int,strength:int'];
  for (const [subject, predicate, object, annotations] of graph.facts()) {
    if (predicate === ':age') ages.set(subject, object);
    if (predicate !== ':knows') continue;
    if (!ages.has(object)) ages.set(object, '');
    const properties = new Map(annotations);
    friendships.push([keyOf(subject), keyOf(object), properties.get(':since'), properties.get(':strength')].join());
  }
  const files = {
    'people.csv': ['key:ID,age:int', ...Array.from(ages, ([person, age]) => `${keyOf(person)},${age}`)],
    'friendships.csv': friendships,
    [ARGUMENTS_FILE]: ['--nodes=Person=people.csv', '--relationships=KNOWS=friendships.csv'],
  };
  const folder = scratchFolder();
  for (const [name, lines] of Object.entries(files)) writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return folder;
}
