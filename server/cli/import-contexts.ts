import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { decodeText } from '../../formats/text/decode.js';
import { AllowList } from '../remote/allow-list.js';
import { exchange } from '../remote/exchange.js';

/** Fetches JSON-LD contexts from the listed addresses and those below them, and from no others. */
export function contextLoader(addresses: readonly string[], signal: AbortSignal): (url: string) => Promise<string> {
  const allowed = new AllowList(addresses);
  return async (address) => {
    const request = { address, accept: 'application/ld+json, application/json;q=0.9' };
    const pieces = exchange(request, allowed, new Budget(DEFAULT_LIMITS, signal), ({ bytes }) =>
      decodeText(bytes, { encoding: 'utf-8', warn: () => {} }),
    );
    let text = '';
    for await (const piece of pieces) text += piece;
    return text;
  };
}
