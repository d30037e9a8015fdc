import { once } from 'node:events';
import type { ExecutionResult, FormattedExecutionResult } from 'graphql';
import { budgetFor, type Exchange } from '../http/exchange.js';
import { formatResult } from './errors.js';
import { serializeWhole } from './serialize.js';

/** Proxies close a silent connection, and Apollo's clients expect a heartbeat this often. */
const HEARTBEAT_MS = 5000;

/** How an HTTP response carries a series of results. */
export interface Framing {
  readonly contentType: string;
  readonly opening: string;
  /** Something that the client ignores, if the protocol has such a thing. */
  readonly heartbeat?: string;
  /** The JSON message that carries a result. */
  message(result: FormattedExecutionResult): object;
  beforeMessage(byteLength: number): string;
  readonly afterMessage: string;
  readonly closing: string;
}

export const SERVER_SENT_EVENTS: Framing = {
  contentType: 'text/event-stream',
  // Some browsers hold a response back until its body has begun.
  opening: ':\n\n',
  heartbeat: ':\n\n',
  message: (result) => result,
  beforeMessage: () => 'event: next\ndata: ',
  afterMessage: '\n\n',
  closing: 'event: complete\ndata:\n\n',
};

// A client sees that a part is complete by the boundary after it, so each part is sent together with that boundary.

export const MULTIPART: Framing = {
  contentType: 'multipart/mixed; boundary="-"',
  opening: '\r\n---',
  message: (result) => result,
  beforeMessage: (length) => `\r\nContent-Type: application/json; charset=utf-8\r\nContent-Length: ${length}\r\n\r\n`,
  afterMessage: '\r\n---',
  closing: '--\r\n',
};

const APOLLO_PART_HEAD = '\r\nContent-Type: application/json\r\n\r\n';
const APOLLO_BOUNDARY = '\r\n--graphql';
const APOLLO_HEARTBEAT = `${APOLLO_PART_HEAD}{}${APOLLO_BOUNDARY}`;

/** Apollo's multipart protocol for subscriptions, in which errors outside `payload` end the subscription. */
export const APOLLO_MULTIPART: Framing = {
  contentType: 'multipart/mixed; boundary="graphql"; subscriptionSpec="1.0"',
  opening: APOLLO_BOUNDARY + APOLLO_HEARTBEAT,
  heartbeat: APOLLO_HEARTBEAT,
  message: (result) => ('data' in result ? { payload: result } : { payload: null, errors: result.errors }),
  beforeMessage: () => APOLLO_PART_HEAD,
  afterMessage: APOLLO_BOUNDARY,
  closing: '--\r\n',
};

/** Writes the body of the response. It takes a result only when the client has room for it. */
export async function sendResults(
  exchange: Exchange,
  framing: Framing,
  results: AsyncIterable<ExecutionResult> | Iterable<ExecutionResult>,
): Promise<void> {
  const { response, options } = exchange;
  const heartbeats = setInterval(() => {
    if (framing.heartbeat && !response.writableNeedDrain) response.write(framing.heartbeat);
  }, HEARTBEAT_MS);
  try {
    response.write(framing.opening);
    for await (const result of results) {
      const chunks = await serializeWhole(framing.message(formatResult(result, exchange)), budgetFor(exchange));
      response.write(framing.beforeMessage(chunks.reduce((length, chunk) => length + chunk.length, 0)));
      for (const chunk of chunks) response.write(chunk);
      response.write(framing.afterMessage);
      // If the request is stopped meanwhile, `results` ends next.
      if (response.writableNeedDrain) await once(response, 'drain', { signal: options.signal }).catch(() => {});
    }
  } finally {
    clearInterval(heartbeats);
  }
  response.end(framing.closing);
}
