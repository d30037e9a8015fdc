import { loadFromSession } from '../session-storage.js';

/** Beside the page, wherever the service is mounted. */
export const ENDPOINT = location.origin + location.pathname.replace(/\/?$/, '/graphql');

interface Extensions {
  readonly code?: string;
  readonly line?: number;
  readonly column?: number;
}

interface Body<Data> {
  readonly data?: Data;
  readonly errors?: readonly { readonly message: string; readonly extensions?: Extensions }[];
}

export class ApiError extends Error {
  constructor(
    message: string,
    readonly extensions: Extensions = {},
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, code: string): error is ApiError {
  return error instanceof ApiError && error.extensions.code === code;
}

export async function request<Data>(query: string, variables: object, signal?: AbortSignal): Promise<Data> {
  const token = loadFromSession('token');
  const body: Body<Data> | undefined = await fetch(ENDPOINT, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ query, variables }),
    signal,
  })
    .then((response) => response.json())
    .catch(() => undefined);
  signal?.throwIfAborted();
  const [error] = body?.errors ?? [];
  if (error) throw new ApiError(error.message, error.extensions);
  if (!body?.data) throw new ApiError('The service did not answer. Is it running?');
  return body.data;
}
