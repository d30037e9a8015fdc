import { unescape as unescapeUrl } from 'node:querystring';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';

/** An allowed URL, and the Authorization header for the credentials that the operator listed with it. */
export interface Permit {
  readonly url: URL;
  readonly authorization: string | undefined;
}

/** Path traversal that URL parsing does not resolve, but that some servers do. */
const HIDDEN_TRAVERSAL = /%2f|%5c|%25(2e|2f|5c)|(^|\/)(\.|%2e){2}(;|%3b)/i;

/** The addresses that the operator listed, and everything below them. */
export class AllowList {
  readonly #entries: readonly URL[];

  constructor(prefixes: readonly string[]) {
    this.#entries = prefixes.map((prefix) => {
      const url = webUrl(prefix);
      if (url) return url;
      throw badInput(`${JSON.stringify(withoutCredentials(prefix))} is not an http:// or https:// address.`);
    });
  }

  /** Throws `FORBIDDEN` unless the address is listed. */
  permit(address: string): Permit {
    const shown = withoutCredentials(address);
    const url = webUrl(address);
    if (!url) throw forbidden(`<${shown}> cannot be reached: only http and https addresses can.`);
    if (url.username || url.password)
      throw forbidden(`<${shown}> holds credentials, which only the operator may give.`);
    if (url.searchParams.has('update'))
      throw forbidden(`<${shown}> asks for an update, and other servers are only read.`);
    const entries = this.#entries.filter((entry) => covers(entry, url));
    if (entries.length === 0)
      throw forbidden(`<${shown}> is not among the allowed addresses. --allow-remote adds one.`);
    const withCredentials = entries.find((entry) => entry.username || entry.password);
    return { url, authorization: withCredentials && authorizationOf(withCredentials) };
  }
}

export function withoutCredentials(address: string): string {
  return address.replace(/^([a-z][a-z0-9+.-]*:\/\/)?[^/?#]*@/i, '$1');
}

export function credentialsOf(url: URL): { username: string; password: string } {
  return { username: unescapeUrl(url.username), password: unescapeUrl(url.password) };
}

function webUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

/** `/data` covers `/data/a` but not `/database`. An entry with a query string covers only addresses with that one. */
function covers(entry: URL, url: URL): boolean {
  if (url.origin !== entry.origin || (entry.search !== '' && url.search !== entry.search)) return false;
  if (url.pathname === entry.pathname || entry.pathname === '/') return true;
  const folder = entry.pathname.endsWith('/') ? entry.pathname : `${entry.pathname}/`;
  return url.pathname.startsWith(folder) && !HIDDEN_TRAVERSAL.test(url.pathname.slice(folder.length));
}

/** A password with no user name is a bearer token, which is what another kgsql asks for. */
function authorizationOf(entry: URL): string {
  const { username, password } = credentialsOf(entry);
  return username ? `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` : `Bearer ${password}`;
}

function forbidden(message: string): KgsqlError {
  return new KgsqlError('FORBIDDEN', message);
}
