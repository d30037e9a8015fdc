import { fingerprint } from '../cache.js';
import { type Query, type Question, questionsOf } from '../queries/query.js';
import { figure } from '../report/findings.js';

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

/** Long enough for the compilers of Node and Java to settle. */
const WARM_UP = { seed: 1, questions: 5000, milliseconds: 2500 };
const MEASURED = { seed: 2, lookUps: 201, others: 11, fewest: 3 };

export function measuredQuestions(query: Query): Question[] {
  return questionsOf(query, MEASURED.seed, query.isLookUp ? MEASURED.lookUps : MEASURED.others);
}

/** The median time after a warm-up. Once a query has used up the cap, a slow system is asked no more than it must be. */
export async function timeQuery(query: Query, client: Client, capSeconds: number): Promise<Timing> {
  const cap = capSeconds * 1000;
  let signal = AbortSignal.timeout(cap);
  const ask = (question: Question): ReturnType<Client> => {
    signal = AbortSignal.timeout(cap);
    return client(question, signal);
  };
  try {
    const warmUpEnd = performance.now() + WARM_UP.milliseconds;
    for (const question of questionsOf(query, WARM_UP.seed, WARM_UP.questions)) {
      if (performance.now() < warmUpEnd) await ask(question);
    }
    const samples: { milliseconds: number; rows: number; answer: string }[] = [];
    const end = performance.now() + cap;
    for (const question of measuredQuestions(query)) {
      if (samples.length >= MEASURED.fewest && performance.now() > end) break;
      const [milliseconds, readRows] = await timed(() => ask(question));
      const rows = readRows();
      samples.push({
        milliseconds,
        rows: rows.length,
        answer: fingerprint(
          rows
            .map((row) => row.join('\t'))
            .sort()
            .join('\n'),
        ),
      });
    }
    return {
      kind: 'measured',
      milliseconds: median(samples.map((sample) => sample.milliseconds)),
      answers: samples.map((sample) => sample.answer),
      rows: median(samples.map((sample) => sample.rows)),
    };
  } catch (error) {
    return signal.aborted ? { kind: 'over', milliseconds: cap } : { kind: 'failed', reason: String(error) };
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

function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];
}
