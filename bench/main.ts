import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseOptions, type SectionName } from './options.js';
import { chartOf } from './report/chart.js';
import { type Findings, progress } from './report/findings.js';
import { reportOf, sectionOf } from './report/markdown.js';
import { Run } from './run.js';
import { measureAccess } from './sections/access.js';
import { measureAgainstBaseline } from './sections/baseline.js';
import { measureFormats } from './sections/formats.js';
import { measureGraphql } from './sections/graphql.js';
import { measureHistory } from './sections/history.js';
import { measureImport } from './sections/import.js';
import { measureLargeRequests } from './sections/large.js';
import { measureNeo4j } from './sections/neo4j.js';
import { measurePaths } from './sections/paths.js';
import { measureBsbmImport } from './sections/public/import.js';
import { measureBusinessIntelligence, measureExplore, measureExploreAndUpdate } from './sections/public/mixes.js';
import { measureAdminImport, measureBusinessIntelligenceOnNeo4j } from './sections/public/neo4j.js';
import { measurePages, measurePagesOnNeo4j } from './sections/public/pages.js';
import { measureSparqloscope } from './sections/public/sparqloscope.js';
import { measureWorkers } from './sections/public/workers.js';
import { measureQueries } from './sections/queries.js';
import { measureRunaways } from './sections/runaways.js';
import { measureScale } from './sections/scale.js';
import { measureShapes } from './sections/shapes.js';
import { measureSize } from './sections/size.js';
import { measureTyped } from './sections/typed.js';
import { measureWrites } from './sections/writes.js';

const SECTIONS: Record<SectionName, (run: Run) => Promise<Findings | Findings[]>> = {
  import: measureImport,
  formats: measureFormats,
  size: measureSize,
  queries: measureQueries,
  graphql: measureGraphql,
  typed: measureTyped,
  paths: measurePaths,
  writes: measureWrites,
  runaways: measureRunaways,
  large: measureLargeRequests,
  shapes: measureShapes,
  scale: measureScale,
  history: measureHistory,
  access: measureAccess,
  baseline: measureAgainstBaseline,
  neo4j: measureNeo4j,
  'bsbm-import': measureBsbmImport,
  sparqloscope: measureSparqloscope,
  explore: measureExplore,
  update: measureExploreAndUpdate,
  bi: measureBusinessIntelligence,
  workers: measureWorkers,
  'neo4j-bi': measureBusinessIntelligenceOnNeo4j,
  'neo4j-admin': measureAdminImport,
  pages: measurePages,
  'neo4j-pages': measurePagesOnNeo4j,
};

/** One section's failure is reported, and does not waste the others. */
async function measure(name: SectionName, run: Run): Promise<Findings[]> {
  try {
    return [await SECTIONS[name](run)].flat();
  } catch (error) {
    console.error(error);
    return [{ title: name, table: [], targets: [], faults: [`It did not finish: ${String(error).split('\n')[0]}`] }];
  }
}

// Exiting by hand runs the handlers that end the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

const options = parseOptions();
const run = await Run.prepare(options);
run.skipped.forEach(progress);

mkdirSync(options.output, { recursive: true });
const findings: Findings[] = [];
for (const name of options.only) {
  for (const section of await measure(name, run)) {
    findings.push(section);
    console.log(sectionOf(section));
  }
  writeFileSync(join(options.output, 'results.md'), reportOf(findings, run.skipped));
}

const charted = findings.find((section) => section.chart?.length);
if (charted?.chart) writeFileSync(join(options.output, 'performance.svg'), chartOf(charted.title, charted.chart));
progress(`The report is in ${options.output}`);
process.exit(findings.some((section) => section.faults?.length) ? 1 : 0);
