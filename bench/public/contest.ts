import { cpSync } from 'node:fs';
import { scratchFolder } from '../cache.js';
import { formPost, send } from '../measure/http.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';
import type { Server, System } from '../systems/system.js';
import { type Answer, readAnswer } from './answer.js';
import type { Task } from './task.js';

/** Virtuoso knows N-Triples by its old name. */
const GRAPH_TYPES = 'application/n-triples, text/plain;q=0.9';

export type Attempt =
  | { readonly kind: 'answered'; readonly milliseconds: number; answer(): Promise<Answer> }
  /** Its time is the cap. */
  | { readonly kind: 'over'; readonly milliseconds: number }
  | { readonly kind: 'failed'; readonly reason: string };

/** One system's server, newly started, as a public benchmark asks it. */
export class Contestant {
  #server: Server | undefined;

  constructor(
    readonly system: System,
    private readonly start: () => Promise<Server>,
    private readonly options: Pick<Run['options'], 'cap' | 'cpuTime'>,
  ) {}

  /** A server that runs over the cap or goes away may still be at work, so it is started anew, off the clock. */
  async attempt(task: Task): Promise<Attempt> {
    this.#server ??= await this.start();
    const { url, program } = this.#server;
    const fields = { [task.form === 'update' ? 'update' : 'query']: task.text, ...this.system.fields };
    const post = { ...formPost(`${url}/sparql`, fields), ...(task.form === 'graph' && { accept: GRAPH_TYPES }) };
    const signal = AbortSignal.timeout(this.options.cap * 1000);
    const cpuClock = this.options.cpuTime ? program.startCpuClock() : undefined;
    const start = performance.now();
    try {
      const chunks = await send({ ...post, reconnects: this.system.reconnects }, signal);
      const milliseconds = cpuClock?.() ?? performance.now() - start;
      return { kind: 'answered', milliseconds, answer: () => readAnswer(task, Buffer.concat(chunks).toString()) };
    } catch (error) {
      const isRefusal = String(error).startsWith('Error: HTTP');
      if (!isRefusal) await this.stop();
      if (signal.aborted) return { kind: 'over', milliseconds: this.options.cap * 1000 };
      return { kind: 'failed', reason: String(error).split('\n')[0] };
    }
  }

  async stop(): Promise<void> {
    await this.#server?.stop();
    this.#server = undefined;
  }
}

/** Gives kgsql first, and then each peer. With `writes`, or a store that is in use already, one works on a copy. */
export async function withContestants<T>(
  run: Run,
  { writes = false, peers = run.publicPeers }: { readonly writes?: boolean; readonly peers?: readonly System[] },
  work: (contestants: readonly Contestant[]) => Promise<T>,
): Promise<T> {
  const file = await run.bsbm.data.file();
  const contestants: Contestant[] = [];
  for (const system of [kgsql, ...peers]) {
    const loaded = await run.bsbm.folder(system);
    const needsCopy = writes || contestants.some((other) => other.system.name === system.name);
    const folder = needsCopy ? scratchFolder() : loaded;
    if (needsCopy) cpSync(loaded, folder, { recursive: true });
    contestants.push(new Contestant(system, () => system.start(file, folder), run.options));
  }
  try {
    return await work(contestants);
  } finally {
    for (const contestant of contestants) await contestant.stop();
  }
}
