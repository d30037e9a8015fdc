import { Agent, request } from 'node:http';

/** Connections are kept open, as a real client's are. This is much lighter than `fetch`, which would blur look-ups. */
const agent = new Agent({ keepAlive: true, noDelay: true });

export interface Post {
  readonly url: string;
  readonly type: string;
  readonly body: string;
  readonly accept?: string;
  readonly token?: string;
  /** Opens a connection for this request alone. */
  readonly reconnects?: boolean | undefined;
}

/** Resolves once the last byte of a successful answer has come. */
export function send(
  { url, type, body, accept = '*/*', token, reconnects }: Post,
  signal?: AbortSignal,
): Promise<Buffer[]> {
  return new Promise((resolve, reject) => {
    const headers = { 'content-type': type, accept, ...(token && { authorization: `Bearer ${token}` }) };
    const outgoing = request(url, { method: 'POST', agent: !reconnects && agent, headers, signal }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        if ((response.statusCode ?? 500) < 300) resolve(chunks);
        else reject(new Error(`HTTP ${response.statusCode}: ${Buffer.concat(chunks).toString().slice(0, 300)}`));
      });
    });
    outgoing.on('error', reject).end(body);
  });
}

export function formPost(url: string, fields: Record<string, string>): Post {
  const body = new URLSearchParams(fields).toString();
  return { url, type: 'application/x-www-form-urlencoded', body, accept: 'application/sparql-results+json' };
}

export function graphqlPost(url: string, query: string, variables: object = {}): Post {
  return { url: `${url}/graphql`, type: 'application/json', body: JSON.stringify({ query, variables }) };
}

export function jsonOf<T>(chunks: Buffer[]): T {
  return JSON.parse(Buffer.concat(chunks).toString());
}

export function graphqlData<T>(chunks: Buffer[]): T {
  const { data, errors } = jsonOf<{ data: T; errors?: { message: string }[] }>(chunks);
  if (errors) throw new Error(errors[0].message);
  return data;
}
