import { fingerprint } from '../cache.js';
import { type Query, type Question, questionsOf } from '../queries/query.js';
import { figure, progress } from '../report/findings.js';

export type Rows = readonly (readonly string[])[];

/** Sends a question, and resolves when its whole answer has come. The rows are read later, off the clock. */
export type Client = (question: Question, signal: AbortSignal) => Promise<() => Rows>;

export type Timing =
  | {
      readonly kind: 'measured';
      readonly milliseconds: number;
      /** A fingerprint of each answer, in the order of the questions. */
      readonly answers: readonly string[];
      readonly rows: number;
    }
  | { readonly kind: 'over'; readonly milliseconds: number }
  | { readonly kind: 'failed'; readonly reason: string };

/** The compilers of Node and Java take some ten thousand requests to settle on code that runs once in each. */
const WARM_UP = { seed: 1, questions: 12_000, lookUpMs: 30_000, otherMs: 2500 };
const MEASURED = { seed: 2, lookUps: 999, others: 21, fewest: 3, rounds: 3 };

export function measuredQuestions(query: Query): Question[] {
  return questionsOf(query, MEASURED.seed, query.isLookUp ? MEASURED.lookUps : MEASURED.others);
}

/** Each client's median time. All are warmed up first, and then take turns, so that the machine's moods hit all alike. */
export async function timeSideBySide(query: Query, clients: readonly Client[], capSeconds: number): Promise<Timing[]> {
  const trials = clients.map((client) => new Trial(client, capSeconds * 1000));
  const practice = questionsOf(query, WARM_UP.seed, WARM_UP.questions);
  for (const trial of trials) await trial.warmUp(practice, query.isLookUp ? WARM_UP.lookUpMs : WARM_UP.otherMs);
  const questions = measuredQuestions(query);
  const perRound = questions.length / MEASURED.rounds;
  for (let start = 0; start < questions.length; start += perRound) {
    for (const trial of trials) await trial.measure(questions.slice(start, start + perRound));
  }
  return trials.map((trial) => trial.timing());
}

export interface Comparison {
  /** A query's name, both times and their ratio. */
  readonly rows: string[][];
  readonly worst: { readonly name: string; readonly ratio: number } | undefined;
  readonly faults: string[];
}

/** The second client's times over the first's. */
export async function compareTimes(
  queries: readonly Query[],
  clients: readonly [Client, Client],
  capSeconds: number,
  mustAgree: boolean,
): Promise<Comparison> {
  const ratios: { name: string; ratio: number }[] = [];
  const rows: string[][] = [];
  const faults: string[] = [];
  for (const query of queries) {
    const [first, second] = await timeSideBySide(query, clients, capSeconds);
    const row = [query.name, cellOf(first), cellOf(second), ''];
    if (first.kind === 'measured' && second.kind === 'measured') {
      ratios.push({ name: query.name, ratio: second.milliseconds / first.milliseconds });
      row[3] = figure(second.milliseconds / first.milliseconds);
      if (mustAgree && !haveSameAnswers(first.answers, second.answers))
        faults.push(`${query.name}: the answers differ.`);
    } else faults.push(`${query.name}: ${row[1]} and ${row[2]}.`);
    progress(row.join(', '));
    rows.push(row);
  }
  return { rows, worst: ratios.sort((a, b) => b.ratio - a.ratio)[0], faults };
}

/** One system's attempts at one query. Once it has used up the cap, a slow system is asked no more than it must be. */
class Trial {
  readonly #samples: { milliseconds: number; rows: number; answer: string }[] = [];
  #spentMs = 0;
  #failure: Timing | undefined;

  constructor(
    private readonly client: Client,
    private readonly capMs: number,
  ) {}

  async warmUp(questions: readonly Question[], milliseconds: number): Promise<void> {
    const end = performance.now() + milliseconds;
    for (const question of questions) if (performance.now() < end) await this.#ask(question);
  }

  async measure(questions: readonly Question[]): Promise<void> {
    for (const question of questions) {
      if (this.#samples.length >= MEASURED.fewest && this.#spentMs > this.capMs) return;
      const outcome = await this.#ask(question);
      if (!outcome) return;
      const [milliseconds, readRows] = outcome;
      const lines = readRows().map((row) => row.join('\t'));
      this.#spentMs += milliseconds;
      this.#samples.push({ milliseconds, rows: lines.length, answer: fingerprint(lines.sort().join('\n')) });
    }
  }

  timing(): Timing {
    const samples = this.#samples;
    return (
      this.#failure ?? {
        kind: 'measured',
        milliseconds: median(samples.map((sample) => sample.milliseconds)),
        answers: samples.map((sample) => sample.answer),
        rows: median(samples.map((sample) => sample.rows)),
      }
    );
  }

  async #ask(question: Question): Promise<[milliseconds: number, readRows: () => Rows] | undefined> {
    if (this.#failure) return undefined;
    const signal = AbortSignal.timeout(this.capMs);
    try {
      return await timed(() => this.client(question, signal));
    } catch (error) {
      this.#failure = signal.aborted
        ? { kind: 'over', milliseconds: this.capMs }
        : { kind: 'failed', reason: String(error) };
      return undefined;
    }
  }
}

export function cellOf(timing: Timing): string {
  if (timing.kind === 'failed') return 'failed';
  return timing.kind === 'over' ? `over ${timing.milliseconds / 1000} s` : figure(timing.milliseconds);
}

/** Compares as many answers as both gave. */
export function haveSameAnswers(left: readonly string[], right: readonly string[]): boolean {
  return left.every((answer, index) => index >= right.length || answer === right[index]);
}

export async function timed<T>(work: () => Promise<T>): Promise<[milliseconds: number, result: T]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** The median of `count` calls, after as many to warm up. Each call gets a number of its own. */
export async function medianTime(count: number, call: (serial: number) => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let serial = 0; serial < 2 * count; serial++) times.push((await timed(() => call(serial)))[0]);
  return median(times.slice(count));
}

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
