import { cpSync } from 'node:fs';
import { graphql } from 'graphql';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { createEngine } from '../../../kgsql/engine.js';
import { SHACL_NAMESPACE, SHAPES_GRAPH } from '../../../kgsql/shapes/vocabulary.js';
import { createSchema } from '../../../schema/schema.js';
import type { StoreLocation } from '../../../storage/location.js';
import { openStore } from '../../../storage/open.js';
import type { Snapshot, Store } from '../../../storage/store.js';
import { scratchFolder } from '../../cache.js';
import { graphqlData, graphqlPost, send } from '../../measure/http.js';
import { median, timed } from '../../measure/timing.js';
import { copyOfBsbmOnNeo4j } from '../../public/neo4j-store.js';
import {
  type Api,
  DATE,
  FACETS,
  LISTINGS,
  type Listing,
  PLAIN,
  pageQuery,
  RATING,
  REVIEW,
  searchFor,
  TITLE,
} from '../../queries/reviews.js';
import { atMost, type Findings, figure, progress } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { kgsql, serve } from '../../systems/kgsql.js';
import { using } from '../../systems/system.js';

const APIS: readonly Api[] = ['untyped', 'typed'];
const WARM_UP_MS = 1500;
/** Each row is asked for this long, and the first half only warms it up. */
const ROW_MS = 700;
const MIN_SAMPLES = 10;
/** A late page starts this far from the end. */
const LATE = 1000;
const TIMEOUT_MS = 300_000;

const SHAPES = `PREFIX sh: <${SHACL_NAMESPACE}> PREFIX xsd: <${STANDARD_PREFIXES.xsd}>
  INSERT DATA { GRAPH <${SHAPES_GRAPH}> { <urn:bench:ReviewShape> sh:targetClass <${REVIEW}> ; sh:property
    [ sh:path <${TITLE}> ; sh:datatype xsd:string ; sh:maxCount 1 ] ,
    [ sh:path <${DATE}> ; sh:datatype xsd:dateTime ; sh:maxCount 1 ] ,
    [ sh:path <${RATING}> ; sh:datatype xsd:integer ; sh:maxCount 1 ] } }`;

interface Page {
  readonly nodes: readonly { readonly id: string; readonly title: string }[];
  readonly pageInfo: { readonly startCursor: string };
}

/** In milliseconds. */
interface Times {
  readonly first: number;
  readonly warm: number;
  readonly plain: number;
  readonly answer: string;
}

interface Row {
  readonly name: string;
  readonly times: readonly Times[];
  readonly general?: { readonly milliseconds: number; readonly answer: string } | undefined;
}

/** Shapes and writes change a store, so both sections work on a copy. */
export async function measurePages(run: Run): Promise<Findings> {
  const data = scratchFolder();
  cpSync(await run.bsbm.folder(kgsql), data, { recursive: true });
  return findingsOf('the embedded store', await run.bsbm.title(), await measureOn({ data }, ['--data', data]));
}

export async function measurePagesOnNeo4j(run: Run): Promise<Findings> {
  const rows = await using(copyOfBsbmOnNeo4j(run.bsbm), ({ url }) => measureOn({ neo4j: url }, ['--neo4j', url]));
  return findingsOf('Neo4j', await run.bsbm.title(), rows);
}

async function measureOn(location: StoreLocation, flags: readonly string[]): Promise<Row[]> {
  const engine = createEngine(withoutIndexes(await openStore(location)), { limits: { timeout: TIMEOUT_MS } });
  try {
    await engine.execute(SHAPES);
    const schema = createSchema(engine);
    const general = async (listing: Listing): Promise<Row['general']> => {
      const [milliseconds, { data, errors }] = await timed(() =>
        graphql({ schema, source: pageQuery('untyped', listing) }),
      );
      if (errors) throw errors[0];
      return { milliseconds, answer: JSON.stringify(data?.page) };
    };
    return await using(serve(flags), ({ url }) => measureRows(url, general));
  } finally {
    await engine.close();
  }
}

