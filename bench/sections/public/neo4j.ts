import type { Driver } from 'neo4j-driver';
import { settingsToServe } from '../../../scripts/neo4j/admin-import.js';
import { cachePath, refillFolder } from '../../cache.js';
import { sum, timed } from '../../measure/timing.js';
import { type Answer, answerOf, areEqual } from '../../public/answer.js';
import { cypherFor } from '../../public/bi-cypher.js';
import { type Attempt, Contestant } from '../../public/contest.js';
import { bsbmOnNeo4j, buildIndexes, importThroughAdmin, neo4jFolderName } from '../../public/neo4j-store.js';
import type { Task } from '../../public/task.js';
import { atLeast, atMost, type Findings, figure, progress } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { kgsql, runKgsql, serve, startImport } from '../../systems/kgsql.js';
import { emptyNeo4j, type Neo4j, neo4jServer } from '../../systems/neo4j.js';
import { using } from '../../systems/system.js';

const WARM_UPS = 1;
const MIXES = 3;

interface Sample {
  readonly name: string;
  readonly isWarm: boolean;
  readonly ours: number;
  readonly byHand: number;
}

/** From the file to a store that answers queries, by both ways. Neither counts the start of Neo4j. Later sections use the first way's store. */
export async function measureAdminImport(run: Run): Promise<Findings> {
  const file = await run.bsbm.data.file();
  const name = neo4jFolderName(run.bsbm);
  const counts: number[] = [];
  const count = async ({ url }: Neo4j): Promise<unknown> =>
    counts.push(
      JSON.parse(await runKgsql('query', '--neo4j', url, '--format=json', 'SELECT (COUNT(*) AS ?n) {?s ?p ?o}'))[0].n,
    );

  const embedded = await run.bsbm.load(kgsql);
  const data = await run.bsbm.folder(kgsql);
  const [exportMs, adminMs] = await refillFolder(name, (home) => importThroughAdmin(data, home));
  const indexMs = await using(neo4jServer(settingsToServe(cachePath(name))), async (neo4j) => {
    const [milliseconds] = await timed(() => buildIndexes(neo4j));
    await count(neo4j);
    return milliseconds;
  });
  progress('kgsql imports the file into Neo4j');
  const directMs = await using(emptyNeo4j(), async (neo4j) => {
    const { milliseconds } = await startImport(file, ['--neo4j', neo4j.url]).cost();
    await count(neo4j);
    return milliseconds;
  });

  const steps: [string, number][] = [
    ['`kgsql import` into an embedded store', embedded.milliseconds],
    ['`kgsql export --format neo4j-admin`', exportMs],
    ['`neo4j-admin database import`', adminMs],
    ['building the indexes', indexMs],
  ];
  const totalMs = sum(steps.map(([, milliseconds]) => milliseconds));
  const rows: [string, number][] = [...steps, ['those four', totalMs], ['`kgsql import` into Neo4j', directMs]];
  return {
    title: `Filling Neo4j with ${await run.bsbm.title()}`,
    table: [['step', 'seconds'], ...rows.map(([step, milliseconds]) => [step, figure(milliseconds / 1000)])],
    targets: [atLeast("Neo4j: speed through neo4j-admin, over `kgsql import`'s", directMs / totalMs, 4)],
    faults: counts[0] === counts[1] ? [] : [`The two stores hold ${counts.join(' and ')} statements.`],
  };
}

/** The two sides take turns on one server, query by query, and the one that goes first alternates. */
export async function measureBusinessIntelligenceOnNeo4j(run: Run): Promise<Findings> {
  const { mixes: count = MIXES, cap } = run.options;
  const mixes = await run.bsbm.data.mixes('businessIntelligence', WARM_UPS + count);
  const samples: Sample[] = [];
  const faults = new Set<string>();
  await using(bsbmOnNeo4j(run.bsbm), async ({ url, driver }) => {
    const service = new Contestant(kgsql, () => serve(['--neo4j', url, `--timeout=${cap + 1}s`]), { cap });
    await using(Promise.resolve(service), async () => {
      for (const [mix, tasks] of mixes.entries()) {
        for (const task of run.chosen(tasks)) {
          const early = samples.length % 2 === 1 ? await askByHand(driver, task) : undefined;
          const ours = await service.attempt(task);
          const [byHand, expected] = early ?? (await askByHand(driver, task));
          const fault = await faultIn(task.tiesBroken ? await withoutTies(service, task, ours) : ours, expected);
          if (fault) faults.add(`${task.name}: ${fault}.`);
          const milliseconds = ours.kind === 'failed' ? Number.NaN : ours.milliseconds;
          samples.push({ name: task.name, isWarm: mix >= WARM_UPS, ours: milliseconds, byHand });
          progress(
            `${task.name}: kgsql ${figure(milliseconds)} ms, by hand ${figure(byHand)} ms${fault ? `; ${fault}` : ''}`,
          );
        }
      }
    });
  });

  const rows = [...new Set(samples.map(({ name }) => name))].sort().map((name) => {
    const own = samples.filter((sample) => sample.name === name);
    const warm = own.filter(({ isWarm }) => isWarm);
    const [ours, byHand] = (['ours', 'byHand'] as const).map(
      (side) => sum(warm.map((each) => each[side])) / warm.length,
    );
    return { name, ratio: ours / byHand, times: [own[0].ours, own[0].byHand, ours, byHand] };
  });
  const [worst] = rows.toSorted((left, right) => right.ratio - left.ratio);
  return {
    title: `Business Intelligence on Neo4j with ${await run.bsbm.title()}, ${count} mixes after ${WARM_UPS}, ms`,
    table: [
      ['query', 'kgsql, first', 'by hand, first', 'kgsql, mean', 'by hand, mean', 'ratio'],
      ...rows.map(({ name, times, ratio }) => [name, ...[...times, ratio].map(figure)]),
    ],
    targets: worst
      ? [
          atMost(
            `Neo4j: Business Intelligence, time over hand-written Cypher, at worst (${worst.name})`,
            worst.ratio,
            2,
          ),
        ]
      : [],
    faults: [...faults],
  };
}

async function askByHand(driver: Driver, task: Task): Promise<[milliseconds: number, answer: Answer]> {
  const { text, parameters } = cypherFor(task);
  const session = driver.session({ defaultAccessMode: 'READ', fetchSize: -1 });
  const [milliseconds, { records }] = await timed(() => session.run(text, parameters).finally(() => session.close()));
  const rows = records.map((record) => record.keys.toSorted().map((column) => String(record.get(column) ?? '')));
  return [milliseconds, answerOf(rows)];
}

/** The Cypher breaks ties as `tiesBroken` does. */
async function withoutTies(service: Contestant, task: Task, attempt: Attempt): Promise<Attempt> {
  return attempt.kind === 'answered' ? service.attempt({ ...task, text: task.tiesBroken ?? task.text }) : attempt;
}

async function faultIn(attempt: Attempt, expected: Answer): Promise<string | undefined> {
  if (attempt.kind === 'failed') return attempt.reason;
  if (attempt.kind === 'over') return `over ${attempt.milliseconds / 1000} s, and counted as that`;
  return areEqual(await attempt.answer(), expected) ? undefined : 'the answers differ';
}
