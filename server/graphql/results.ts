import { randomUUID } from 'node:crypto';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Budget } from '../../core/runtime/budget.js';
import { isLarge, runsOf } from '../../kgsql/background/runs.js';
import { RawJsonList } from '../../resolvers/commands/result-rows.js';
import { budgetFor, type Exchange } from '../http/exchange.js';
import type { Context } from './reporting.js';

interface Withheld {
  readonly data: object;
  /** As JSON. */
  readonly standIn: string;
}

const withheld = new WeakMap<Exchange, Withheld>();

/** Yoga writes a result in one go, so it gets a stand-in for large data, which `withLargeData` puts back. */
export const largeResults: Plugin<Context, Context> = {
  onResultProcess({ result, setResult, serverContext: { exchange } }) {
    if (isAsyncIterable(result) || Array.isArray(result) || !result.data || !isLarge(result.data)) return;
    const standIn = randomUUID();
    withheld.set(exchange, { standIn: JSON.stringify(standIn), data: result.data });
    setResult({ ...result, data: standIn });
  },
};

/** The true body of Yoga's answer in chunks, if its data was withheld. */
export function withLargeData(answer: Response, exchange: Exchange): AsyncIterable<string | Buffer> | undefined {
  const large = withheld.get(exchange);
  return large && splice(answer, large, budgetFor(exchange));
}

async function* splice(answer: Response, { standIn, data }: Withheld, budget: Budget): AsyncIterable<string | Buffer> {
  const [before, after] = (await answer.text()).split(standIn);
  yield before;
  for (const chunk of jsonOf(data)) {
    yield chunk;
    if (budget.shouldPause()) await budget.pause();
  }
  yield after;
}

function* jsonOf(container: object): Generator<string | Buffer> {
  if (container instanceof RawJsonList) return yield* ['[', ...container.chunks, ']'];
  const isArray = Array.isArray(container);
  yield isArray ? '[' : '{';
  let separator = '';
  for (const { keys, members, needsSplitting } of runsOf(container)) {
    if (needsSplitting) {
      yield isArray ? separator : `${separator}${JSON.stringify(keys[0])}:`;
      yield* jsonOf(members[0] as object);
    } else {
      const run = isArray ? members : Object.fromEntries(keys.map((key, index) => [key, members[index]]));
      yield separator + JSON.stringify(run).slice(1, -1);
    }
    separator = ',';
  }
  yield isArray ? ']' : '}';
}
