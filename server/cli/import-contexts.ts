import { readFile } from 'node:fs/promises';
import { Budget } from '../../core/runtime/budget.js';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { decodeFile, decodeText } from '../../formats/text/decode.js';
import { AllowList } from '../remote/allow-list.js';
import { fetchRemote } from '../remote/fetch-remote.js';

/** Takes the values of `--context`. An address may have `=` in its query, so the last one counts. */
export async function readContexts(pairs: readonly string[]): Promise<Record<string, string>> {
  const entries = pairs.map(async (pair) => {
    const [, address, path] = /^(.+)=(.+)$/.exec(pair) ?? [];
    if (!path) throw badInput(`--context takes URL=FILE, which "${pair}" is not.`);
    const bytes = await readFile(path).catch((error: unknown) => {
      throw badInput(`${path}: The context cannot be read (${messageOf(error)}).`);
    });
    return [address, await decodeFile(bytes, path, () => {})];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/** Fetches JSON-LD contexts from the listed addresses and those below them, and from no others. */
export function contextLoader(addresses: readonly string[], signal: AbortSignal): (url: string) => Promise<string> {
  const allowed = new AllowList(addresses);
  return async (address) => {
    const request = { address, accept: 'application/ld+json, application/json;q=0.9' };
    const pieces = fetchRemote(request, allowed, new Budget(DEFAULT_LIMITS, signal), ({ bytes }) =>
      decodeText(bytes, { encoding: 'utf-8', warn: () => {} }),
    );
    let text = '';
    for await (const piece of pieces) text += piece;
    return text;
  };
}
