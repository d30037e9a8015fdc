import { randomBytes } from 'node:crypto';
import { createWriteStream, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { SignJWT } from 'jose';
import { scratchFolder } from '../cache.js';
import { Random } from '../data/random.js';
import { formPost, graphqlPost, type Post, send } from '../measure/http.js';
import { median, timed } from '../measure/timing.js';
import { atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { serve, startImport } from '../systems/kgsql.js';
import { using } from '../systems/system.js';

const OWNERS = 1000;
const STATEMENTS_PER_NOTE = 10;
const PROLOGUE = 'PREFIX : <http://example.org/notes/>\n';
const RULES = [{ allow: ['read', 'write'], role: 'user', where: '?entity :owner ?user' }];
const [WARM_UP, MEASURED] = [2000, 1000];

const FIELDS = 'id value(predicate: ":title") related(predicate: ":folder") { id }';

interface Request {
  readonly name: string;
  readonly hasTarget: boolean;
  post(url: string, note: number): Post;
}

const REQUESTS: readonly Request[] = [
  {
    name: 'look-up, SPARQL',
    hasTarget: true,
    post: (url, note) => formPost(`${url}/sparql`, { query: `${PROLOGUE}SELECT * { :note${note} ?p ?o }` }),
  },
  {
    name: 'look-up, GraphQL',
    hasTarget: true,
    post: (url, note) => graphqlPost(url, `query ($id: ID!) { node(id: $id) { ${FIELDS} } }`, { id: `:note${note}` }),
  },
  {
    name: 'first page of a class',
    hasTarget: true,
    post: (url) => graphqlPost(url, `{ nodes(type: ":Note", first: 20) { nodes { ${FIELDS} } } }`),
  },
  {
    name: 'first page of all statements',
    hasTarget: false,
    post: (url) => graphqlPost(url, '{ statements(first: 20) { nodes { id object { id } } } }'),
  },
];

interface Served {
  readonly url: string;
  readonly notes: number;
}

/** Requests under an owner rule beside the same with no rules, each by another user, on two sizes of graph. */
export async function measureAccess(run: Run): Promise<Findings> {
  const sizes = [run.options.size, 10 * run.options.size];
  const [secret, operator] = [0, 1].map(() => randomBytes(32).toString('hex'));
  const tokens = await Promise.all(Array.from({ length: OWNERS }, (_, owner) => tokenOf(owner, secret)));
  const folders = [await load(sizes[0]), await load(sizes[1])];
  const start = (folder: string): ReturnType<typeof serve> =>
    serve([
      '--data',
      join(folder, 'store'),
      '--rules',
      join(folder, 'rules.json'),
      '--jwt-secret',
      secret,
      '--token',
      operator,
    ]);
  const faults = new Set<string>();
  const times = await using(start(folders[0]), (small) =>
    using(start(folders[1]), async (large) => {
      const services = [small, large].map(({ url }, index) => ({ url, notes: sizes[index] / STATEMENTS_PER_NOTE }));
      const medians: number[][] = [];
      for (const request of REQUESTS) medians.push(await measure(request, services, operator, tokens, faults));
      return medians;
    }),
  );
  for (const folder of folders) rmSync(folder, { recursive: true });

  const [base, tenfold] = sizes.map(figure);
  return {
    title: `Requests under an owner rule with ${figure(OWNERS)} owners, median ms`,
    table: [
      ['request', `no rules, ${base}`, `a user, ${base}`, `no rules, ${tenfold}`, `a user, ${tenfold}`],
      ...REQUESTS.map(({ name }, index) => [name, ...times[index].map(figure)]),
    ],
    targets: REQUESTS.flatMap(({ name, hasTarget }, index) => {
      const [free, ruled, , ruledLarge] = times[index];
      return hasTarget
        ? [
            atMost(`${name}: a user's time over that with no rules`, ruled / free, 2),
            atMost(`${name}: a user's time at ten times the size`, ruledLarge / ruled, 1),
          ]
        : [];
    }),
    notes: [
      'The owners stay as many, so at ten times the size each has ten times as much. A tenth of the statements are annotations.',
    ],
    faults: [...faults],
  };
}

/** For each service, the operator's time and a user's. All four take turns. */
async function measure(
  request: Request,
  services: readonly Served[],
  operator: string,
  tokens: readonly string[],
  faults: Set<string>,
): Promise<number[]> {
  progress(`${request.name}, with and without rules`);
  const random = new Random(3);
  const samples: number[][] = services.flatMap(() => [[], []]);
  for (let round = 0; round < WARM_UP + MEASURED; round++) {
    for (const [index, { url, notes }] of services.entries()) {
      const note = random.below(notes);
      const answers: string[] = [];
      // Whoever comes second finds the pages in the cache, so they alternate.
      for (const side of round % 2 === 0 ? [0, 1] : [1, 0]) {
        const token = side === 0 ? operator : tokens[note % OWNERS];
        const [milliseconds, chunks] = await timed(() => send({ ...request.post(url, note), token }));
        if (round >= WARM_UP) samples[2 * index + side].push(milliseconds);
        answers[side] = Buffer.concat(chunks).toString();
      }
      if (!isRight(request, answers, note % OWNERS)) faults.add(`${request.name}: a user's answer is wrong.`);
    }
  }
  return samples.map(median);
}

/** A look-up must give what the operator gets, and a page the owner's notes alone. */
function isRight({ name }: Request, [free, ruled]: readonly string[], owner: number): boolean {
  if (name.startsWith('look-up')) return free === ruled && ruled.includes('Note ');
  const notes = [...ruled.matchAll(/(?:note|Note )(\d+)/g)].map(([, note]) => Number(note));
  return notes.length > 0 && notes.every((note) => note % OWNERS === owner) && !ruled.includes('"errors"');
}

function tokenOf(owner: number, secret: string): Promise<string> {
  return new SignJWT()
    .setProtectedHeader({ alg: 'HS256' })
    .setSubject(`user${owner}`)
    .setExpirationTime('2h')
    .sign(Buffer.from(secret));
}

async function load(statements: number): Promise<string> {
  progress(`kgsql loads ${figure(statements)} statements of notes`);
  const folder = scratchFolder();
  const path = join(folder, 'notes.ttl');
  writeFileSync(join(folder, 'rules.json'), JSON.stringify(RULES));
  await pipeline(notes(statements / STATEMENTS_PER_NOTE), createWriteStream(path));
  await startImport({ path }, ['--data', join(folder, 'store')]).finished();
  return folder;
}

/** The owners take turns, so that each one's notes are spread over the whole store. */
function* notes(count: number): Iterable<string> {
  const random = new Random(5);
  yield PROLOGUE;
  for (let note = 0; note < count; note++) {
    const tags = [0, 100, 200].map((first) => `:tag${first + random.below(100)}`).join(', ');
    yield `:note${note} a :Note ; :owner "user${note % OWNERS}" ; :title "Note ${note}" ; :folder :folder${random.below(50)} ;
  :tag ${tags} ; :year ${1990 + random.below(35)} ; :rating ${random.below(5)} {| :confidence ${random.below(100)} |} .\n`;
  }
}
