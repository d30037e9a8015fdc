import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { SHACL_NAMESPACE } from '../../kgsql/shapes/vocabulary.js';
import { scratchFolder } from '../cache.js';
import { fileOf, PROLOGUE } from '../data/graph.js';
import { graphqlData, graphqlPost, send } from '../measure/http.js';
import { median, timed } from '../measure/timing.js';
import { atMost, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql, serve } from '../systems/kgsql.js';
import { using } from '../systems/system.js';

const CLASSES = 200;
const WARM_UP_MS = 3000;
const MEASURED_MS = 5000;
const MIN_SAMPLES = 5;

const SOCIAL_SHAPES = `
  :JobShape sh:targetClass :Job84 ; sh:property :name, :age, :knows .
  :name sh:path :name ; sh:datatype xsd:string ; sh:maxCount 1 .
  :age sh:path :age ; sh:datatype xsd:integer ; sh:maxCount 1 .
  :knows sh:path :knows ; sh:nodeKind sh:IRI .
  :KnowsShape sh:targetClass :knows ; sh:property [ sh:path :since ; sh:datatype xsd:integer ; sh:maxCount 1 ] .`;

const UNTYPED_FIELDS = `totalCount nodes { id name: value(predicate: ":name") age: value(predicate: ":age")
  knowsFacts: outgoing(predicate: ":knows", first: 10) { nodes { id value: object { id } since: value(predicate: ":since") } } }`;
const TYPED_FIELDS = 'totalCount nodes { id name age knowsFacts(first: 10) { nodes { id value { id } since } } }';

/** Each pair asks for the same JSON: 20 people, 10 friendships of each, and an annotation of those. */
const PAGES: readonly (readonly [name: string, untyped: string, typed: string])[] = [
  ['a page', '', ''],
  [
    'a page, filtered and sorted by a number',
    'where: { predicate: ":age", gte: 30 }, orderBy: { predicate: ":age" }',
    'where: { age: { gte: 30 } }, orderBy: { age: ASC }',
  ],
  ['a page, sorted by text', 'orderBy: { predicate: ":name" }', 'orderBy: { name: ASC }'],
];

export async function measureTyped(run: Run): Promise<Findings> {
  // Shapes change a store, so this one is not the one that other sections share.
  const folder = scratchFolder();
  await kgsql.load(await fileOf(run.social, kgsql.reification), folder);
  const pages = await using(serve(['--data', folder]), async ({ url }) => {
    await setShapes(url, SOCIAL_SHAPES);
    const results: PageResult[] = [];
    for (const page of PAGES) results.push(await comparePages(url, page));
    return results;
  });
  const schemaMs = await using(serve(['--data', scratchFolder()]), async ({ url }) => {
    await setShapes(url, manyShapes());
    const [milliseconds, chunks] = await timed(() => send(graphqlPost(url, '{ class0List { totalCount } }')));
    graphqlData(chunks);
    return milliseconds;
  });

  return {
    title: `The typed API on ${run.social.title}`,
    table: [
      ['request', 'untyped, ms', 'typed, ms', 'typed over untyped'],
      ...pages.map(({ name, untyped, typed }) => [name, figure(untyped), figure(typed), figure(typed / untyped)]),
    ],
    targets: [
      ...pages.map(({ name, untyped, typed }) => atMost(`The time of ${name}, typed over untyped`, typed / untyped, 1)),
      atMost(`From new shapes for ${CLASSES} classes to the first answer`, schemaMs / 1000, 2, ' s'),
    ],
    notes: [
      `Each of the ${CLASSES} classes has 10 properties of its own: 8 values, and 2 links, one of them annotated.`,
    ],
    faults: pages.filter(({ agree }) => !agree).map(({ name }) => `${name}: the answers differ.`),
  };
}

interface PageResult {
  readonly name: string;
  readonly untyped: number;
  readonly typed: number;
  readonly agree: boolean;
}

/** Median times over HTTP. The two requests take turns. */
async function comparePages(
  url: string,
  [name, untypedArguments, typedArguments]: (typeof PAGES)[number],
): Promise<PageResult> {
  const posts = [
    graphqlPost(url, `{ page: nodes(type: ":Job84", first: 20, ${untypedArguments}) { ${UNTYPED_FIELDS} } }`),
    graphqlPost(url, `{ page: job84List(first: 20, ${typedArguments}) { ${TYPED_FIELDS} } }`),
  ];
  const sample = async (milliseconds: number): Promise<number[]> => {
    const times: number[][] = [[], []];
    for (const end = performance.now() + milliseconds; performance.now() < end || times[0].length < MIN_SAMPLES; ) {
      for (const [side, post] of posts.entries()) times[side].push((await timed(() => send(post)))[0]);
    }
    return times.map(median);
  };
  const answers = [graphqlData(await send(posts[0])), graphqlData(await send(posts[1]))];
  await sample(WARM_UP_MS);
  const [untyped, typed] = await sample(MEASURED_MS);
  return { name, untyped, typed, agree: JSON.stringify(answers[0]) === JSON.stringify(answers[1]) };
}

function manyShapes(): string {
  const datatypes = ['string', 'string', 'string', 'integer', 'integer', 'decimal', 'date', 'boolean'];
  const shapeOf = (_: unknown, index: number): string => {
    const values = datatypes.map(
      (type, place) => `[ sh:path :value${index}_${place} ; sh:datatype xsd:${type} ; sh:maxCount 1 ]`,
    );
    return `:Shape${index} sh:targetClass :Class${index} ; sh:property ${values.join(', ')} ,
        [ sh:path :owner${index} ; sh:class :Class${index >> 1} ; sh:maxCount 1 ] ,
        [ sh:path :link${index} ; sh:class :Class${(index + 1) % CLASSES} ] .
      :LinkShape${index} sh:targetClass :link${index} ; sh:property [ sh:path :since ; sh:datatype xsd:date ; sh:maxCount 1 ] .`;
  };
  return Array.from({ length: CLASSES }, shapeOf).join('\n');
}

async function setShapes(url: string, shapes: string): Promise<void> {
  const prologue = `${PROLOGUE}PREFIX sh: <${SHACL_NAMESPACE}> PREFIX xsd: <${STANDARD_PREFIXES.xsd}>`;
  const body = `${prologue} INSERT DATA { GRAPH <urn:kgsql:shapes> { ${shapes} } }`;
  await send({ url: `${url}/sparql`, type: 'application/sparql-update', body });
}
