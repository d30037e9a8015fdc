import { timed } from './timing.js';

export const CLIENTS = 16;
const WARM_UP_MS = 3000;
const MEASURED_MS = 5000;
const MAX_REQUESTS = 100_000;

export interface Throughput {
  readonly perSecond: number;
  /** With those of the warm-up. */
  readonly requests: number;
}

/** Keeps every client busy for a warm-up and then for a measured period. Each request gets a number of its own. */
export async function throughputOf(request: (serial: number) => Promise<unknown>): Promise<Throughput> {
  let requests = 0;
  async function runFor(milliseconds: number): Promise<number> {
    const first = requests;
    const end = performance.now() + milliseconds;
    const client = async (): Promise<void> => {
      while (performance.now() < end && requests - first < MAX_REQUESTS) await request(requests++);
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    return requests - first;
  }
  await runFor(WARM_UP_MS);
  const [milliseconds, count] = await timed(() => runFor(MEASURED_MS));
  return { perSecond: (count * 1000) / milliseconds, requests };
}