async function measureRows(url: string, general: (listing: Listing) => Promise<Row['general']>): Promise<Row[]> {
  for (const api of APIS) await sample(url, api, () => pageQuery(api, PLAIN), WARM_UP_MS);
  const rows: Row[] = [];
  const add = async (
    name: string,
    measure: (api: Api) => Promise<Times>,
    checked?: Listing,
    apis = APIS,
  ): Promise<void> => {
    progress(`GraphQL: ${name}`);
    const times: Times[] = [];
    for (const api of apis) times.push(await measure(api));
    rows.push({ name, times, general: checked && (await general(checked)) });
  };

  for (const listing of LISTINGS) {
    await add(listing.name, (api) => sample(url, api, () => pageQuery(api, listing)), listing);
    if (!listing.untyped) continue;
    await add(`${listing.name}, a late page`, async (api) => {
      const { pageInfo } = await ask(url, pageQuery(api, listing, `last: ${LATE}`));
      return sample(url, api, () => pageQuery(api, listing, `first: 20, after: "${pageInfo.startCursor}"`));
    });
  }
  await add(FACETS.name, (api) => sample(url, api, () => pageQuery(api, FACETS)), FACETS, ['untyped']);

  const { nodes } = await ask(url, pageQuery('untyped', PLAIN, 'first: 1000'));
  const words = [...new Set(nodes.flatMap(({ title }) => title.split(' ')))];
  const newWord = (api: Api): string => pageQuery(api, searchFor(words.pop() ?? ''));
  await add('searched, by a new word each time', async (api) => ({
    ...(await sample(url, api, () => newWord(api))),
    answer: '',
  }));

  let writes = 0;
  const [, sorted] = LISTINGS;
  const afterWrite = async (api: Api): Promise<string> => {
    const body = `INSERT DATA { <${nodes[writes % nodes.length].id}> <urn:bench:seen> ${writes++} }`;
    await send({ url: `${url}/sparql`, type: 'application/sparql-update', body });
    return pageQuery(api, sorted);
  };
  await add(`${sorted.name}, each time after a write to a review`, (api) => sample(url, api, () => afterWrite(api)));
  return rows;
}

/** The request takes turns with the plain page. */
async function sample(
  url: string,
  api: Api,
  next: () => string | Promise<string>,
  milliseconds = ROW_MS,
): Promise<Times> {
  const once = async (query: string): Promise<[number, Page]> => timed(() => ask(url, query));
  const [first, answer] = await once(await next());
  const [own, plain]: number[][] = [[], []];
  for (const end = performance.now() + milliseconds; performance.now() < end || own.length < MIN_SAMPLES; ) {
    own.push((await once(await next()))[0]);
    plain.push((await once(pageQuery(api, PLAIN)))[0]);
  }
  const [warm, plainMs] = [own, plain].map((times) => median(times.slice(times.length >> 1)));
  return { first, warm, plain: plainMs, answer: JSON.stringify(answer) };
}

async function ask(url: string, query: string): Promise<Page> {
  return graphqlData<{ page: Page }>(await send(graphqlPost(url, query))).page;
}

/** The store without the abilities that derived indexes need, so that each listing takes the general query. */
function withoutIndexes(store: Store): Store {
  const hiding = <Target extends object>(target: Target, replaced: Partial<Record<keyof Target, unknown>>): Target =>
    new Proxy(target, {
      get(_, name): unknown {
        const member: unknown = Reflect.get(Object.hasOwn(replaced, name) ? replaced : target, name);
        return typeof member === 'function' ? member.bind(target) : member;
      },
    });
  const read: Store['read'] = async (...parameters) =>
    hiding<Snapshot>(await store.read(...parameters), { tracker: undefined, findTexts: undefined });
  return hiding(store, { read });
}

function findingsOf(store: string, data: string, rows: readonly Row[]): Findings {
  const ratioOf = ({ warm, plain }: Times): number => warm / plain;
  const cellsOf = (times: Times | undefined): string[] =>
    times ? [times.first, times.warm, ratioOf(times)].map(figure) : ['', '', ''];
  const agrees = ({ times, general }: Row): boolean =>
    new Set(
      [...times, ...(general ? [general] : [])].map(({ answer }) =>
        JSON.stringify(JSON.parse(answer || '0'), withoutCursors),
      ),
    ).size === 1;
  return {
    title: `GraphQL pages of 20 reviews on ${store}, with ${data}`,
    table: [
      ['page', 'general query, ms', ...APIS.flatMap((api) => [`${api}: first, ms`, 'warm, ms', 'over plain'])],
      ...rows.map(({ name, times, general }) => [
        name,
        general ? figure(general.milliseconds) : '',
        ...APIS.flatMap((_, side) => cellsOf(times[side])),
      ]),
    ],
    targets: rows.map(({ name, times, general }) =>
      name === FACETS.name
        ? atMost(
            `Facets on ${store}, over the general query`,
            times[0].warm / (general?.milliseconds ?? Number.NaN),
            0.1,
          )
        : atMost(`A page on ${store}, ${name}, over the plain page`, Math.max(...times.map(ratioOf)), 5),
    ),
    notes: [
      `The plain page takes ${figure(median(rows.map(({ times }) => times[0].plain)))} ms untyped. Warm times are medians over HTTP, in turns with it.`,
      'A first request builds the indexes that no request above it has. The general query runs once, in process, without them.',
    ],
    faults: rows.filter((row) => !agrees(row)).map(({ name }) => `${name}: the answers differ.`),
  };
}

/** The typed API's cursors name their order differently. */
function withoutCursors(key: string, value: unknown): unknown {
  return key === 'startCursor' ? undefined : value;
}
