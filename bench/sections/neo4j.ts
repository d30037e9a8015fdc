import type { PlanNode } from '../../kgsql/api.js';
import { installNeo4j } from '../../scripts/neo4j/jars.js';
import { fileOf, PROLOGUE } from '../data/graph.js';
import { graphqlData, graphqlPost, send } from '../measure/http.js';
import { cellOf, haveSameAnswers, measuredQuestions, type Timing, timed, timeSideBySide } from '../measure/timing.js';
import type { Query } from '../queries/query.js';
import { socialWorkload } from '../queries/social.js';
import { atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql, serve, startImport } from '../systems/kgsql.js';
import { cypherClient, emptyNeo4j, isRunningQueries, type Neo4j, scansOf } from '../systems/neo4j.js';
import { type Server, using } from '../systems/system.js';
import { unwindLoad } from '../systems/unwind-load.js';
import { runawaysOn } from './runaways.js';

/** What the target allows for HTTP and for kgsql's own planning, which Cypher sent through the driver does not pay. */
const ALLOWANCE_MS = 2;
const EXPLAIN = `query($query: String!, $dialect: Dialect!, $entailment: Entailment!) {
  kgsql(query: $query, dialect: $dialect, entailment: $entailment) { plan }
}`;

interface Comparison {
  readonly name: string;
  readonly ours: Timing;
  readonly byHand: Timing;
  readonly scans: readonly string[];
}

export async function measureNeo4j(run: Run): Promise<Findings[]> {
  const title = `Neo4j with ${run.social.title}, against hand-written Cypher`;
  const missing = await installNeo4j().then(() => undefined, String);
  if (missing) return [{ title, table: [], targets: [], notes: [`Skipped: ${missing}`] }];

  progress('Neo4j is loaded by hand-written UNWIND');
  const [unwindMs] = await using(emptyNeo4j(), ({ driver }) => timed(() => unwindLoad(driver, run.social)));
  return using(emptyNeo4j(), async (neo4j) => {
    const { importMs, comparisons } = await importAndCompare(neo4j, run);
    const isBusy = (): Promise<boolean> => isRunningQueries(neo4j.driver);
    // The first time, Neo4j has to plan the question.
    await isBusy();
    const runaways = await runawaysOn({ name: 'Neo4j', flags: ['--neo4j', neo4j.url], isBusy }, run);
    return [findingsOf(title, importMs, unwindMs, comparisons), runaways];
  });
}

function findingsOf(title: string, importMs: number, unwindMs: number, comparisons: readonly Comparison[]): Findings {
  const [worst] = comparisons.toSorted((left, right) => ratioOf(right) - ratioOf(left));
  const allowed = (row: Comparison): number => ratioOf(row, ALLOWANCE_MS);
  const [worstAllowed] = comparisons.toSorted((left, right) => allowed(right) - allowed(left));
  const scanning = comparisons.filter(({ scans }) => scans.length > 0);
  return {
    title,
    table: [
      ['what', 'kgsql', 'by hand', 'ratio'],
      ['import, s', figure(importMs / 1000), figure(unwindMs / 1000), figure(importMs / unwindMs)],
      ...comparisons.map((row) => [`${row.name}, ms`, cellOf(row.ours), cellOf(row.byHand), figure(ratioOf(row))]),
    ],
    targets: [
      atMost('Neo4j: import time, over a hand-written load', importMs / unwindMs, 1.5),
      ...(worst
        ? [
            atMost(`Neo4j: time over hand-written Cypher, at worst (${worst.name})`, ratioOf(worst), 1.5),
            atMost(
              `Neo4j: the same with ${ALLOWANCE_MS} ms allowed for the service (${worstAllowed.name})`,
              allowed(worstAllowed),
              1.5,
            ),
          ]
        : []),
      atMost('Neo4j: queries whose plans scan', scanning.length, 0, ''),
    ],
    notes: scanning.map(({ name, scans }) => `${name}: ${scans.join(', ')}`),
    faults: comparisons.flatMap(faultsOf),
  };
}

async function importAndCompare(neo4j: Neo4j, run: Run): Promise<{ importMs: number; comparisons: Comparison[] }> {
  progress('Neo4j is loaded by kgsql');
  const file = await fileOf(run.social, kgsql.reification);
  const store = ['--neo4j', neo4j.url];
  const [importMs] = await timed(() => startImport(file, store).finished());
  await neo4j.driver.executeQuery('CALL db.prepareForReplanning()');

  const { cap } = run.options;
  const comparisons: Comparison[] = [];
  await using(serve(store), async (server) => {
    for (const query of run.chosen(socialWorkload(run.social).queries)) {
      const [byHand, ours] = await timeSideBySide(query, [cypherClient(neo4j.driver, cap), server.ask], cap);
      progress(`Neo4j, ${query.name}: ${cellOf(ours)} against ${cellOf(byHand)}`);
      const sent = ours.kind === 'measured' ? await cypherSentFor(query, server) : [];
      const scans = await Promise.all(sent.map((text) => scansOf(neo4j.driver, text)));
      comparisons.push({ name: query.name, ours, byHand, scans: [...new Set(scans.flat())] });
    }
  });
  return { importMs, comparisons };
}

async function cypherSentFor(query: Query, { url }: Server): Promise<string[]> {
  const [question] = measuredQuestions(query);
  const variables = {
    query: PROLOGUE + (question.kgsql ?? question.entailed ?? question.sparql),
    dialect: question.kgsql ? 'KGSQL' : 'SPARQL',
    entailment: question.entailed ? 'RDFS' : 'NONE',
  };
  const { plan } = graphqlData<{ kgsql: { plan: PlanNode } }>(await send(graphqlPost(url, EXPLAIN, variables))).kgsql;
  const queriesOf = (node: PlanNode): string[] => [...node.queries, ...node.children.flatMap(queriesOf)];
  const sent = [...new Set(queriesOf(plan))];
  if (sent.length === 0) throw new Error(`The plan of "${query.name}" shows no Cypher to check.`);
  return sent;
}

function ratioOf({ ours, byHand }: Comparison, allowanceMs = 0): number {
  if (ours.kind === 'failed' || byHand.kind === 'failed') return Number.POSITIVE_INFINITY;
  return Math.max(0, ours.milliseconds - allowanceMs) / byHand.milliseconds;
}

function faultsOf({ name, ours, byHand }: Comparison): string[] {
  const failures = [ours, byHand].flatMap((timing) => (timing.kind === 'failed' ? `${name}: ${timing.reason}` : []));
  const differ =
    ours.kind === 'measured' && byHand.kind === 'measured' && !haveSameAnswers(ours.answers, byHand.answers);
  return differ ? [`${name}: the answers differ.`] : failures;
}
