import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import type { AllowList } from './allow-list.js';

export interface RemoteRequest {
  readonly address: string;
  readonly accept: string;
  /** Makes the request a POST. */
  readonly form?: URLSearchParams | undefined;
}

export interface RemoteResponse {
  /** After any redirects. */
  readonly url: string;
  readonly contentType: string;
  readonly bytes: AsyncIterable<Uint8Array>;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const SEE_OTHER = 303;
const MAX_REDIRECTS = 5;
const MAX_EXCERPT_LENGTH = 300;

/** Sends a request and reads its response with `read`. The connection closes when `read` ends or time runs out. */
export async function* fetchRemote<T>(
  request: RemoteRequest,
  allowed: AllowList,
  budget: Budget,
  read: (response: RemoteResponse) => AsyncIterable<T>,
): AsyncIterable<T> {
  const connection = new AbortController();
  try {
    const response = await fetchWithRedirects(request, allowed, budget, connection.signal);
    const bytes = bodyOf(response, budget);
    if (!response.ok) throw await errorFor(response, bytes);
    yield* read({ url: response.url, contentType: response.headers.get('content-type') ?? '', bytes });
  } finally {
    connection.abort();
  }
}

export function unavailable(url: string, problem: string, cause?: unknown): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', `<${url}> ${problem}`, {}, { cause });
}

/** Redirects are followed here, not by `fetch`, so that each address is checked before it is requested. */
async function fetchWithRedirects(
  request: RemoteRequest,
  allowed: AllowList,
  budget: Budget,
  signal: AbortSignal,
): Promise<Response> {
  let { address, form } = request;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const { url, authorization } = allowed.permit(address);
    budget.check();
    const headers = { accept: request.accept, 'user-agent': 'kgsql', ...(authorization && { authorization }) };
    const sending = fetch(url, { method: form ? 'POST' : 'GET', body: form, headers, redirect: 'manual', signal });
    const response = await withinBudget(budget, sending, url.href);
    const location = response.headers.get('location');
    if (!REDIRECTS.has(response.status) || location === null) return response;
    address = URL.canParse(location, url.href) ? new URL(location, url).href : location;
    if (response.status === SEE_OTHER) form = undefined;
  }
  throw unavailable(request.address, `redirected more than ${MAX_REDIRECTS} times.`);
}

async function* bodyOf(response: Response, budget: Budget): AsyncIterable<Uint8Array> {
  const { maxDecompressedSize } = budget.limits;
  const reader = response.body?.getReader();
  let size = 0;
  while (reader) {
    const { done, value } = await withinBudget(budget, reader.read(), response.url);
    if (done) return;
    size += value.length;
    if (size > maxDecompressedSize) throw limitExceeded('maxDecompressedSize', maxDecompressedSize);
    yield value;
    if (budget.shouldPause()) await budget.pause();
  }
}

async function withinBudget<T>(budget: Budget, work: Promise<T>, url: string): Promise<T> {
  try {
    return await budget.race(work);
  } catch (error) {
    if (error instanceof KgsqlError) throw error;
    throw unavailable(
      url,
      `could not be read: ${messageOf((error as Error).cause ?? error) || messageOf(error)}.`,
      error,
    );
  }
}

/** A 4xx status means that our request was bad, and any other that the server is unavailable. */
async function errorFor({ status, url }: Response, bytes: AsyncIterable<Uint8Array>): Promise<KgsqlError> {
  let excerpt = '';
  for await (const chunk of bytes) {
    excerpt += Buffer.from(chunk.subarray(0, MAX_EXCERPT_LENGTH)).toString();
    if (excerpt.length >= MAX_EXCERPT_LENGTH) break;
  }
  const summary = excerpt
    .slice(0, MAX_EXCERPT_LENGTH)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  const code = status >= 400 && status < 500 ? 'BAD_INPUT' : 'STORE_UNAVAILABLE';
  return new KgsqlError(code, `<${url}> answered with status ${status}${summary ? `: ${summary}` : '.'}`, { status });
}
